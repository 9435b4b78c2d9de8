import { ChangeError } from '../base/error';
import { chainHash, lastAuditId, type AuditRow } from './audit';
import type { Site } from './site';

export interface ChainBreak {
  /** The row that shows it. Null where the given head is not in the chain. */
  id: number | null;
  problem: 'edited' | 'removed' | 'cut off';
  message: string;
}

export interface ChainReport {
  rows: number;
  /** The last row's hash. Kept elsewhere, it shows later whether the chain was cut off or written anew. */
  head: string;
  intact: boolean;
  breaks: ChainBreak[];
}

const span = (first: number, last: number): string =>
  first === last ? `Row ${first} has` : `Rows ${first} to ${last} have`;

/** `keptHead` is a head from an earlier check, or the first 16 or more digits of one. */
export function verifyAudit(site: Site, keptHead?: string): ChainReport {
  const wanted = keptHead?.trim().toLowerCase();
  if (wanted !== undefined && !/^[\da-f]{16,64}$/.test(wanted)) {
    throw new ChangeError(
      'badValue',
      `HEAD takes 16 to 64 hexadecimal digits, and '${wanted.slice(0, 70)}' is not that.`,
      'Give the head that an earlier chgctl vfyaudit printed.',
    );
  }
  // Otherwise a check that is pointed at the wrong folder would pass for ever.
  if (!site.exists)
    throw new ChangeError(
      'notFound',
      `There is no site in ${site.home}.`,
      'See where it is looked for: chgctl dspsite',
    );
  return site.database.snapshot(() => {
    const breaks: ChainBreak[] = [];
    let [rows, last, head, met] = [0, 0, '', wanted === undefined];
    for (const row of site.database.each<AuditRow>('SELECT * FROM audit ORDER BY id')) {
      const { id } = row;
      if (id > last + 1) breaks.push({ id, problem: 'removed', message: `${span(last + 1, id - 1)} been removed.` });
      else if (row.hash !== chainHash(head, row)) {
        const message = `Row ${id} (${row.action} by ${row.user}, ${row.time}) does not match its hash: it or the row before it has been edited.`;
        breaks.push({ id, problem: 'edited', message });
      }
      met ||= row.hash.startsWith(wanted ?? '');
      [rows, last, head] = [rows + 1, id, row.hash];
    }
    const given = lastAuditId(site);
    if (given > last) breaks.push({ id: given, problem: 'cut off', message: `${span(last + 1, given)} been cut off.` });
    if (!met) {
      const message = `No row has the hash ${wanted}: the chain has been cut off before it, or written anew.`;
      breaks.push({ id: null, problem: 'cut off', message });
    }
    return { rows, head, intact: breaks.length === 0, breaks };
  });
}
