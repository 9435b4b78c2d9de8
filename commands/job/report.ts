import type { Context } from '../../src/cli/definition';
import { requireCompleted, waitForJob } from '../../src/jobs/control';
import { withObstacles, type JobRow } from '../../src/jobs/schedule';
import { resultOf, type Job, type JobName } from '../../src/site/jobs/jobs';
import { markSeenFrom } from '../../src/site/messages';

export interface JobReport extends JobRow {
  /** What its command prints with `--json`. Null until it has completed, and where that is more than 1 MiB. */
  result: unknown;
}

export function reportOn({ site }: Context, job: Job): JobReport {
  return { ...(withObstacles(site, [job])[0] as JobRow), result: resultOf(site, job) };
}

export async function awaitReport(context: Context, name: JobName, timeout?: number): Promise<JobReport> {
  const job = await waitForJob(context.site, name, timeout);
  markSeenFrom(context.site, `job ${job.job}`);
  requireCompleted(job);
  return reportOn(context, job);
}

export const hasFound = ({ status }: Job): boolean => status === 'FOUND';
