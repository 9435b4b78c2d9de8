import { defineCommand } from '../../src/cli/command';
import { readJobLog } from '../../src/site/jobs/log';
import { mayReach } from './access';
import { jobName } from './settings';
import { showLog } from './show';

export default defineCommand({
  name: 'DSPJOBLOG',
  summary: "Show a job's log",
  description: 'A line that the job printed follows a |, or a ! if it went to standard error.',
  parameters: { job: jobName },
  examples: ['dspjoblog 12', 'dspjoblog FORM7'],
  authority: mayReach('*VIEW'),
  run: ({ job }, { site }) => readJobLog(site, job),
  show: (entries) =>
    entries.length > 0 ? showLog(entries) : 'It has no log: it has not started, or its log has been purged.',
});
