import { uniqueBy } from '../../base/collections';
import { labelOf } from '../../library/members';
import { Graph } from '../../xref/graph';
import { librariesOf, listApplications } from '../applications';
import type { Promotion } from './promotion';

/** A warning for each object of another application that is compiled against what the form changes. No form of this one can rebuild it. */
export function dependentsElsewhere(promotion: Promotion): string[] {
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
