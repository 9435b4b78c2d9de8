import { ChangeError } from '../../base/error';
import { sha256 } from '../../base/hash';
import type { BuildChange } from '../../host/builds';
import { ObjectIndex, type Identity } from '../../library/members';
import { listAudit } from '../../site/audit';
import type { Site } from '../../site/site';
import { recordInventory } from '../inventory';
import { recordVersion, type Content, type Occasion } from '../versions';
import { findFormHeader, getForm, type Form } from './form';

export interface MemberChange extends Identity {
  before: Content | null;
  after: Content | null;
}

/** A file whose rows the form replaced. Each side is a key in the archive. */
export interface RowChange extends Identity {
  before: string | null;
  after: string;
}

/** What a form's run did to its library. A backout and a backin are planned from this alone. */
export interface InstallRecord {
  members: MemberChange[];
  builds: BuildChange[];
  rows: RowChange[];
  /** Everyone who had a hand in the change, and how. */
  authors: { user: string; part: string }[];
  /** The members that it took out of the library below. */
  taken: { library: string; path: string }[];
}

export function recordOf(site: Site, form: number): InstallRecord {
  const [text] = site.database.column<string>('SELECT record FROM formInstalls WHERE form = ?', form);
  if (text !== undefined) return JSON.parse(text) as InstallRecord;
  throw new ChangeError(
    'wrongStatus',
    `Form ${form} has not run, so it has installed nothing.`,
    'See which forms have: chgctl wrkform',
  );
}

/** Stands in the audit chain for the record, and for what the form said as it ran, so that neither can be edited unseen. */
export function sealOf(form: Form, record: InstallRecord): string {
  const { user, text, reason, ticket, securityImpact, emergency, recovers, ranBy, ran, approvals, lines } = form;
  return sha256(
    JSON.stringify([
      [user, text, reason, ticket, securityImpact, emergency, recovers, ranBy, ran],
      approvals.map((each) => JSON.stringify([each.user, each.actualUser, each.time, each.digest, each.reason])).sort(),
      lines.map((line) => [line.path, line.action, line.method, line.built, line.hash, line.replaces, line.rowsHash]),
      record,
    ]),
  );
}

/** Whether the record is still what the audit says was installed. */
export function isSealed(site: Site, form: number): boolean {
  const [run] = listAudit(site, { form, action: 'RUNFORM', outcome: 'done' });
  return findFormHeader(site, form) !== undefined && run?.digest === sealOf(getForm(site, form), recordOf(site, form));
}

/** The forms that have ever run. */
export function installedForms(site: Site): number[] {
  return site.database.column('SELECT form FROM formInstalls ORDER BY form');
}

/** Also makes this the latest form to have been installed, backed out or backed in. */
export function saveRecord(site: Site, form: number, record: InstallRecord): void {
  site.database.run(
    'INSERT OR REPLACE INTO formInstalls VALUES (?, (SELECT coalesce(max(turn), 0) + 1 FROM formInstalls), ?)',
    form,
    JSON.stringify(record),
  );
}

/** The forms that were installed, backed out or backed in since this one was, latest first. */
export function formsSince(site: Site, form: number): number[] {
  return site.database.column(
    'SELECT form FROM formInstalls WHERE turn > (SELECT turn FROM formInstalls WHERE form = ?) ORDER BY turn DESC',
    form,
  );
}

/** Enters what was installed in the library's inventory and in each member's history. */
export function recordMembers(site: Site, occasion: Occasion, members: readonly MemberChange[]): void {
  const arriving = new ObjectIndex(members.filter(({ after }) => after));
  for (const member of members)
    if (member.before) recordVersion(site, { ...occasion, event: 'found', form: null }, member, member.before);
  for (const member of members) {
    recordInventory(site, occasion.library, member.path, member.after?.hash ?? null);
    // A member that only moved was not deleted.
    if (member.after ?? !arriving.has(member)) recordVersion(site, occasion, member, member.after);
  }
}
