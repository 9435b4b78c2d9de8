import { ChangeError } from '../base/error';
import { identityOf, labelOf, ObjectIndex, type Identity, type Member } from '../library/members';
import { selectExactly, type Selector } from '../library/selection';
import { Shelf } from '../library/shelf';
import { audit } from '../site/audit';
import { tell } from '../site/messages';
import type { Site } from '../site/site';
import { Graph } from '../xref/graph';
import { getApplication, getLevel, librariesOf, requireProduction, type Application } from './applications';
import { withEmergencyLibrary } from './definitions';
import { getForm } from './forms/form';
import { recordOf } from './forms/record';
import { install, previewFiles, type PlannedFile } from './install/installer';
import { exclusively } from './install/lock';
import { describeDrift, driftOf, recordInventory } from './inventory';
import { baseIn, mergeCommand, Production } from './lineage';
import {
  holdersOf,
  lockedFailure,
  lockForCopy,
  locksFor,
  newCheckout,
  releasedLocks,
  saveCheckout,
  type Checkout,
} from './locks';
import { versionsNamed } from './versions';

export interface CheckoutRequest {
  app?: string;
  objects: readonly Selector[];
  /** Lock it in order to delete it. Nothing is copied. */
  toDelete?: boolean;
  /** Take the source that this form installed, from the archive. */
  form?: number;
  /** Work on production's member in the emergency library, beside any ordinary lock. It needs a reason. */
  emergency?: boolean;
  reason?: string;
  dryRun?: boolean;
}

export interface CheckedOut extends Checkout {
  /** The development library, or the emergency library. */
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
  /** The production version that it was made from, where that is known. */
  base?: string | null;
  read: () => Buffer;
}

/** Locks objects, and copies each into the development library unless it is there already. All or none. */
export function checkOut(site: Site, request: CheckoutRequest): Promise<CheckedOut[]> {
  const { emergency = false, reason = '', dryRun = false } = request;
  if (emergency && reason.trim() === '')
    throw new ChangeError(
      'missingParameter',
      'An emergency checkout needs REASON.',
      "Say what is wrong: --reason '...'",
    );
  return exclusively(site, async () => {
    const found = applicationFor(site, request);
    getLevel(found);
    const application = emergency ? withEmergencyLibrary(site, found, dryRun) : found;
    const planner = new CheckoutPlanner(site, application, request);
    const rows = planner.choose().map((origin) => planner.plan(origin));
    const commit = (): void => {
      for (const { library, copiedFrom, ...checkout } of rows) saveCheckout(site, checkout);
      for (const { library, path, hash } of planner.seen) recordInventory(site, library, path, hash);
      for (const lock of emergency ? planner.beside : [])
        tell(
          site,
          [lock.user],
          `${labelOf(lock)} is checked out for an emergency beside your lock: ${reason}. Once the fix is in production, merge it: ${mergeCommand(lock)}`,
        );
      const list = rows.map((row) => `${labelOf(row)} to ${row.action}`).join(', ');
      const outcome = emergency && planner.beside.length > 0 ? 'override' : 'done';
      audit(site, 'CHKOUT', `${application.app}${emergency ? ', emergency' : ''}: ${list}${reason && `. ${reason}`}`, {
        outcome,
      });
    };
    if (dryRun) previewFiles(site, planner.files);
    else if (rows.length > 0) await install(site, { files: planner.files, archive: planner.bases, commit });
    return rows;
  });
}

export function applicationFor(site: Site, { app, form }: Pick<CheckoutRequest, 'app' | 'form'>): Application {
  return getApplication(site, app ?? (form === undefined ? undefined : getForm(site, form).app));
}

