import { defineCommand } from '../../src/cli/command';
import { releaseJob } from '../../src/jobs/control';
import { mayReach } from './access';
import { reportOn } from './report';
import { jobName } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'RLSJOB',
  summary: 'Let a held job start',
  parameters: { job: jobName },
  examples: ['rlsjob 12'],
  managesWorkers: true,
  authority: mayReach('*RUN'),
  run: async ({ job }, context) => reportOn(context, await releaseJob(context.site, job)),
  show: showJob,
});
