import { defineCommand } from '../../src/cli/command';
import { pairs, when } from '../../src/cli/view';
import { describeUser } from '../../src/site/audit';
import { getJob } from '../../src/site/jobs/jobs';
import { mayReach } from './access';
import { reportOn } from './report';
import { jobName } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'DSPJOB',
  summary: 'Show a job, with its result or its failure',
  parameters: { job: jobName },
  examples: ['dspjob 12', "dspjob '*LAST' --json"],
  authority: mayReach('*VIEW'),
  run: ({ job }, context) => reportOn(context, getJob(context.site, job)),
  show: (job) => [
    pairs({
      Command: job.command,
      Status: job.status,
      User: describeUser(job),
      Queue: job.queue,
      Submitted: when(job.submitted),
      Scheduled: when(job.scheduled),
      'Time-out': job.timeout && `${job.timeout} seconds`,
      Started: when(job.started),
      Subsystem: job.subsystem,
      Ended: when(job.ended),
      Failure: job.failure && `${job.failure.id}: ${job.failure.message}`,
    }),
    showJob(job),
  ],
});
