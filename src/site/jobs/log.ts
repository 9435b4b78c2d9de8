import fs from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../base/error';
import { maskAll, secretsIn } from '../../base/secrets';
import { localTime } from '../../base/time';
import { makeFolderIn } from '../folders';
import { jobLogFile, subsystemLogFile } from '../logs';
import type { Site } from '../site';
import { getJob, type JobName } from './jobs';

export type LogLevel = 'info' | 'warn' | 'error';

/** One line of a log file. */
export interface LogEntry {
  time: string;
  level: LogLevel;
  /** `output` and `errors` are a line that the job printed. The others are its worker's words. */
  event: 'started' | 'output' | 'errors' | 'failure' | 'ended' | 'notice';
  message: string;
  job?: number;
  /** Of a failure. */
  id?: string;
  hint?: string;
  details?: readonly string[];
}

export type Log = (entry: Omit<LogEntry, 'time'>) => void;

/**
 * Each line is appended as it comes, so that a kill loses none. A log that cannot be written stops no job: `onFault`
 * hears of it. `fileOf` is asked each time, as the day may have changed.
 */
export async function openLog(
  { home }: Site,
  fileOf: () => string,
  secrets: readonly string[],
  onFault: (error: unknown) => void,
): Promise<Log> {
  const { pino } = await import('pino');
  const write = (line: string): void => {
    const file = fileOf();
    try {
      makeFolderIn(home, path.dirname(file));
      fs.appendFileSync(file, line);
    } catch (error) {
      onFault(error);
    }
  };
  const logger = pino(
    {
      base: null,
      messageKey: 'message',
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write },
  );
  return ({ level, ...entry }) => logger[level](maskAll(entry, secrets));
}

export function openSubsystemLog(site: Site, name: string, onFault: (error: unknown) => void): Promise<Log> {
  const file = (): string => subsystemLogFile(site.home, name, localTime(new Date().toISOString()).slice(0, 10));
  return openLog(site, file, secretsIn(process.env), onFault);
}

/** A line that a full disk cut short is given as it is. A file that is not there has none. */
export function readLog(file: string): LogEntry[] {
  let text: string;
  try {
    text = fs.readFileSync(file, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
  let time = new Date(0).toISOString();
  return text
    .split('\n')
    .filter(Boolean)
    .map((line): LogEntry => {
      try {
        const entry = JSON.parse(line) as LogEntry;
        time = new Date(entry.time).toISOString();
        return entry;
      } catch {
        return { time, level: 'warn', event: 'notice', message: `A damaged line: ${line}` };
      }
    });
}

export function readJobLog(site: Site, name: JobName): LogEntry[] {
  return readLog(jobLogFile(site.home, getJob(site, name).job));
}
