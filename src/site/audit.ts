import type { Site } from './site';

export interface AuditRow {
  time: string;
  user: string;
  /** Differs from `user` when an administrator acted as someone else. */
  actualUser: string;
  action: string;
  form: number | null;
  detail: string;
}

export function now(): string {
  return new Date().toISOString();
}

/** Call it inside the transaction that makes the change, so that neither stands without the other. */
export function audit(site: Site, action: string, detail: string, form: number | null = null): void {
  site.database.run(
    'INSERT INTO audit (time, user, actualUser, action, form, detail) VALUES (?, ?, ?, ?, ?, ?)',
    now(),
    site.user,
    site.actualUser,
    action,
    form,
    detail,
  );
}

/** Makes a change and its audit row as one. */
export function audited<Result>(
  site: Site,
  action: string,
  detail: string,
  change: () => Result,
  form: number | null = null,
): Result {
  return site.database.transaction(() => {
    const result = change();
    audit(site, action, detail, form);
    return result;
  });
}

export function listAudit(site: Site, { form, user }: { form?: number; user?: string } = {}): AuditRow[] {
  return site.database.all(
    'SELECT time, user, actualUser, action, form, detail FROM audit WHERE (:form IS NULL OR form = :form) AND (:user IS NULL OR :user IN (user, actualUser)) ORDER BY id',
    { form: form ?? null, user: user ?? null },
  );
}

/** `name=value` for each setting that a command was given, as the detail of an audit row. */
export function describeChanges(changes: object): string {
  return Object.entries<unknown>({ ...changes })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${JSON.stringify(value)}`)
    .join(' ');
}
