import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ChangeError } from '../base/error';
import { count, notFound } from '../base/wording';
import { audit } from '../site/audit';
import { unfinishedJobs } from '../site/jobs/jobs';
import { readLog, type LogEntry } from '../site/jobs/log';
import { getJobQueue } from '../site/jobs/queues';
import { isAlive, listSubsystems, saveSubsystem, serves, TEMPORARY, type Subsystem } from '../site/jobs/subsystems';
import { logFolder } from '../site/logs';
import type { Site } from '../site/site';
import { deadlineAfter, ownJob, POLL_MILLISECONDS } from './control';
import { launchSubsystem, type SubsystemSettings } from './launch';
import { Schedule } from './schedule';
import { reapJobs } from './tend';
import { serve } from './worker';

const MOST_WORKERS = 256;

export interface SubsystemRequest extends SubsystemSettings {
  /** Run it in this process, and return only when it has ended. */
  foreground?: boolean;
  onNotice?: (message: string) => void;
}

export function startSubsystem(site: Site, request: SubsystemRequest): Promise<Subsystem> {
  const { subsystem, workers, foreground, onNotice } = request;
  if (subsystem === TEMPORARY)
    throw new ChangeError(
      'badValue',
      `${TEMPORARY} is the name of a subsystem that starts by itself.`,
      'Choose another.',
    );
  if (workers > MOST_WORKERS)
    throw new ChangeError('badValue', `A subsystem has ${MOST_WORKERS} workers at most.`, 'Lower WORKERS.');
  if (!site.exists)
    throw new ChangeError('notFound', `There is no site in ${site.home}.`, 'See which is meant: chgctl dspsite');
  const settings = { subsystem, workers, queues: request.queues.map((name) => getJobQueue(site, name).queue) };
  return foreground ? serve(site, settings, { onNotice }) : launchSubsystem(site, settings);
}

/** `name` may be `*ALL`. Active jobs get `delay` seconds, or with null all the time that they need. It waits for the end. */
export async function endSubsystems(site: Site, name: string, delay: number | null): Promise<Subsystem[]> {
  const ending = site.database.transaction(() => {
    const all = listSubsystems(site);
    const chosen = all.filter(({ subsystem }) => [subsystem, '*ALL'].includes(name));
    if (chosen.length === 0 && name !== '*ALL')
      throw new ChangeError('notFound', `Subsystem ${name} is not running.`, 'List those that are: chgctl wrksbs');
    return chosen.map((each) => {
      audit(
        site,
        'ENDSBS',
        `${each.subsystem}, ${delay === null ? 'after its jobs' : `within ${count(delay, 'second')}`}`,
      );
      const deadline = delay === null ? (each.ending?.deadline ?? null) : deadlineAfter(delay, each.ending?.deadline);
      return saveSubsystem(site, { ...each, ending: { user: site.user, deadline } });
    });
  });
  // A job's own subsystem waits for the job.
  const awaited = ending.filter(({ id }) => id !== ownJob(site)?.worker);
  while (awaited.some(({ id }) => isAlive(site, id))) await sleep(POLL_MILLISECONDS);
  await reapJobs(site);
  const running = listSubsystems(site);
  const left = new Schedule(site).waiting.filter((job) => !running.some((each) => serves(each, job)));
  if (left.length > 0)
    site.reporter.warn(
      `The next command will start a temporary subsystem, for ${count(left.length, 'job')} still queued. To keep a queue waiting: chgctl hldjobq ${left[0]?.queue}`,
    );
  return ending;
}

export interface SubsystemRow extends Subsystem {
  /** The jobs that it is running. */
  active: number[];
}

export function describeSubsystems(site: Site): SubsystemRow[] {
  const jobs = unfinishedJobs(site);
  return listSubsystems(site).map((each) => ({
    ...each,
    active: jobs.filter(({ worker }) => worker === each.id).map(({ job }) => job),
  }));
}

/** Oldest first, over all the days that are kept. */
export function readSubsystemLog(site: Site, name: string): LogEntry[] {
  const folder = logFolder(site.home, 'subsystems');
  const files = fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
  const nameOf = (file: string): string => file.replace(/-[\d-]+\.jsonl$/, '');
  const own = files.filter((file) => nameOf(file) === name);
  if (own.length === 0) throw notFound('A log of subsystem', name, files.map(nameOf), 'wrksbs');
  return own.flatMap((file) => readLog(path.join(folder, file)));
}
