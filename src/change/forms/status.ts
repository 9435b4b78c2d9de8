import { ChangeError } from '../../base/error';
import type { Site } from '../../site/site';

export type FormStatus =
  | 'APL-PN'
  | 'READY'
  | 'DENIED'
  | 'SUBMIT'
  | 'RUNNING'
  | 'FAILED'
  | 'FIN-OK'
  | 'RAN-OK'
  | 'RAN-WRN'
  | 'BACKOUT'
  | 'COMMITTED';

interface StatusRule {
  to: readonly FormStatus[];
  /** Completes `Form 7 …`. */
  means: string;
  /** The command that moves it on. */
  next: string;
}

/** The one table that governs a form's status. */
export const statuses: Record<FormStatus, StatusRule> = {
  'APL-PN': { to: ['READY', 'DENIED'], means: 'awaits approval', next: 'aprform' },
  READY: { to: ['SUBMIT', 'RUNNING', 'APL-PN'], means: 'is ready to run', next: 'runform' },
  DENIED: { to: [], means: 'was denied', next: 'cpyformi' },
  SUBMIT: { to: ['RUNNING', 'READY', 'FAILED', 'APL-PN'], means: 'is on a job queue', next: 'wrkjob --form' },
  RUNNING: { to: ['FAILED', 'FIN-OK'], means: 'is running', next: 'dspform' },
  FAILED: { to: ['SUBMIT', 'RUNNING', 'APL-PN'], means: 'failed, and changed nothing', next: 'runform' },
  'FIN-OK': { to: ['RAN-OK', 'RAN-WRN'], means: 'is installed, and is being tidied up', next: 'dspform' },
  'RAN-OK': { to: ['BACKOUT', 'COMMITTED'], means: 'has run', next: 'dspform' },
  'RAN-WRN': { to: ['BACKOUT', 'COMMITTED'], means: 'has run, with warnings', next: 'dspform' },
  BACKOUT: { to: ['RAN-OK', 'RAN-WRN'], means: 'is backed out', next: 'bckinform' },
  COMMITTED: { to: [], means: 'is committed', next: 'dspform' },
};

interface HasStatus {
  form: number;
  status: FormStatus;
}

/** It has not run, and still may. */
export function isOpen({ status }: HasStatus): boolean {
  return ['APL-PN', 'READY', 'SUBMIT', 'FAILED'].includes(status);
}

/** Its change is installed. */
export function stands({ status }: HasStatus): boolean {
  return ['FIN-OK', 'RAN-OK', 'RAN-WRN', 'COMMITTED'].includes(status);
}

/** `deed` completes `so it cannot …`. */
export function wrongStatus({ form, status }: HasStatus, deed: string): ChangeError {
  const { means, next } = statuses[status];
  if (status === 'SUBMIT')
    return new ChangeError(
      'wrongStatus',
      `Form ${form} ${means} (${status}), so it cannot ${deed}.`,
      `Wait for it with chgctl waitjob FORM${form}, or take it off the queue: chgctl endjob FORM${form}`,
    );
  const stopping = isOpen({ form, status }) && /denied|backed out|rejected|recovered/.test(deed);
  return new ChangeError(
    'wrongStatus',
    `Form ${form} ${means} (${status}), so it cannot ${deed}.`,
    stopping ? `It has installed nothing. To be rid of it: chgctl dltform ${form}` : `Next: chgctl ${next} ${form}`,
  );
}

/** A submitted form is its job's to run, as it was submitted. */
export function requireOpen(form: HasStatus, deed: string): void {
  if (!isOpen(form) || form.status === 'SUBMIT') throw wrongStatus(form, deed);
}

export function requireTransition(form: HasStatus, to: FormStatus, deed: string): void {
  if (!statuses[form.status].to.includes(to)) throw wrongStatus(form, deed);
}

export function setStatus(site: Site, form: number, status: FormStatus): void {
  site.database.run('UPDATE forms SET status = ? WHERE form = ?', status, form);
}

export function statusAfterRun({
  lines,
  warnings,
}: {
  lines: readonly { messages: readonly string[] }[];
  warnings: readonly string[];
}): FormStatus {
  return warnings.length > 0 || lines.some(({ messages }) => messages.length > 0) ? 'RAN-WRN' : 'RAN-OK';
}
