import type { Site } from '../site/site';
import { dayOf } from './clock';
import { getCleanupService } from './settings';

/**
 * Says whose job MDCLEAN is to be, and where it goes, once for each local day on which auto-start is on.
 * Call it in the transaction that submits the job, so that a claim never stands without one.
 */
export function claimAutoStart(site: Site): { user: string; queue: string; queueLibrary: string } | undefined {
  const { autoStartUser: user, queue, queueLibrary } = getCleanupService(site);
  if (user === null) return undefined;
  const today = dayOf(Date.now());
  const { changes } = site.database.run('UPDATE cleanup SET autoStartDay = :today WHERE autoStartDay IS NOT :today', {
    today,
  });
  return changes > 0 ? { user, queue, queueLibrary } : undefined;
}
