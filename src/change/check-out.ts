import { ChangeError } from '../base/error';
import { identityOf, labelOf, ObjectIndex, type Identity, type Member } from '../library/members';
import { selectExactly, type Selector } from '../library/selection';
import { Shelf } from '../library/shelf';
import { audit, audited, now } from '../site/audit';
import type { Site } from '../site/site';
import { Graph } from '../xref/graph';
import { getApplication, getLevel, librariesOf, type Application } from './applications';
import { getForm } from './forms/form';
import { recordOf } from './forms/record';
import { install, previewFiles, type PlannedFile } from './install/installer';
import { exclusively } from './install/lock';
import { describeDrift, driftOf, recordInventory } from './inventory';
import { listCheckouts, lockedFailure, locksFor, releaseCheckout, saveCheckout, type Checkout } from './locks';

export interface CheckoutRequest {
  app?: string;
  objects: readonly Selector[];
  /** Lock it in order to delete it. Nothing is copied. */
  toDelete?: boolean;
  /** Take the source that this form installed, from the archive. */
  form?: number;
  dryRun?: boolean;
}

export interface CheckedOut extends Checkout {
  /** The development library. */
  library: string;
  /** Where the member was copied from: a library, or a form. Null if nothing was copied. */
  copiedFrom: string | null;
}

/** A member that could be copied into the development library. */
interface Origin extends Identity {
  attribute?: string;
  place: string;
  hash: string | null;
  mode: number;
  read: () => Buffer;
}

/** Locks objects, and copies each into the development library unless it is there already. All or none. */
export function checkOut(site: Site, request: CheckoutRequest): Promise<CheckedOut[]> {
  return exclusively(site, () => {
    const application = getApplication(
      site,
      request.app ?? (request.form === undefined ? undefined : getForm(site, request.form).app),
    );
    getLevel(application);
    const planner = new CheckoutPlanner(site, application, request);
    const rows = planner.choose().map((origin) => planner.plan(origin));
    const commit = (): void => {
      for (const { library, copiedFrom, ...checkout } of rows) saveCheckout(site, checkout);
      for (const { library, path, hash } of planner.seen) recordInventory(site, library, path, hash);
      audit(site, 'CHKOUT', `${application.app}: ${rows.map((row) => `${labelOf(row)} to ${row.action}`).join(', ')}`);
    };
    if (request.dryRun) previewFiles(site, planner.files);
    else if (rows.length > 0) install(site, { files: planner.files, commit });
    return rows;
  });
}

class CheckoutPlanner {
  readonly files: PlannedFile[] = [];
  /** Members outside change control, noted so that a form can tell if they are edited before it replaces them. */
  readonly seen: Member[] = [];
  private readonly shelf: Shelf;
  private readonly locks: ObjectIndex<Checkout>;
  private readonly development: ObjectIndex<Member>;
  private readonly levels: ObjectIndex<Member>[];

  constructor(
    private readonly site: Site,
    private readonly application: Application,
    private readonly request: CheckoutRequest,
  ) {
    this.shelf = new Shelf(site);
    this.locks = locksFor(site, application);
    this.development = new ObjectIndex(this.shelf.membersOf(application.devLibrary));
    this.levels = application.levels.map(({ library }) => new ObjectIndex(this.shelf.membersOf(library)));
  }

  choose(): Origin[] {
    const { objects, form } = this.request;
    if (form !== undefined) {
      const origins = recordOf(this.site, form).members.flatMap(({ after, ...identity }): Origin[] =>
        after
          ? [
              {
                ...identityOf(identity),
                ...after,
                place: `form ${form}`,
                read: () => this.site.archive.read(after.hash),
              },
            ]
          : [],
      );
      return selectExactly(origins, objects, { where: `what form ${form} installed`, listCommand: `dspform ${form}` });
    }
    const libraries = librariesOf(this.application);
    const place = { where: libraries.join(' or '), listCommand: `wrkobj ${libraries.at(-1)}` };
    return selectExactly(new Graph(this.shelf, libraries).members, objects, place).map((member) =>
      this.originOf(member),
    );
  }

