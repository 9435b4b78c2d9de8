import { defineCommand } from '../../src/cli/command';
import { changeJob } from '../../src/jobs/control';
import { getJob } from '../../src/site/jobs/jobs';
import { mayReach } from './access';
import { reportOn } from './report';
import { jobName, jobSettingsOf, scheduleParameters } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'CHGJOB',
  summary: 'Give a job that has not started another queue, time or time-out',
  description: 'A time alone keeps a later day that the job has, and a date alone keeps its time.',
  parameters: { job: jobName, ...scheduleParameters },
  examples: ['chgjob 12 --scdtime 04:00'],
  managesWorkers: true,
  authority: mayReach('*RUN'),
  run: async (values, context) => {
    const { job, scheduled } = getJob(context.site, values.job);
    return reportOn(context, await changeJob(context.site, job, jobSettingsOf(values, scheduled)));
  },
  show: showJob,
});
