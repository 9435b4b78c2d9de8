import { toChangeError } from '../base/error';
import { findFormHeader } from '../change/forms/form';
import { getJob, ownAccount, unfinishedJobs, type Job } from '../site/jobs/jobs';
import { openSubsystemLog } from '../site/jobs/log';
import {
  forgetSubsystem,
  isAlive,
  listSubsystems,
  recordedSubsystems,
  serves,
  TEMPORARY,
} from '../site/jobs/subsystems';
import type { Site } from '../site/site';
import { cutShort, finishJob, openJobLog, type JobEnd } from './finish';
import { launchSubsystem } from './launch';
import { Schedule } from './schedule';

const TEMPORARY_WORKERS = 4;

/** How a job must end that nobody else will end. */
function fateOf(site: Site, job: Job): JobEnd | undefined {
  if (job.status === 'ACTIVE')
    return isAlive(site, job.worker ?? '')
      ? undefined
      : cutShort(job, 'DIED', `Its worker, in subsystem ${job.subsystem}, died while it ran.`);
  if (job.ended !== null || job.form === null) return undefined;
  const status = findFormHeader(site, job.form)?.status;
  return status === 'SUBMIT'
    ? undefined
    : cutShort(job, 'ENDED', `Form ${job.form} is no longer submitted: it is ${status ?? 'deleted'}.`);
}

/** Marks the jobs whose workers have died, and ends those whose forms have lost their approval. */
export async function reapJobs(site: Site): Promise<void> {
  for (const job of unfinishedJobs(site).filter((each) => fateOf(site, each))) {
    const log = await openJobLog(site, job);
    site.database.transaction(() => {
      const fate = fateOf(site, getJob(site, job.job));
      if (fate) finishJob(site, job.job, fate, log);
    });
  }
  for (const { id, subsystem, pid } of recordedSubsystems(site).filter((each) => !isAlive(site, each.id))) {
    const log = await openSubsystemLog(site, subsystem, () => undefined);
    if (forgetSubsystem(site, id))
      log({
        level: 'error',
        event: 'notice',
        message: `Subsystem ${subsystem}, process ${pid}, is found to have died.`,
      });
  }
}

/** Sees that no job is forgotten. A fault is only a warning, since the job stays queued and the next command tries again. */
export async function tendJobs(site: Site, { start = true } = {}): Promise<void> {
  try {
    await reapJobs(site);
    const running = listSubsystems(site);
    const unserved = (job: Job): boolean => job.account === ownAccount() && !running.some((each) => serves(each, job));
    if (start && new Schedule(site).waiting.some(unserved))
      await launchSubsystem(site, { subsystem: TEMPORARY, workers: TEMPORARY_WORKERS, queues: [] });
  } catch (error) {
    site.reporter.warn(`Jobs are waiting, and may not be run. ${toChangeError(error).message}`);
  }
}
