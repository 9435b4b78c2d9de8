import { identityOf, labelOf, ObjectIndex } from '../../library/members';
import type { Shelf } from '../../library/shelf';
import { now } from '../../site/audit';
import { librariesOf, type Route } from '../applications';
import { lockedFailure, locksFor, releaseCheckout, saveCheckout, type Checkout } from '../locks';
import { promotes, type FormLine } from './form';
import type { MemberChange } from './record';

export interface LockPlan {
  warnings: string[];
  /** Call it in the install's commit. */
  save: () => void;
}

/** What a run does to the locks. Production frees each, unless a later change to the object is already on its way up. */
export function advanceLocks(
  shelf: Shelf,
  { application, level }: Route,
  lines: readonly FormLine[],
  installed: ObjectIndex<MemberChange>,
): LockPlan {
  const { site } = shelf;
  const locks = locksFor(site, application);
  const production = level.levelType === '*PRD';
  const lower = production
    ? librariesOf(application)
        .slice(0, -1)
        .map((library) => new ObjectIndex(shelf.membersOf(library)))
    : [];
  const target = new ObjectIndex(shelf.membersOf(level.library));
  const steps = lines.filter(promotes).flatMap((line) => {
    const lock = locks.find(line);
    // An object that came without its source leaves production's member as it was.
    const hash = installed.find(line)?.after?.hash ?? target.find(line)?.hash ?? null;
    const newer =
      line.action === 'delete'
        ? undefined
        : lower.map((members) => members.find(line)).find((member) => member && member.hash !== hash);
    return lock ? [{ line, lock: production ? { ...lock, base: hash } : lock, newer }] : [];
  });
  return {
    warnings: steps.flatMap(({ line, lock, newer }) =>
      newer
        ? [`${labelOf(line)} stays checked out to ${lock.user}, since ${newer.library} holds another version of it.`]
        : [],
    ),
    save: () => {
      for (const { lock, newer } of steps) {
        if (production && !newer) releaseCheckout(site, lock);
        else
          saveCheckout(site, {
            ...lock,
            level: newer
              ? (application.levels.find(({ library }) => library === newer.library)?.level ?? 0)
              : Math.max(lock.level, level.level),
          });
      }
    },
  };
}

/** What a backout or a backin does to the locks. A change that comes back into a test level is locked again. */
export function reverseLocks(
  shelf: Shelf,
  { application, from, level }: Route,
  lines: readonly FormLine[],
  installed: ObjectIndex<MemberChange>,
  out: boolean,
): LockPlan {
  const { site } = shelf;
  const locks = locksFor(site, application);
  const production = new ObjectIndex(shelf.membersOf(librariesOf(application).at(-1) ?? ''));
  const warnings: string[] = [];
  const moved = lines.filter(promotes).flatMap((line): Checkout[] => {
    const lock = locks.find(line);
    if (level.levelType === '*PRD') {
      if (lock) warnings.push(`${labelOf(lock)} is checked out to ${lock.user}, who should be told of this.`);
      return [];
    }
    // An earlier form's version may still be there.
    if (out)
      return lock?.level === level.level && (line.action === 'delete' || !installed.find(line)?.after)
        ? [{ ...lock, level: from.level }]
        : [];
    if (lock && lock.user !== line.checkedOutBy) throw lockedFailure(lock);
    const { app } = application;
    const held = lock ?? {
      ...identityOf(line),
      app,
      action: line.action,
      user: line.checkedOutBy ?? site.user,
      time: now(),
      level: 0,
      base: production.find(line)?.hash ?? null,
    };
    return [{ ...held, level: Math.max(held.level, level.level) }];
  });
  return { warnings, save: () => moved.forEach((lock) => saveCheckout(site, lock)) };
}
