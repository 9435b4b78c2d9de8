import { sha256 } from '../base/hash';
import { universalTime } from '../base/time';
import { audit, type AuditRow } from './audit';
import type { Site } from './site';

/** The action of the row that accounts for a purge. Its digest stands for all that stays of the purged rows. */
export const PURGE = 'PURGE';

/** No setting lowers it, so that a purge cannot take away what was done lately, and one that did is a break. */
export const LEAST_AUDIT_DAYS = 90;

/** Something that was done to a form. This much of its audit row outlasts a purge. */
export interface FormStep extends Pick<AuditRow, 'id' | 'action' | 'time' | 'digest'> {
  form: number;
}

export interface PurgedRows {
  /** The id of the last, which is also how many there are. */
  last: number;
  /** The hash from which the chain goes on. */
  hash: string;
  /** What the latest purge's row must hold. */
  digest: string;
}

const stepColumns = 'id, form, action, time, digest';

export function purgedSteps(site: Site, form: number): FormStep[] {
  return site.database.all(`SELECT ${stepColumns} FROM purgedAudit WHERE form = ? ORDER BY id`, form);
}

/** Oldest first, whether purged or not. */
export function stepsOf(site: Site, form: number): FormStep[] {
  return site.database.all(
    `SELECT ${stepColumns} FROM purgedAudit WHERE form = :form
     UNION ALL SELECT ${stepColumns} FROM audit WHERE form = :form AND outcome = 'done' ORDER BY id`,
    { form },
  );
}

/** Each time that this was done to any form, whether purged or not. */
export function stepsNamed(site: Site, action: string): FormStep[] {
  return site.database.all(
    `SELECT ${stepColumns} FROM purgedAudit WHERE form IS NOT NULL AND action = :action
     UNION ALL SELECT ${stepColumns} FROM audit WHERE form IS NOT NULL AND action = :action AND outcome = 'done' ORDER BY id`,
    { action },
  );
}

/** The time of the first row that is left. Undefined if none was ever purged. */
export function purgedBefore(site: Site): string | undefined {
  return site.database.column<string>(
    'SELECT time FROM audit WHERE EXISTS (SELECT 1 FROM purgedAudit) ORDER BY id LIMIT 1',
  )[0];
}

/** Goes through what stays of the purged rows. `visit` sees the state after each. */
export function readPurged(site: Site, visit: (state: PurgedRows) => void = () => undefined): PurgedRows {
  let state: PurgedRows = { last: 0, hash: '', digest: '' };
  for (const row of site.database.each<FormStep & { hash: Buffer }>('SELECT * FROM purgedAudit ORDER BY id')) {
    const [{ id, form, action, time, digest }, hash] = [row, row.hash.toString('hex')];
    state = { last: id, hash, digest: sha256(JSON.stringify([state.digest, id, hash, form, action, time, digest])) };
    visit(state);
  }
  return state;
}

/**
 * Takes away the oldest rows, up to this one. Only that end of the chain can go: a head vouches for no row beyond a gap.
 * The caller has verified the chain, and leaves one row that is old enough, whose time proves the age of all before it.
 */
export function purgeAudit(site: Site, last: number): void {
  const { database } = site;
  database.transaction(() => {
    database.run(
      `INSERT INTO purgedAudit SELECT id, unhex(hash), iif(step, form, NULL), iif(step, action, NULL), iif(step, time, NULL),
         iif(step, digest, NULL) FROM (SELECT *, form IS NOT NULL AND outcome = 'done' AS step FROM audit WHERE id <= ?)`,
      last,
    );
    const { changes } = database.run('DELETE FROM audit WHERE id <= ?', last);
    const detail = `Rows ${last - changes + 1} to ${last}, from before ${universalTime(purgedBefore(site) ?? '')}`;
    audit(site, PURGE, detail, { digest: readPurged(site).digest });
  });
}
