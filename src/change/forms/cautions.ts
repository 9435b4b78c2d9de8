import { uniqueBy } from '../../base/collections';
import { some } from '../../base/wording';
import { labelOf, ObjectIndex } from '../../library/members';
import { Graph } from '../../xref/graph';
import { librariesOf, listApplications } from '../applications';
import { locksFor, type Checkout } from '../locks';
import { versionsNamed } from '../versions';
import { getForm, promotes } from './form';
import type { Promotion } from './promotion';
import { stands } from './status';

/** What whoever makes, approves or runs a form should know about it as a whole. */
export function cautionsAbout(promotion: Promotion): string[] {
  const locks = locksFor(promotion.shelf.site, promotion.route.application);
  return [...overtaken(promotion, locks), ...leftBehind(promotion, locks), ...dependentsElsewhere(promotion)];
}

/** A backout or an accepted edit can change production under a lock. The form would undo that. */
function overtaken({ shelf, route, lines }: Promotion, locks: ObjectIndex<Checkout>): string[] {
  const { library } = route.application.levels.at(-1) ?? route.level;
  const production = new ObjectIndex(shelf.membersOf(library));
  return lines.filter(promotes).flatMap((line) => {
    const [lock, hash] = [locks.find(line), production.find(line)?.hash ?? null];
    if (!lock || [lock.base, line.hash].includes(hash)) return [];
    return [
      `${labelOf(line)} has changed in ${library} since it was checked out, and this form would undo that. Merge the change, and check it out again.`,
    ];
  });
}

/** What was tested together should go on together. */
function leftBehind({ shelf: { site }, route: { from }, lines }: Promotion, locks: ObjectIndex<Checkout>): string[] {
  const listed = new ObjectIndex(lines.filter(promotes));
  const installers =
    from.level === 0
      ? []
      : listed.items.flatMap(
          ({ object, path }) =>
            versionsNamed(site, from.library, object).findLast((version) => version.path === path)?.form ?? [],
        );
  return [...new Set(installers)]
    .map((form) => getForm(site, form))
    .filter(stands)
    .flatMap(({ form, lines: together }) => {
      const rest = together.filter(
        (line) => promotes(line) && !listed.has(line) && locks.find(line)?.level === from.level,
      );
      return rest.length === 0
        ? []
        : [
            `This takes only part of what form ${form} put in ${from.library}, and leaves ${some(rest.map(labelOf))} there.`,
          ];
    });
}

/** No form of this application can rebuild what another has compiled against the change. */
function dependentsElsewhere(promotion: Promotion): string[] {
  const { shelf, route, before } = promotion;
  const own = librariesOf(route.application);
  const others = listApplications(shelf.site).flatMap((application) =>
    librariesOf(application)
      .filter((library) => !own.includes(library))
      .map((library) => ({ app: application.app, library })),
  );
  if (others.length === 0) return [];
  const changed = [
    ...promotion.changed,
    ...promotion
      .dependents()
      .map(({ member }) => member)
      .filter(({ type }) => type === '*FILE'),
  ]
    .flatMap((object) => before.visible.find(object) ?? [])
    .filter(({ library }) => library === route.level.library);
  const warnings = uniqueBy(others, ({ library }) => library)
    .filter(({ library }) => shelf.isReadable(library))
    .flatMap(({ app, library }) => {
      const graph = Graph.of(shelf, library);
      return changed.flatMap((member) =>
        graph
          .linksTo(member)
          .filter(({ from, reference }) => from.library === library && reference.compileTime)
          .map(
            ({ from }) =>
              `${labelOf(from)} in library ${library}, of application ${app}, is compiled against ${member.object}. Rebuild it there.`,
          ),
      );
    });
  return [...new Set(warnings)];
}
