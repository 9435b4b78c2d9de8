import type { Site } from '../../site/site';
import { unfinishedOperations } from './journal';

/** Does the work under the site's lock, once whatever a killed command left has been put right. */
export async function exclusively<Result>(site: Site, work: () => Result | Promise<Result>): Promise<Result> {
  site.lock();
  try {
    for (const operation of unfinishedOperations(site)) (await import('./recovery')).recover(site, operation);
    return await work();
  } finally {
    site.unlock();
  }
}

/** Waits for an install that is under way, or recovers one that was cut short, so that a reader never sees half of it. */
export async function settle(site: Site): Promise<void> {
  if (!site.locked && unfinishedOperations(site).length > 0) await exclusively(site, () => undefined);
}
