import { defineCommand } from '../../src/cli/command';
import { integer } from '../../src/cli/parameters';
import { mayReach } from './access';
import { awaitReport, hasFound } from './report';
import { jobName } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'WAITJOB',
  summary: 'Wait for a job to end',
  description:
    'The exit status is 0 if it completed, 3 if it found something, 1 if it did neither, and 4 if TIMEOUT came first.',
  parameters: { job: jobName, timeout: integer('How many seconds to wait.', 0, ['*NOMAX']).default('*NOMAX') },
  examples: ['waitjob 12', "waitjob '*LAST' --timeout 600"],
  authority: mayReach('*VIEW'),
  run: ({ job, timeout }, context) => awaitReport(context, job, timeout === '*NOMAX' ? undefined : timeout),
  found: hasFound,
  show: showJob,
});
