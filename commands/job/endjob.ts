import { defineCommand } from '../../src/cli/command';
import { integer } from '../../src/cli/parameters';
import { endJob } from '../../src/jobs/control';
import { mayReach } from './access';
import { reportOn } from './report';
import { endOption, jobName } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'ENDJOB',
  summary: 'Take a job off its queue, or end it with all that it has started',
  description: 'It waits until the job has ended. An install that the job had begun is finished or taken back.',
  parameters: {
    job: jobName,
    option: endOption,
    delay: integer('How many seconds an active job has to finish.', 0).default('30'),
  },
  examples: ['endjob 12', "'ENDJOB JOB(FORM7) OPTION(*IMMED)'"],
  managesWorkers: true,
  authority: mayReach('*RUN'),
  run: async ({ job, option, delay }, context) =>
    reportOn(context, await endJob(context.site, job, option === '*IMMED' ? 0 : delay)),
  show: showJob,
});