class CheckoutPlanner {
  readonly files: PlannedFile[] = [];
  /** Members outside change control, noted so that a form can tell if they are edited before it replaces them. */
  readonly seen: Member[] = [];
  /** Production's members that the archive may lack, and that a later merge starts from. */
  readonly bases: Buffer[] = [];
  /** Locks of the other kind on the same objects. */
  readonly beside: Checkout[] = [];
  private readonly libraries: string[];
  private readonly others: ObjectIndex<Checkout>;
  private readonly released: ObjectIndex<Checkout>;
  private readonly production: Production;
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
    const { emergency = false } = request;
    this.libraries = emergency
      ? [application.emergencyLibrary ?? '', requireProduction(application).library]
      : librariesOf(application);
    this.locks = locksFor(site, application, emergency);
    this.others = locksFor(site, application, !emergency);
    this.released = releasedLocks(site, application.app, emergency);
    this.production = new Production(this.shelf, application);
    const [development, ...levels] = this.libraries.map((library) => new ObjectIndex(this.shelf.membersOf(library)));
    [this.development, this.levels] = [development ?? new ObjectIndex([]), levels];
  }

  choose(): Origin[] {
    const { objects, form } = this.request;
    if (form !== undefined) {
      return selectExactly(this.installedBy(form), objects, {
        where: `what form ${form} installed`,
        listCommand: `dspform ${form}`,
      });
    }
    const { libraries } = this;
    const place = { where: libraries.join(' or '), listCommand: `wrkobj ${libraries.at(-1)}` };
    return selectExactly(
      new Graph(this.shelf, libraries).members.filter(({ madeBy }) => madeBy === undefined),
      objects,
      place,
    ).map((member) => this.originOf(member));
  }

  private installedBy(form: number): Origin[] {
    const { site } = this;
    const [{ app, library }, { members }] = [getForm(site, form), recordOf(site, form)];
    const replaced = new ObjectIndex(members.filter(({ before }) => before));
    return members.flatMap(({ after, ...member }): Origin[] => {
      if (!after) return [];
      const base =
        library === this.production.library
          ? (replaced.find(member)?.before?.hash ?? null)
          : baseIn(site, app, library, member, after.hash);
      return [
        { ...identityOf(member), ...after, base, place: `form ${form}`, read: () => site.archive.read(after.hash) },
      ];
    });
  }

  /** A new change starts from production. One that is under way goes on from the lowest level that has it. */
  private originOf(visible: Member): Origin {
    const found = this.levels.flatMap((level) => level.find(visible) ?? []);
    const member = (this.locks.has(visible) ? found[0] : found.at(-1)) ?? visible;
    const { hash, mode, attribute, library } = member;
    const base = baseIn(this.site, this.application.app, library, member, hash);
    return {
      ...identityOf(member),
      hash,
      mode,
      attribute,
      base,
      place: library,
      read: () => this.shelf.bytesOf(member),
    };
  }

  plan(origin: Origin): CheckedOut {
    const {
      site,
      application: { app },
      libraries: [devLibrary = ''],
      request: { toDelete, form, emergency = false, reason },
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
    const other = this.others.find(origin);
    if (other) {
      this.beside.push(other);
      site.reporter.warn(
        `${labelOf(other)} is also checked out${emergency ? '' : ' for an emergency'} by ${other.user}. Whichever change reaches production second must merge the first.`,
      );
    }
    // What an earlier emergency left behind is no work, and a fix made on it would undo all that came since.
    const leftOver = emergency && !held && own !== undefined && this.wasInProduction(own);
    const superseded = own && own.hash !== origin.hash && (form !== undefined || leftOver) ? own : undefined;
    if (superseded && !leftOver && !this.levels.some((level) => level.at(superseded.path)?.hash === superseded.hash)) {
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
    const working = copy ? origin : own;
    const current = production?.hash ?? null;
    const left = working && working.hash !== current && !copy ? this.released.find(origin) : undefined;
    const inherited = copy ? origin.base : undefined;
    const earlier = held ?? left;
    // Checking out again is no way round a merge: work keeps the base that it started from.
    const [base = current] =
      working?.hash === current ? [] : [inherited, earlier?.base].filter((each) => each !== undefined);
    const lock = newCheckout({
      ...held,
      ...identityOf(held ?? own ?? origin),
      app,
      action: toDelete ? 'delete' : production ? 'replace' : 'add',
      user: site.user,
      level: held && (held.action === 'delete') === (toDelete ?? false) ? held.level : 0,
      base,
      emergency,
      reason: reason ?? held?.reason ?? '',
      releasedBy: held?.releasedBy ?? (left ? holdersOf(left) : []),
      merging: copy ? null : (earlier?.merging ?? null),
      beforeMerge: copy ? null : (earlier?.beforeMerge ?? null),
    });
    if (copy && !held && form === undefined) this.warnOfReleasedWork(origin);
    if (!this.production.isAt(lock, lockForCopy(lock, working?.hash).base))
      site.reporter.warn(
        `${labelOf(lock)} has changed in production since this work on it began. Merge that before you promote: ${mergeCommand(lock)}`,
      );
    return { ...lock, library: devLibrary, copiedFrom: copy ? origin.place : null };
  }

  private wasInProduction({ object, hash }: Member): boolean {
    return versionsNamed(this.site, this.production.library ?? '', object).some((version) => version.hash === hash);
  }

  private warnOfReleasedWork(origin: Origin): void {
    const standing = this.released.has(origin)
      ? this.levels.flatMap((level) => level.find(origin) ?? [])[0]
      : undefined;
    if (!standing || standing.hash === origin.hash) return;
    const { library, object, path } = standing;
    const form = versionsNamed(this.site, library, object).findLast((version) => version.path === path)?.form;
    this.site.reporter.warn(
      `${library} holds a change to ${labelOf(origin)} that this copy lacks.${form ? ` To go on from that: chgctl chkout ${object} --form ${form}` : ''}`,
    );
  }

  private note(member: Member): void {
    const { library } = this.shelf.catalog(member.library);
    const drift = driftOf(this.site, library, member.path, member.hash);
    if (member.hash !== null && (library.controlledSince === null || drift))
      this.bases.push(this.shelf.bytesOf(member));
    if (library.controlledSince === null) this.seen.push(member);
    else if (drift)
      this.site.reporter.warn(
        `${describeDrift(member.library, member.path, drift)} No form can replace it until that is settled: chgctl vfylib ${member.library}`,
      );
  }
}
