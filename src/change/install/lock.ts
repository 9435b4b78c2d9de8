import { setTimeout as sleep } from 'node:timers/promises';
import { isFailure } from '../../base/error';
import type { Site } from '../../site/site';
import { isInstalling, lastTurn, unfinishedOperations } from './journal';

const [POLL_SECONDS, MOST_TRIES] = [0.05, 3];

/** Does the work under the site's lock, once whatever a killed command left has been put right. */
export async function exclusively<Result>(
  site: Site,
  work: () => Result | Promise<Result>,
  waitSeconds?: number,
): Promise<Result> {
  site.lock(waitSeconds);
  try {
    for (const operation of unfinishedOperations(site)) (await import('./recovery')).recover(site, operation);
    return await work();
  } finally {
    site.unlock();
  }
}

/**
 * Makes several changes of definition as one: all stand, or none. `work` may call whatever takes the lock, but nothing
 * that installs, since the installer's journal must be committed as it goes.
 */
export function together<Result>(site: Site, work: () => Promise<Result>): Promise<Result> {
  const { connection } = site.database;
  return exclusively(site, async () => {
    connection.exec('BEGIN IMMEDIATE');
    try {
      const result = await site.sharingLock(work);
      connection.exec('COMMIT');
      return result;
    } finally {
      if (connection.inTransaction) connection.exec('ROLLBACK');
    }
  });
}

/** Waits for an install that is under way, or recovers one that was cut short, so that a reader never sees half of it. */
export async function settle(site: Site): Promise<void> {
  const deadline = Date.now() + site.configuration.lockWait * 1000;
  // It does not queue for the lock, which may pass from the install straight to a long compile.
  while (!site.locked && isInstalling(site)) {
    try {
      return await exclusively(site, () => undefined, 0);
    } catch (error) {
      if (!isFailure(error, 'busy') || Date.now() >= deadline) throw error;
      await sleep(POLL_SECONDS * 1000);
    }
  }
}

/** Reads the libraries and the site as of one moment, without the lock: if an install came between, it reads again. */
export async function steadily<Result>(site: Site, read: () => Result | Promise<Result>): Promise<Result> {
  if (site.locked) return read();
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    await settle(site);
    const turn = lastTurn(site);
    if (isInstalling(site)) continue;
    try {
      const result = await read();
      if (lastTurn(site) === turn) return result;
    } catch (error) {
      if (lastTurn(site) === turn) throw error;
    }
  }
  return exclusively(site, read);
}
