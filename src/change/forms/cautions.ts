import { uniqueBy } from '../../base/collections';
import { some } from '../../base/wording';
import { labelOf, ObjectIndex } from '../../library/members';
import { Graph } from '../../xref/graph';
import { librariesOf, listApplications } from '../applications';
import { Production } from '../lineage';
import type { Checkout } from '../locks';
import { versionsNamed } from '../versions';
import { getForm, promotes } from './form';
import { locksAlong, overtaking } from './line-locks';
import type { Promotion } from './promotion';
import { recordOf } from './record';
import { stands } from './status';

/** What whoever makes, approves or runs a form should know about it as a whole. */
export function cautionsAbout(promotion: Promotion): string[] {
  const locks = locksAlong(promotion.shelf.site, promotion.route);
  return [
    ...overtaken(promotion, locks),
    ...undone(promotion),
    ...leftBehind(promotion, locks),
    ...dependentsElsewhere(promotion),
  ];
}

/** Said now, since a run will be refused for it. */
function overtaken({ shelf, route, lines }: Promotion, locks: ObjectIndex<Checkout>): string[] {
  const production = new Production(shelf, route.application);
  return lines
    .filter(promotes)
    .flatMap((line) => overtaking(shelf.site, route, production, line, locks.find(line)) ?? [])
    .map(({ message, hint }) => `${message} ${hint}`);
}

/** A recovery form puts back whole members, and so undoes whatever came after the form that it recovers. */
function undone({ shelf: { site }, route: { recovers, level }, lines }: Promotion): string[] {
  if (recovers === null) return [];
  const installed = new ObjectIndex(recordOf(site, recovers).members.filter(({ after }) => after));
  return lines
    .filter((line) => promotes(line) && line.replaces !== (installed.find(line)?.after?.hash ?? null))
    .map((line) => {
      const form = versionsNamed(site, level.library, line.object).findLast(({ path }) => path === line.path)?.form;
      return `${labelOf(line)} has been changed${form ? ` by form ${form}` : ''} since form ${recovers} ran, and this form undoes that too.`;
    });
}

/** What was tested together should go on together. */
function leftBehind(
  { shelf: { site }, route: { from, recovers }, lines }: Promotion,
  locks: ObjectIndex<Checkout>,
): string[] {
  const listed = new ObjectIndex(lines.filter(promotes));
  const installers =
    from.level === 0 || recovers !== null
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
