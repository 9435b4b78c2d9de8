import path from 'node:path';

/** The kinds of log file, each with a folder of its own under `logs/`. */
export type LogKind = 'jobs' | 'subsystems';

export function logFolder(home: string, kind: LogKind): string {
  return path.join(home, 'logs', kind);
}

export function jobLogFile(home: string, job: number): string {
  return path.join(logFolder(home, 'jobs'), `${String(job).padStart(6, '0')}.jsonl`);
}

/** One file a day, so that old ones can be purged while the subsystem runs. `day` is as in 2026-12-31. */
export function subsystemLogFile(home: string, subsystem: string, day: string): string {
  return path.join(logFolder(home, 'subsystems'), `${subsystem}-${day}.jsonl`);
}
