import { identityOf, ObjectIndex, labelOf, type Identity } from '../../library/members';
import type { Shelf } from '../../library/shelf';
import { librariesOf, type Route } from '../applications';
import { baseOf, describeOvertaken, locksOver, Production, recordBase, tellOvertaken } from '../lineage';
import {
  descendsFrom,
  endCheckout,
  lockedFailure,
  locksFor,
  newCheckout,
  releaseCheckout,
  releasedLocks,
  saveCheckout,
  type Checkout,
} from '../locks';
import { copiesSource, promotes, type Form, type FormLine } from './form';
import { baseOfLine, locksAlong } from './line-locks';
import type { MemberChange } from './record';

export interface LockPlan {
  warnings: string[];
  /** Call it in the install's commit. */
  save: () => void;
}

function lockFor(line: FormLine, { app, user }: Form, base: string | null): Checkout {
  return newCheckout({ ...identityOf(line), app, action: line.action, user: line.checkedOutBy ?? user, base });
}

/** What a run does to the locks. Production frees each, unless a later change to the object is already on its way up. */
export function advanceLocks(shelf: Shelf, route: Route, form: Form, installed: ObjectIndex<MemberChange>): LockPlan {
  const { site } = shelf;
  const { application, level, from } = route;
  const last = level.levelType === '*PRD';
  const [locks, production] = [locksAlong(site, route), new Production(shelf, application)];
  const below = route.emergency ? [from.library] : librariesOf(application).slice(0, -1);
  const lower = last ? below.map((library) => new ObjectIndex(shelf.membersOf(library))) : [];
  const steps = form.lines.filter(promotes).map((line) => {
    const held = locks.find(line);
    const current = production.find(line)?.hash ?? null;
    const [base = current] = [baseOfLine(site, route, line, held)];
    // An object that came without its source leaves production's member as it was.
    const hash = line.action === 'delete' ? null : (installed.find(line)?.after?.hash ?? current);
    const copies = line.action === 'delete' || !held ? [] : lower.flatMap((members) => members.find(line) ?? []);
    // Where no checkout is required, the change takes its lock as it enters a test level.
    const lock = held ?? (last ? undefined : lockFor(line, form, base));
    return { line, lock, base, hash, newer: copies.filter((member) => member.hash !== hash) };
  });
  const others = last ? overtake(shelf, route, form, installed.items, route.recovers === null) : undefined;
  return {
    warnings: steps.flatMap(({ line, lock, newer: [newer] }) =>
      newer
        ? [`${labelOf(line)} stays checked out to ${lock?.user}, since ${newer.library} holds another version of it.`]
        : [],
    ),
    save: () => {
      for (const warning of others?.warnings ?? []) site.reporter.warn(warning);
      others?.save();
      for (const { line, lock, base, hash, newer } of steps) {
        if (copiesSource(line) && line.hash !== null && route.recovers === null)
          recordBase(site, form.app, line, line.hash, base);
        // Later versions of the same change have this one in them.
        for (const { hash: later } of newer)
          if (later !== null && baseOf(site, form.app, line, later) === base)
            recordBase(site, form.app, line, later, hash);
        const reached = application.levels.find(({ library }) => library === newer[0]?.library)?.level ?? 0;
        if (!lock) continue;
        if (!last) saveCheckout(site, { ...lock, level: Math.max(lock.level, level.level) });
        else if (newer.length > 0) saveCheckout(site, { ...lock, base: hash, level: reached });
        else endCheckout(site, lock);
      }
    },
  };
}

/** Production changes beside other work: its holders are told. `ownLocks` is false where the form goes by none. */
function overtake(
  shelf: Shelf,
  route: Route,
  form: Form,
  members: readonly MemberChange[],
  ownLocks: boolean,
  deed = 'Form',
): LockPlan {
  const { site } = shelf;
  const changed = members.filter(({ before, after }) => before?.hash !== after?.hash);
  const held = locksOver(site, form.library, changed);
  const beside = held.filter(({ emergency }) => !ownLocks || emergency !== form.emergency);
  const unlocked =
    deed === 'Form' && (route.emergency || route.recovers !== null) ? unlockedCopies(shelf, route, changed, held) : [];
  return {
    warnings: beside.map(describeOvertaken),
    save: () => {
      tellOvertaken(site, beside, `${deed} ${form.form}`, form.form);
      for (const lock of unlocked) releaseCheckout(site, lock);
    },
  };
}

/** A development library such as a git work tree holds copies that nobody has locked, and that lack the change. */
function unlockedCopies(
  shelf: Shelf,
  { application }: Route,
  changed: readonly MemberChange[],
  held: readonly Checkout[],
): Checkout[] {
  const { app, devLibrary } = application;
  const development = new ObjectIndex(shelf.membersOf(devLibrary));
  const known = new ObjectIndex<Identity>([
    ...held.filter(({ emergency }) => !emergency),
    ...releasedLocks(shelf.site, app).items,
  ]);
  return changed
    .filter((member) => development.has(member) && !known.has(member))
    .map((member) =>
      newCheckout({ ...identityOf(member), app, action: 'replace', user: '', base: member.before?.hash ?? null }),
    );
}

/** What a backout or a backin does to the locks. A change that comes back into a test level is locked again. */
export function reverseLocks(
  shelf: Shelf,
  route: Route,
  form: Form,
  installed: ObjectIndex<MemberChange>,
  event: 'backout' | 'backin' | 'reject',
): LockPlan {
  const { site } = shelf;
  const { application, from, level } = route;
  if (level.levelType === '*PRD') return overtake(shelf, route, form, installed.items, false, `The ${event} of form`);
  const [locks, production] = [locksFor(site, application), new Production(shelf, application)];
  const moved = form.lines.filter(promotes).flatMap((line): Checkout[] => {
    const lock = locks.find(line);
    // An earlier form's version may still be there.
    const gone = line.action === 'delete' || !installed.find(line)?.after;
    if (event === 'backout') return lock?.level === level.level && gone ? [{ ...lock, level: from.level }] : [];
    if (lock && !descendsFrom(lock, line.checkedOutBy)) throw lockedFailure(lock);
    const [base = production.find(line)?.hash ?? null] = [baseOf(site, form.app, line, line.hash)];
    const held = lock ?? lockFor(line, form, base);
    return [{ ...held, level: event === 'reject' && gone ? 0 : Math.max(held.level, level.level) }];
  });
  return { warnings: [], save: () => moved.forEach((lock) => saveCheckout(site, lock)) };
}
