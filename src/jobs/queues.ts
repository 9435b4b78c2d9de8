import { ChangeError } from '../base/error';
import { getCleanupService } from '../cleanup/settings';
import { changeJobQueue, deleteJobQueue, getJobQueue, type JobQueue } from '../site/jobs/queues';
import type { Site } from '../site/site';
import { tendJobs } from './tend';

export async function holdJobQueue(site: Site, name: string, held: boolean): Promise<JobQueue> {
  const queue = changeJobQueue(site, name, { held }, held ? 'HLDJOBQ' : 'RLSJOBQ');
  await tendJobs(site);
  return queue;
}

/** Deletes a queue that neither a job nor MDCLEAN needs. */
export function removeJobQueue(site: Site, name: string): JobQueue {
  return site.database.transaction(() => {
    const service = getCleanupService(site);
    const needed = getJobQueue(site, service.queue, service.queueLibrary).queue;
    const deleted = deleteJobQueue(site, name);
    if (deleted.queue !== needed) return deleted;
    throw new ChangeError(
      'inUse',
      `${needed} is the job queue of MDCLEAN.`,
      "Give that another: chgctl chgclnup --jobq '*JOBD'",
    );
  });
}
