import { labelOf, ObjectIndex } from '../../library/members';
import type { Shelf } from '../../library/shelf';
import { librariesOf, type Route } from '../applications';
import { locksFor, releaseCheckout, saveCheckout } from '../locks';
import { promotes, type FormLine } from './form';
import type { MemberChange } from './record';

/** What a run does to the locks. Production frees each, unless a later change to the object is already on its way up. */
export function advanceLocks(
  shelf: Shelf,
  { application, level }: Route,
  lines: readonly FormLine[],
  installed: ObjectIndex<MemberChange>,
): { warnings: string[]; save: () => void } {
  const { site } = shelf;
  const locks = locksFor(site, application);
  const production = level.levelType === '*PRD';
  const lower = production
    ? librariesOf(application)
        .slice(0, -1)
        .map((library) => new ObjectIndex(shelf.membersOf(library)))
    : [];
  const steps = lines.filter(promotes).flatMap((line) => {
    const lock = locks.find(line);
    const hash = installed.find(line)?.after?.hash;
    const newer =
      hash === undefined
        ? undefined
        : lower.map((members) => members.find(line)).find((member) => member && member.hash !== hash);
    return lock ? [{ line, lock, newer }] : [];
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
