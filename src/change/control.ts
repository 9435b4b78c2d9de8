import { compareText } from '../base/collections';
import { ChangeError } from '../base/error';
import { stemOf, withoutDescription } from '../base/names';
import { count } from '../base/wording';
import { getLibrary, libraryListOf, setControlled, type Library } from '../library/libraries';
import { identityOf, labelOf, ObjectIndex, warningsAbout, type Identity, type Member } from '../library/members';
import { selectAll, type Selector } from '../library/selection';
import { Shelf } from '../library/shelf';
import { audited, now } from '../site/audit';
import type { Site } from '../site/site';
import { librariesOf, listApplications } from './applications';
import { exclusively } from './install/lock';
import { clearInventory, driftOf, inventoryOf, recordInventory, type DriftState } from './inventory';
import { listCheckouts, releaseCheckout, type Checkout } from './locks';
import { forgetMissing, recordMissing } from './tolerance';
import { contentOf, recordVersion, versionedObjects, type Version } from './versions';

export interface ControlOptions {
  versionType?: '*DEV' | '*PRD' | '*BYLOCK' | '*ASSOC';
  removeLocks?: boolean;
  dryRun?: boolean;
}

export interface ControlResult {
  library: string;
  /** How many members were archived. */
  members: number;
  /** How many names the source uses that the library list lacks. */
  missing: number;
  locksRemoved: number;
  warnings: string[];
}

export interface Drift extends Identity {
  library: string;
  state: DriftState;
}

function locksOn(site: Site, library: string): Checkout[] {
  return listApplications(site)
    .filter((application) => librariesOf(application).includes(library))
    .flatMap(({ app }) => listCheckouts(site, app));
}

function archive(shelf: Shelf, members: readonly Member[]): void {
  function* contents(): Generator<Buffer> {
    for (const [index, member] of members.entries()) {
      shelf.site.reporter.progress('Archiving', index + 1, members.length);
      yield shelf.bytesOf(member);
    }
  }
  shelf.site.archive.store(contents());
}

/** Archives and fingerprints every member. It writes nothing into the library. */
export function startControl(
  site: Site,
  name: string,
  { versionType = '*DEV', removeLocks = false, dryRun = false }: ControlOptions = {},
): Promise<ControlResult> {
  if (removeLocks) site.requireAdministrator("remove other users' locks");
  return exclusively(site, () => {
    const { controlledSince } = getLibrary(site, name);
    if (controlledSince !== null) {
      throw new ChangeError(
        'wrongStatus',
        `Library ${name} has been under change control since ${controlledSince.slice(0, 10)}.`,
        `See what has changed outside chgctl: chgctl vfylib ${name}`,
      );
    }
    const shelf = new Shelf(site);
    const all = shelf.membersOf(name);
    const members = all.filter(({ hash }) => hash !== null);
    const locks = new ObjectIndex(locksOn(site, name));
    const index = new ObjectIndex(members);
    const released = removeLocks ? locks.items.filter((lock) => index.has(lock)) : [];
    const production = new ObjectIndex(shelf.membersOf(libraryListOf(site, name).at(-1) ?? name));
    const typeOf = (member: Member): Version['versionType'] => {
      if (versionType === '*BYLOCK') return locks.has(member) ? '*DEV' : '*PRD';
      if (versionType === '*ASSOC') return production.find(member)?.hash === member.hash ? '*PRD' : '*DEV';
      return versionType;
    };
    const record = (): number =>
      audited(
        site,
        'STRCHGCTL',
        `${name}: ${count(members.length, 'member')}, ${count(released.length, 'lock')} removed`,
        () => {
          clearInventory(site, name);
          for (const member of members) {
            recordInventory(site, name, member.path, member.hash);
            recordVersion(
              site,
              { library: name, event: 'start', versionType: typeOf(member), form: null },
              member,
              contentOf(member),
            );
          }
          for (const lock of released) releaseCheckout(site, lock);
          setControlled(site, name, now());
          return recordMissing(shelf, name);
        },
      );
    if (!dryRun) archive(shelf, members);
    const missing = dryRun ? site.database.rehearse(record) : record();
    return {
      library: name,
      members: members.length,
      missing,
      locksRemoved: released.length,
      warnings: [...shelf.catalog(name).warnings, ...warningsAbout(all)],
    };
  });
}

