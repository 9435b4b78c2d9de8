import fs from 'node:fs';
import path from 'node:path';
import { ChangeError } from '../base/error';

export interface ProcessOptions {
  cwd?: string;
  environment?: Record<string, string>;
  /** In seconds. */
  timeout?: number;
  /** Give it this process's own input and output, and capture nothing. */
  passThrough?: boolean;
}

export interface ProcessResult {
  /** Why it failed, as in `ended with status 2`. */
  failure?: string;
  output: string;
  errors: string;
}

export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));
}

export async function runProcess(
  file: string,
  values: readonly string[],
  { cwd, environment, timeout, passThrough }: ProcessOptions = {},
): Promise<ProcessResult> {
  const { execa } = await import('execa');
  // execa's own timeout would spare the grandchildren, so a timed process leads a group that ends as one.
  const child = execa(file, values, {
    cwd,
    env: environment,
    reject: false,
    stripFinalNewline: false,
    detached: timeout !== undefined,
    stdio: passThrough ? 'inherit' : ['ignore', 'pipe', 'pipe'],
  });
  let timedOut = false;
  const endGroup = (): void => {
    try {
      if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  const passOn = (signal: NodeJS.Signals): void => {
    endGroup();
    process.kill(process.pid, signal);
  };
  const signals = timeout === undefined ? [] : (['SIGINT', 'SIGTERM', 'SIGHUP'] as const);
  for (const signal of signals) process.once(signal, passOn);
  const timer =
    timeout &&
    setTimeout(() => {
      timedOut = true;
      endGroup();
    }, timeout * 1000);
  const { failed, exitCode, signal, stdout, stderr, originalMessage } = await child;
  clearTimeout(timer);
  for (const each of signals) process.off(each, passOn);

  const result = { output: stdout ?? '', errors: stderr ?? '' };
  if (timedOut) return { ...result, failure: `was stopped after ${timeout} seconds` };
  if (!failed) return result;
  if (signal) return { ...result, failure: `was ended by ${signal}` };
  return { ...result, failure: exitCode ? `ended with status ${exitCode}` : `could not run (${originalMessage})` };
}

const MOST_LINES = 20;

/** Throws for a process that failed, with the start of what it said. */
export function requireSuccess(subject: string, { failure, output, errors }: ProcessResult, hint: string): void {
  if (failure === undefined) return;
  const lines = `${errors}\n${output}`.split(/\r?\n/).filter((line) => line.trim() !== '');
  const rest = lines.length > MOST_LINES ? [`… and ${lines.length - MOST_LINES} more lines`] : [];
  throw new ChangeError('programFailed', `${subject} ${failure}.`, hint, [...lines.slice(0, MOST_LINES), ...rest]);
}
