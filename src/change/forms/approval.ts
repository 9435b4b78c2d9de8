import { ChangeError } from '../../base/error';
import { sha256 } from '../../base/hash';
import { labelOf } from '../../library/members';
import { Shelf } from '../../library/shelf';
import { audited, listAudit, now } from '../../site/audit';
import type { Site } from '../../site/site';
import { routeTo, type Level, type Route } from '../applications';
import { exclusively } from '../install/lock';
import { locksFor } from '../locks';
import { cautionsAbout } from './cautions';
import { getForm, promotes, saveForm, type Form, type FormLine, type FormName } from './form';
import { Promotion } from './promotion';
import { isOpen, requireTransition } from './status';

/** Stands for what an approver saw. A plain recompile changes no source, so it is no part of that. */
export function digestOf(lines: readonly FormLine[]): string {
  const facts = lines
    .filter((line) => promotes(line) || line.preCommand !== null || line.postCommand !== null)
    .map(({ path, action, method, hash, preCommand, postCommand }) =>
      JSON.stringify([path, action === 'delete', method, hash, preCommand, postCommand]),
    );
  return sha256(facts.sort().join('\n'));
}

/** Keeps only the approvals that still hold, and gives an open form the status which they warrant. */
export function reviewed(form: Form, { approvers, quorum }: Level): Form {
  if (!isOpen(form)) return form;
  const digest = digestOf(form.lines);
  const approvals = form.approvals.filter(
    (approval) => approval.digest === digest && approvers.includes(approval.user),
  );
  const approved = approvers.length === 0 || approvals.length >= quorum;
  return { ...form, approvals, status: !approved ? 'APL-PN' : form.status === 'APL-PN' ? 'READY' : form.status };
}

/** The paths whose content is no longer what the stored lines say. */
export function changedSince(stored: readonly FormLine[], current: readonly FormLine[]): string[] {
  const hashes = new Map(stored.filter(promotes).map(({ path, hash }) => [path, hash]));
  return current.filter((line) => promotes(line) && hashes.get(line.path) !== line.hash).map(({ path }) => path);
}

export function awaited({ approvals }: Form, { approvers, quorum }: Level): string {
  const left = approvers.filter((approver) => !approvals.some(({ user }) => user === approver));
  return left.length === 1 ? (left[0] ?? '') : `${quorum - approvals.length} of ${left.join(', ')}`;
}

function requireApprover({ user }: Site, { form }: Form, { app, level, approvers }: Level): void {
  if (approvers.includes(user)) return;
  throw new ChangeError(
    'notAuthorized',
    `${user} is not an approver of level ${level} of ${app}.`,
    `Ask ${approvers.join(' or ')} to run: chgctl aprform ${form}`,
  );
}

function requireIndependent(site: Site, form: Form, route: Route): void {
  const { user } = site;
  const locks = locksFor(site, route.application);
  const own = form.lines.find(
    (line) => promotes(line) && [line.addedBy, line.checkedOutBy, locks.find(line)?.user].includes(user),
  );
  const edited = listAudit(site, { form: form.form }).some(
    (row) => row.user === user && ['ADDFORML', 'RMVFORML'].includes(row.action),
  );
  const part =
    form.user === user ? 'made' : own ? `checked out or listed ${labelOf(own)} of` : edited ? 'edited' : undefined;
  if (part === undefined) return;
  throw new ChangeError(
    'notAuthorized',
    `${user} ${part} form ${form.form}, and so may not approve it.`,
    `Ask another of its approvers to run: chgctl aprform ${form.form}`,
  );
}

export function approveForm(site: Site, name: FormName, reason = ''): Promise<Form> {
  return exclusively(site, () => {
    const stored = getForm(site, name);
    const route = routeTo(site, stored.app, stored.level);
    if (!isOpen(stored)) requireTransition(stored, 'READY', 'be approved');
    const promotion = new Promotion(new Shelf(site), route, stored.lines);
    const form = reviewed({ ...stored, lines: promotion.lines, warnings: cautionsAbout(promotion) }, route.level);
    requireTransition(form, 'READY', 'be approved');
    requireApprover(site, form, route.level);
    requireIndependent(site, form, route);
    const problem = promotion.moves.find((move) => move.problem)?.problem;
    if (problem) throw problem;
    if (form.approvals.some(({ user }) => user === site.user)) {
      throw new ChangeError(
        'alreadyExists',
        `${site.user} has approved form ${form.form} already.`,
        `It still needs ${awaited(form, route.level)} to run: chgctl aprform ${form.form}`,
      );
    }
    for (const path of changedSince(stored.lines, form.lines))
      site.reporter.warn(
        `${path} has changed since it was listed on the form. The approval is of the member as it is now.`,
      );
    const digest = digestOf(form.lines);
    const approvals = [...form.approvals, { user: site.user, time: now(), digest }];
    const detail = `Approval ${approvals.length} of ${route.level.quorum}, of ${digest.slice(0, 12)}. ${reason}`.trim();
    return audited(
      site,
      'APRFORM',
      detail,
      () => saveForm(site, reviewed({ ...form, approvals }, route.level)),
      form.form,
    );
  });
}

export function denyForm(site: Site, name: FormName, reason = ''): Promise<Form> {
  return exclusively(site, () => {
    const stored = getForm(site, name);
    const { level } = routeTo(site, stored.app, stored.level);
    const form = reviewed(stored, level);
    requireTransition(form, 'DENIED', 'be denied');
    requireApprover(site, form, level);
    return audited(site, 'DNYFORM', reason, () => saveForm(site, { ...form, status: 'DENIED' }), form.form);
  });
}
