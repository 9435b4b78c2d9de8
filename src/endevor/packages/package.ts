import { randomUUID } from 'node:crypto';
import { ChangeError } from '../../base/error';
import { notFound } from '../../base/wording';
import { findFormHeader, type FormHeader } from '../../change/forms/form';
import { audited } from '../../site/audit';
import type { Site } from '../../site/site';
import type { ElementAction, PackageStatus } from '../scl/syntax';

/** A form that a CAST made. */
export interface CastForm {
  form: number;
  /** Of its content then. */
  digest: string;
  ccids: Record<string, string | undefined>;
}

interface Facts {
  package: string;
  description: string;
  user: string;
  created: string;
  emergency: boolean;
  /** Others than its maker may edit, cast, reset and delete it. */
  sharable: boolean;
  /** Once executed, it is cast again for the next level. */
  promotion: boolean;
  backoutEnabled: boolean;
  notBefore: string | null;
  notAfter: string | null;
  notes: string[];
  scl: string[];
  /** The levels that its actions change. */
  targets: { app: string; level: number }[];
  castBy: string | null;
  cast: string | null;
  /** The forms of a promotion package at the levels that it has passed. */
  history: number[];
}

export interface StoredPackage extends Facts {
  actions: ElementAction[];
  castForms: CastForm[];
  /** Changes with each save. Null for a package that is new. */
  revision: string | null;
}

export interface Package extends Facts {
  status: PackageStatus;
  backedOut: boolean;
  forms: Pick<FormHeader, 'form' | 'app' | 'level' | 'library' | 'status' | 'ran' | 'ranBy'>[];
}

function select(site: Site, name: string | null): StoredPackage[] {
  return site.database
    .all<{ revision: string; definition: string }>(
      'SELECT * FROM packages WHERE package = coalesce(?, package) ORDER BY package',
      name,
    )
    .map(({ revision, definition }) => ({ ...(JSON.parse(definition) as StoredPackage), revision }));
}

export function storedPackages(site: Site): StoredPackage[] {
  return select(site, null);
}

export function findStoredPackage(site: Site, name: string): StoredPackage | undefined {
  return select(site, name)[0];
}

export function getStoredPackage(site: Site, name: string): StoredPackage {
  const found = findStoredPackage(site, name);
  if (found) return found;
  const own = storedPackages(site).filter(({ user }) => user === site.user);
  throw notFound(
    'Package',
    name,
    own.map((each) => each.package),
    'wrkpkg',
  );
}

/** Those that are still there: DLTFORM may have deleted one. */
export function formsOf(site: Site, { castForms }: StoredPackage): FormHeader[] {
  return castForms.flatMap(({ form }) => findFormHeader(site, form) ?? []);
}

/** It is read from the forms, so that the form commands and SCL can never disagree. */
export function statusOf(site: Site, stored: StoredPackage): PackageStatus {
  const forms = formsOf(site, stored);
  const any = (...statuses: string[]): boolean => forms.some(({ status }) => statuses.includes(status));
  const ran = forms.filter((form) => form.ran !== null).length;
  if (forms.length === 0 || forms.length < stored.castForms.length) return ran > 0 ? 'EXEC-FAILED' : 'IN-EDIT';
  if (any('DENIED')) return 'DENIED';
  if (any('SUBMIT', 'RUNNING')) return 'IN-EXECUTION';
  if (any('APL-PN')) return 'IN-APPROVAL';
  if (ran < forms.length) return ran > 0 || any('FAILED') ? 'EXEC-FAILED' : 'APPROVED';
  return forms.every(({ status }) => status === 'COMMITTED') ? 'COMMITTED' : 'EXECUTED';
}

export function describePackage(site: Site, stored: StoredPackage): Package {
  const { actions, castForms, revision, ...facts } = stored;
  const forms = formsOf(site, stored).map(({ form, app, level, library, status, ran, ranBy }) => ({
    form,
    app,
    level,
    library,
    status,
    ran,
    ranBy,
  }));
  return {
    ...facts,
    status: statusOf(site, stored),
    backedOut: forms.some(({ status }) => status === 'BACKOUT'),
    forms,
  };
}

export function listPackages(site: Site): Package[] {
  return storedPackages(site).map((stored) => describePackage(site, stored));
}

export function getPackage(site: Site, name: string): Package {
  return describePackage(site, getStoredPackage(site, name));
}

const nextSteps: Record<PackageStatus, string> = {
  'IN-EDIT': 'CAST it first.',
  'IN-APPROVAL': 'Its approvers must APPROVE it. To change it, RESET it.',
  DENIED: 'RESET it, mend it, and CAST it again.',
  APPROVED: 'EXECUTE it. To change it, RESET it.',
  'IN-EXECUTION': 'Wait until that has ended.',
  'EXEC-FAILED': 'EXECUTE it again, or RESET it.',
  EXECUTED: 'COMMIT it, or BACKOUT it. To use it again, RESET it.',
  COMMITTED: 'To use it again, RESET it.',
};

/** `deed` completes `so it cannot …`. */
export function requireStatus(
  site: Site,
  stored: StoredPackage,
  allowed: readonly PackageStatus[],
  deed: string,
): void {
  const status = statusOf(site, stored);
  if (allowed.includes(status)) return;
  requireWhole(site, stored, deed);
  throw new ChangeError(
    'wrongStatus',
    `Package ${stored.package} is ${status}, so it cannot ${deed}.`,
    describePackage(site, stored).backedOut ? 'It is backed out: BACKIN it, or RESET it.' : nextSteps[status],
  );
}

export function requireWhole(site: Site, stored: StoredPackage, deed: string): void {
  const lost = stored.castForms.find(({ form }) => !findFormHeader(site, form));
  if (!lost) return;
  throw new ChangeError(
    'wrongStatus',
    `Form ${lost.form} of package ${stored.package} has been deleted, so the package cannot ${deed}.`,
    'RESET it, and CAST it again.',
  );
}

/** Saves the package, or with `remove` forgets it, unless another run has changed it since it was read. */
export function savePackage(site: Site, stored: StoredPackage, detail: string, remove = false): StoredPackage {
  const { revision, ...definition } = stored;
  return audited(site, 'RUNSCL', detail, () => {
    if ((findStoredPackage(site, stored.package)?.revision ?? null) !== revision)
      throw new ChangeError(
        'wrongStatus',
        `Package ${stored.package} was changed by another run meanwhile.`,
        `See how it stands: chgctl dsppkg ${stored.package}`,
      );
    const saved = { ...stored, revision: randomUUID() };
    if (remove) site.database.run('DELETE FROM packages WHERE package = ?', stored.package);
    else
      site.database.run(
        'INSERT OR REPLACE INTO packages VALUES (?, ?, ?)',
        stored.package,
        saved.revision,
        JSON.stringify(definition),
      );
    return saved;
  });
}
