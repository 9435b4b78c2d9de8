import { defineCommand } from '../../src/cli/command';
import { holdJob } from '../../src/jobs/control';
import { mayReach } from './access';
import { reportOn } from './report';
import { jobName } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'HLDJOB',
  summary: 'Keep a queued job from starting',
  parameters: { job: jobName },
  examples: ['hldjob 12'],
  managesWorkers: true,
  authority: mayReach('*RUN'),
  run: async ({ job }, context) => reportOn(context, await holdJob(context.site, job)),
  show: showJob,
});