  /** A new change starts from production. One that is under way goes on from the lowest level that has it. */
  private originOf(visible: Member): Origin {
    const found = this.levels.flatMap((level) => level.find(visible) ?? []);
    const member = (this.locks.has(visible) ? found[0] : found.at(-1)) ?? visible;
    const { hash, mode, attribute, library } = member;
    return { ...identityOf(member), hash, mode, attribute, place: library, read: () => this.shelf.bytesOf(member) };
  }

  plan(origin: Origin): CheckedOut {
    const {
      site,
      application: { app, devLibrary },
      request: { toDelete, form },
    } = this;
    const held = this.locks.find(origin);
    if (held && (held.user !== site.user || held.app !== app)) throw lockedFailure(held);
    const own = this.development.find(origin);
    const production = this.levels.at(-1)?.find(origin);
    if (toDelete && !this.levels.some((level) => level.has(origin))) {
      throw new ChangeError(
        'notFound',
        `${labelOf(origin)} is only in ${devLibrary}, so there is nothing for a form to delete.`,
        `Delete the file, and give up any lock: chgctl chkin ${origin.object} ${app}`,
      );
    }
    if (production && !held) this.note(production);
    if (own && own.hash !== origin.hash && form !== undefined) {
      throw new ChangeError(
        'alreadyExists',
        `${own.path} in ${devLibrary} differs from what form ${form} installed.`,
        'Move that file out of the way, then run the command again.',
      );
    }
    if (own && own.hash !== origin.hash && !held)
      site.reporter.warn(
        `${own.path} is in ${devLibrary} already, and is kept. It differs from the one in ${origin.place}.`,
      );
    const copy = !own && !toDelete;
    if (copy)
      this.files.push({
        library: devLibrary,
        path: origin.path,
        bytes: origin.read(),
        mode: origin.mode,
        expected: null,
      });
    return {
      ...identityOf(held ?? own ?? origin),
      app,
      action: toDelete ? 'delete' : production ? 'replace' : 'add',
      user: site.user,
      time: held?.time ?? now(),
      level: toDelete ? 0 : (held?.level ?? 0),
      library: devLibrary,
      copiedFrom: copy ? origin.place : null,
    };
  }

  private note(member: Member): void {
    const { library } = this.shelf.catalog(member.library);
    const drift = driftOf(this.site, library, member.path, member.hash);
    if (library.controlledSince === null) this.seen.push(member);
    else if (drift)
      this.site.reporter.warn(
        `${describeDrift(member.library, member.path, drift)} No form can replace it until that is settled: chgctl vfylib ${member.library}`,
      );
  }
}

/** Gives up locks. Every member stays where it is. */
export function checkIn(site: Site, app: string | undefined, objects: readonly Selector[]): Promise<Checkout[]> {
  return exclusively(site, () => {
    const application = getApplication(site, app);
    const name = application.app;
    const own = (selector: Selector): boolean => selector.name.endsWith('*') || selector.name.toUpperCase() === '*ALL';
    const place = { where: `what is checked out in ${name}`, listCommand: `wrkchkout ${name}` };
    // A generic name never reaches for someone else's lock.
    const chosen = [
      ...new Set(
        objects.flatMap((selector) =>
          selectExactly(listCheckouts(site, name, own(selector) ? site.user : undefined), [selector], place),
        ),
      ),
    ];
    if (chosen.length === 0) return [];
    const foreign = chosen.find(({ user }) => user !== site.user);
    if (foreign && !site.administrators.includes(site.user)) throw lockedFailure(foreign);
    audited(
      site,
      'CHKIN',
      `${name}: ${chosen.map((checkout) => `${labelOf(checkout)} of ${checkout.user}`).join(', ')}`,
      () => {
        for (const checkout of chosen) releaseCheckout(site, checkout);
      },
    );
    for (const checkout of chosen.filter(({ level }) => level > 0)) {
      site.reporter.warn(
        `The change to ${labelOf(checkout)} still stands at level ${checkout.level}. To take it out, back out its form: chgctl wrkform ${name}`,
      );
    }
    return chosen;
  });
}
