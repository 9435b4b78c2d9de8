import { defineCommand } from '../../src/cli/command';
import { changeJob } from '../../src/jobs/control';
import { jobName, jobSettingsOf, mayReach, reportOn, scheduleParameters } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'CHGJOB',
  summary: 'Give a job that has not started another queue, time or time-out',
  parameters: { job: jobName, ...scheduleParameters },
  examples: ['chgjob 12 --scdtime 04:00'],
  managesWorkers: true,
  authority: mayReach('*RUN'),
  run: async (values, context) => reportOn(context, await changeJob(context.site, values.job, jobSettingsOf(values))),
  show: showJob,
});
