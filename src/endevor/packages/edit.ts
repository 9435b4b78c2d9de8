import { changed, uniqueBy } from '../../base/collections';
import { ChangeError } from '../../base/error';
import { count } from '../../base/wording';
import { deleteForm } from '../../change/forms/edit';
import { now } from '../../site/audit';
import { unlockDeletions } from '../actions/deletion';
import { checkPackageContent, importScl, levelOfForm } from '../check';
import { placesAt } from '../places';
import { notHonoured, packageStatuses, type PackageAction, type PackageOptions } from '../scl/syntax';
import type { Session } from '../session';
import {
  findStoredPackage,
  formsOf,
  getStoredPackage,
  requireStatus,
  requireWhole,
  savePackage,
  type StoredPackage,
} from './package';

/** Its maker and the administrators may change a package. If it is sharable, so may all who could make its forms. */
export function requireEditor(session: Session, { package: name, user, sharable, targets }: StoredPackage): void {
  const { site } = session;
  if (user === site.user || site.administrators.includes(site.user)) return;
  if (!sharable)
    throw new ChangeError(
      'notAuthorized',
      `Package ${name} is not sharable, so only ${user} or an administrator may change it.`,
      `Ask ${user}.`,
    );
  for (const { app, level } of targets) session.permit('ADDFORM', { app, lev: level, emergency: false });
}

export function requireEditable(session: Session, stored: StoredPackage, deed: string): void {
  requireEditor(session, stored);
  requireStatus(session.site, stored, ['IN-EDIT'], deed);
  requireWhole(session.site, stored, deed);
}

export function withOptions(stored: StoredPackage, options: PackageOptions): StoredPackage {
  const { description, emergency, sharable, promotion, backoutEnabled, notes, window } = options;
  return changed(stored, { description, emergency, sharable, promotion, backoutEnabled, notes, ...window });
}

function blankPackage(name: string, user: string): StoredPackage {
  return {
    package: name,
    description: '',
    user,
    created: now(),
    emergency: false,
    sharable: false,
    promotion: false,
    backoutEnabled: true,
    notBefore: null,
    notAfter: null,
    notes: [],
    scl: [],
    targets: [],
    castBy: null,
    cast: null,
    history: [],
    actions: [],
    castForms: [],
    revision: null,
  };
}

/** Works out again what its actions change, and refuses those that do not suit its kind. */
export function withTargets({ site, dataSets }: Session, stored: StoredPackage): StoredPackage {
  const targets = checkPackageContent(site, dataSets, stored.actions).flatMap((action) =>
    placesAt(site, action.from).flatMap((place) => {
      const { verb } = action;
      const level = levelOfForm(site, action, place);
      if (stored.promotion && verb !== 'MOVE')
        throw notHonoured(`${verb} in a PROMOTION package`, 'Such a package holds only MOVE.');
      const urgent =
        verb === 'MOVE' || verb === 'TRANSFER' ? place.emergency : stored.emergency && level?.levelType === '*PRD';
      if (urgent !== stored.emergency)
        throw notHonoured(
          `This ${verb} of ${action.name} in ${stored.emergency ? 'an EMERGENCY' : 'a STANDARD'} package`,
          'An EMERGENCY package, and no other, goes from the emergency library to production. To name that: chgctl addsclmap stage ENVIRONMENT/ID --lev emergency',
        );
      return level ? [{ app: level.app, level: level.level }] : [];
    }),
  );
  return { ...stored, targets: uniqueBy(targets, ({ app, level }) => `${app} ${level}`) };
}

export function definePackage(session: Session, { name, options }: PackageAction): string {
  const { site, dataSets } = session;
  const { copyFrom, importFrom, append } = options;
  const old = findStoredPackage(site, name);
  if (old) requireEditable(session, old, 'be changed');
  if (copyFrom !== undefined) session.permit('DSPPKG', { pkg: copyFrom });
  const content = importFrom
    ? importScl(site, dataSets, importFrom)
    : copyFrom === undefined
      ? undefined
      : getStoredPackage(site, copyFrom);
  const kept = old && (append || !content) ? old : { scl: [], actions: [] };
  const stored = withTargets(session, {
    ...withOptions(old ?? blankPackage(name, site.user), options),
    scl: [...kept.scl, ...(content?.scl ?? [])],
    actions: [...kept.actions, ...(content?.actions ?? [])],
  });
  for (const { app, level } of stored.targets)
    session.permit('ADDFORM', { app, lev: level, emergency: stored.emergency });
  const actions = count(stored.actions.length, 'action');
  savePackage(site, stored, `DEFINE PACKAGE ${name}, with ${actions}. ${stored.description}`.trim());
  return `It holds ${actions}.`;
}

/** Deletes the forms that have not run, and their approvals with them. Those that have run stay, as a record. */
async function giveUpForms(session: Session, stored: StoredPackage, deed: string): Promise<string> {
  const { site } = session;
  requireEditor(session, stored);
  requireStatus(
    site,
    stored,
    packageStatuses.filter((status) => status !== 'IN-EXECUTION'),
    deed,
  );
  const forms = formsOf(site, stored);
  const [open, ran] = [forms.filter((form) => form.ran === null), forms.filter((form) => form.ran !== null)];
  for (const form of open) session.permit('DLTFORM', form);
  for (const { form } of open) {
    const deleted = await session.as('DLTFORM', { form }, () => deleteForm(site, form));
    await unlockDeletions(
      site,
      deleted,
      deleted.lines.filter(({ action }) => action === 'delete'),
      `Package ${stored.package} is given up.`,
    );
  }
  return [
    ...open.map(({ form }) => `Form ${form} is deleted.`),
    ...ran.map(({ form }) => `Form ${form} has run, and stays as it is.`),
  ].join(' ');
}

export async function resetPackage(
  session: Session,
  stored: StoredPackage,
  { options }: PackageAction,
): Promise<string> {
  const said = await giveUpForms(session, stored, 'be reset');
  const history = options.keepHistory ? stored.history : [];
  savePackage(
    session.site,
    { ...stored, castForms: [], cast: null, castBy: null, history },
    `RESET PACKAGE ${stored.package}`,
  );
  return said;
}

export async function deletePackage(session: Session, stored: StoredPackage): Promise<string> {
  const said = await giveUpForms(session, stored, 'be deleted');
  savePackage(session.site, stored, `DELETE PACKAGE ${stored.package}`, true);
  return said;
}