/** Stops watching the library for drift. Its history and archive stay. */
export function endControl(site: Site, name: string): Promise<Library> {
  site.requireAdministrator('end change control');
  return exclusively(site, () => {
    requireControlled(getLibrary(site, name));
    audited(site, 'ENDCHGCTL', name, () => {
      clearInventory(site, name);
      forgetMissing(site, name);
      setControlled(site, name, null);
    });
    return getLibrary(site, name);
  });
}

function requireControlled({ library, controlledSince }: Library): void {
  if (controlledSince === null)
    throw new ChangeError(
      'wrongStatus',
      `Library ${library} is not under change control.`,
      `Start it: chgctl strchgctl ${library}`,
    );
}

function driftIn(shelf: Shelf, name: string): Drift[] {
  const { site } = shelf;
  const library = getLibrary(site, name);
  const recorded = inventoryOf(site, name);
  if (recorded.size === 0) requireControlled(library);
  const members = new Map(shelf.membersOf(name).map((member) => [member.path, member]));
  const known = new Map(versionedObjects(site, name).map((identity) => [identity.path, identity]));
  const files = new Map(shelf.filesOf(name).map(({ path, hash }) => [path, hash]));
  return [...new Set([...members.keys(), ...recorded.keys()])].sort(compareText).flatMap((path) => {
    const hash = files.get(path);
    if (hash === null && recorded.has(path)) site.reporter.warn(`${path} cannot be read, so it counts as changed.`);
    const state = hash === null && recorded.has(path) ? 'changed' : driftOf(site, library, path, hash ?? null);
    const identity = members.get(path) ??
      known.get(path) ?? { object: withoutDescription(stemOf(path)), type: '*STMF', path };
    return state ? [{ ...identityOf(identity), library: name, state }] : [];
  });
}

/** The members that were changed, added or removed outside chgctl. */
export function verifyLibrary(site: Site, name: string): Promise<Drift[]> {
  return exclusively(site, () => driftIn(new Shelf(site), name));
}

/** Lets edits that were made outside chgctl stand, each as a new version. */
export function acceptDrift(site: Site, name: string, objects: readonly Selector[], reason = ''): Promise<Drift[]> {
  site.requireAdministrator('accept a change that was made outside chgctl');
  return exclusively(site, () => {
    const shelf = new Shelf(site);
    const chosen = selectAll(driftIn(shelf, name), objects, {
      where: `what has drifted in library ${name}`,
      listCommand: `vfylib ${name}`,
    });
    if (chosen.length === 0) return [];
    const members = new Map(shelf.membersOf(name).map((member) => [member.path, member]));
    archive(
      shelf,
      chosen.flatMap(({ path }) => members.get(path) ?? []),
    );
    const versionType = libraryListOf(site, name).length === 1 ? '*PRD' : '*DEV';
    audited(
      site,
      'ACPDRIFT',
      `${name}: ${chosen.map(({ path, state }) => `${path} ${state}`).join(', ')}. ${reason}`.trim(),
      () => {
        for (const drift of chosen) {
          const content = contentOf(members.get(drift.path));
          recordInventory(site, name, drift.path, content?.hash ?? null);
          recordVersion(site, { library: name, event: 'accepted', versionType, form: null }, drift, content);
        }
      },
    );
    const accepted = new ObjectIndex(chosen);
    for (const lock of locksOn(site, name).filter((each) => accepted.has(each))) {
      site.reporter.warn(`${labelOf(lock)} is checked out to ${lock.user}, who must merge this edit.`);
    }
    return chosen;
  });
}
