import { ChangeError } from '../base/error';
import { identityOf, labelOf, ObjectIndex, type Identity, type Member } from '../library/members';
import { selectExactly, type Selector } from '../library/selection';
import { Shelf } from '../library/shelf';
import { audit, now } from '../site/audit';
import type { Site } from '../site/site';
import { Graph } from '../xref/graph';
import { getApplication, getLevel, librariesOf, type Application } from './applications';
import { getForm } from './forms/form';
import { recordOf } from './forms/record';
import { install, previewFiles, type PlannedFile } from './install/installer';
import { exclusively } from './install/lock';
import { describeDrift, driftOf, recordInventory } from './inventory';
import { lockedFailure, locksFor, saveCheckout, type Checkout } from './locks';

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
    return selectExactly(
      new Graph(this.shelf, libraries).members.filter(({ madeBy }) => madeBy === undefined),
      objects,
      place,
    ).map((member) => this.originOf(member));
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
    if (held && held.base !== (production?.hash ?? null)) {
      site.reporter.warn(
        `${labelOf(origin)} has changed in production since it was first checked out. From now on, that is taken to be merged.`,
      );
    }
    const superseded = own && own.hash !== origin.hash && form !== undefined ? own : undefined;
    if (superseded && !this.levels.some((level) => level.at(superseded.path)?.hash === superseded.hash)) {
      throw new ChangeError(
        'alreadyExists',
        `${superseded.path} in ${devLibrary} holds edits, which the source of form ${form} would overwrite.`,
        'Move that file out of the way, then run the command again.',
      );
    }
    if (own && own.hash !== origin.hash && !superseded && (toDelete || !held))
      site.reporter.warn(
        `${own.path} is in ${devLibrary} already, and is kept. It differs from the one in ${origin.place}.`,
      );
    const copy = (!own || superseded !== undefined) && !toDelete;
    if (copy)
      this.files.push({
        library: devLibrary,
        path: superseded?.path ?? origin.path,
        bytes: origin.read(),
        mode: origin.mode,
        expected: superseded?.hash ?? null,
      });
    return {
      ...identityOf(held ?? own ?? origin),
      app,
      action: toDelete ? 'delete' : production ? 'replace' : 'add',
      user: site.user,
      time: held?.time ?? now(),
      level: held && (held.action === 'delete') === (toDelete ?? false) ? held.level : 0,
      base: production?.hash ?? null,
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
