import { matchesName } from '../../src/base/names';
import { defineCommand } from '../../src/cli/command';
import { choices, integer, word } from '../../src/cli/parameters';
import { withObstacles } from '../../src/jobs/schedule';
import { jobStatuses, listJobs } from '../../src/site/jobs/jobs';
import { getJobQueue } from '../../src/site/jobs/queues';
import { may } from '../authority';
import { canSee } from './access';
import { showJobs } from './show';

export default defineCommand({
  name: ['WRKJOB', 'WRKSBMJOB'],
  summary: 'List jobs, and what those that have not started wait for',
  parameters: {
    job: word('name', 'A name, or a generic name such as FORM*.').default('*ALL'),
    status: choices(jobStatuses, 'Only those in these states.'),
    user: word('user', 'Only those that this user submitted.'),
    jobq: word('queue', 'Only those of this queue.'),
    form: integer('Only those that run this form.'),
  },
  examples: ['wrkjob', 'wrkjob --status failed,timeout,died'],
  authority: { ...may.standing, changes: false, text: `${may.standing.text}; it lists only what DSPJOB would show` },
  run: ({ job: name, status, user, jobq, form }, context) => {
    const queue = jobq && getJobQueue(context.site, jobq).queue;
    const jobs = listJobs(context.site).filter(
      (job) =>
        (matchesName(name, job.name) || name === String(job.job)) &&
        (status?.includes(job.status) ?? true) &&
        job.user === (user ?? job.user) &&
        job.queue === (queue ?? job.queue) &&
        job.form === (form ?? job.form) &&
        canSee(job, context),
    );
    return withObstacles(context.site, jobs);
  },
  show: (rows) => showJobs(rows, 'There are no such jobs.'),
});
