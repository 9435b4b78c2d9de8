import { ChangeError } from '../../base/error';
import type { Built } from '../../host/builds';
import type { Identity } from '../../library/members';
import type { Site } from '../../site/site';
import type { Action } from '../locks';
import type { FormStatus } from './status';

export const methods = ['CSCO', 'CSMO', 'CSCD', 'CS', 'COPR', 'MO', 'CD', '*NULL'] as const;
export type Method = (typeof methods)[number];

export interface FormLine extends Identity {
  attribute: string;
  action: Action;
  method: Method;
  status: 'PENDING' | 'OK' | 'WARNING' | 'FAILED' | 'BACKOUT';
  /** What really happened to it. Null until the form has run, and where nothing is built. */
  built: Built | null;
  /** Why it is only verified. */
  notCompiled: string | null;
  /** Why it is on the form, if chgctl added it. */
  reason: string | null;
  /** Who put it on the form. Null if chgctl did. */
  addedBy: string | null;
  /** Who held its lock then. Null where it needs none. */
  checkedOutBy: string | null;
  /** The SHA-256 of what it carries: its source, or for MO and CD its object. */
  hash: string | null;
  preCommand: string | null;
  postCommand: string | null;
  messages: string[];
}

export interface FormHeader {
  form: number;
  app: string;
  level: number;
  /** The library that it installs into. */
  library: string;
  status: FormStatus;
  text: string;
  /** Whether dependents are added as lines are. */
  checkXref: boolean;
  user: string;
  created: string;
  copiedFrom: number | null;
  ranBy: string | null;
  ran: string | null;
}

export interface Approval {
  user: string;
  time: string;
  /** Of what was approved. */
  digest: string;
}

export interface Form extends FormHeader {
  /** In build order. */
  lines: FormLine[];
  approvals: Approval[];
  warnings: string[];
}

/** A form's number, or the last that the user made. */
export type FormName = number | '*LAST';

export interface FormFilter {
  app?: string;
  level?: number;
  library?: string;
  status?: string;
  user?: string;
}

export function copiesSource({ method }: FormLine): boolean {
  return method.startsWith('CS');
}

export function carriesObject({ method }: FormLine): boolean {
  return ['CSMO', 'CSCD', 'MO', 'CD'].includes(method);
}

/** It brings something from the level below, or deletes something, and so needs a lock. */
export function promotes({ method }: FormLine): boolean {
  return method !== 'COPR' && method !== '*NULL';
}

/** The line as it was before any run. */
export function pending(line: FormLine): FormLine {
  return { ...line, status: 'PENDING', built: null, notCompiled: null, messages: [] };
}

type StoredHeader = Omit<FormHeader, 'checkXref'> & { checkXref: number };

const columns = 'form, app, level, library, status, text, checkXref, user, created, copiedFrom, ranBy, ran';

export function listForms(
  site: Site,
  { app, level, library, status, user }: FormFilter = {},
): (FormHeader & { lineCount: number })[] {
  return site.database
    .all<StoredHeader & { lineCount: number }>(
      `SELECT ${columns}, (SELECT count(*) FROM formLines l WHERE l.form = forms.form) AS lineCount FROM forms
       WHERE app = coalesce(?, app) AND level = coalesce(?, level) AND library = coalesce(?, library)
         AND status = coalesce(?, status) AND user = coalesce(?, user) ORDER BY form`,
      app ?? null,
      level ?? null,
      library ?? null,
      status ?? null,
      user ?? null,
    )
    .map((row) => ({ ...row, checkXref: row.checkXref === 1 }));
}

export function getForm(site: Site, name: FormName): Form {
  const { database } = site;
  const [number = null] =
    name === '*LAST' ? database.column<number | null>('SELECT max(form) FROM forms WHERE user = ?', site.user) : [name];
  const row = database.get<StoredHeader & { warnings: string }>(
    `SELECT ${columns}, warnings FROM forms WHERE form = ?`,
    number,
  );
  if (!row)
    throw new ChangeError(
      'notFound',
      name === '*LAST' ? `${site.user} has made no form.` : `Form ${name} does not exist.`,
      'List them with: chgctl wrkform',
    );
  const { warnings, ...header } = row;
  return {
    ...header,
    checkXref: row.checkXref === 1,
    lines: database
      .column<string>('SELECT line FROM formLines WHERE form = ? ORDER BY position', number)
      .map((text) => JSON.parse(text) as FormLine),
    approvals: database.all('SELECT user, time, digest FROM approvals WHERE form = ? ORDER BY time, user', number),
    warnings: JSON.parse(warnings) as string[],
  };
}

/** Call it in a transaction. A form numbered 0 is new, and is returned with its number. */
export function saveForm(site: Site, form: Form): Form {
  const { database } = site;
  const { lines, approvals, ...header } = form;
  const [number = 0] = database.column<number>(
    `INSERT INTO forms (${columns}, warnings) VALUES (nullif(:form, 0), ${columns
      .split(', ')
      .slice(1)
      .map((name) => `:${name}`)
      .join(', ')}, :warnings)
     ON CONFLICT DO UPDATE SET status = :status, text = :text, checkXref = :checkXref, ranBy = :ranBy, ran = :ran, warnings = :warnings RETURNING form`,
    { ...header, checkXref: Number(form.checkXref), warnings: JSON.stringify(form.warnings) },
  );
  database.run('DELETE FROM formLines WHERE form = ?', number);
  database.run('DELETE FROM approvals WHERE form = ?', number);
  lines.forEach((line, position) =>
    database.run('INSERT INTO formLines VALUES (?, ?, ?)', number, position, JSON.stringify(line)),
  );
  for (const { user, time, digest } of approvals)
    database.run('INSERT INTO approvals VALUES (?, ?, ?, ?)', number, user, time, digest);
  return { ...form, form: number };
}

export function forgetForm(site: Site, form: number): void {
  site.database.run('DELETE FROM forms WHERE form = ?', form);
}
