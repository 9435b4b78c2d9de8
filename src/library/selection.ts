import { groupBy, uniqueBy } from '../base/collections';
import { ChangeError } from '../base/error';
import { foldName, isGeneric, matchesName } from '../base/names';
import { didYouMean } from '../base/wording';
import type { Identity } from './members';

/** One way of naming objects: a name, a generic name, `*ALL`, or a member's path. */
export interface Selector {
  name: string;
  /** An object type such as `*FILE`, or an attribute such as `PF`. */
  type?: string;
  /** From a piped row. It settles which member is meant, where the name would not. */
  path?: string;
}

export type Selectable = Identity & { attribute?: string };

export function selectorsOf(objects: readonly (string | Selector)[], type?: string): Selector[] {
  const wanted = type === '*ALL' ? undefined : type;
  return objects.map((each) =>
    typeof each === 'string' ? { name: each, type: wanted } : { ...each, type: wanted ?? each.type },
  );
}

export function matchesType(type: string | undefined, item: Pick<Selectable, 'type' | 'attribute'>): boolean {
  return (
    type === undefined || type === '*ALL' || item.type === type || item.attribute === type || item.type === `*${type}`
  );
}

export function matching<Item extends Selectable>(items: readonly Item[], { name, type, path }: Selector): Item[] {
  const pattern = foldName(name);
  const named = items.filter((item) => matchesName(pattern, item.object) && matchesType(type, item));
  const exact = named.filter((item) => item.path === path);
  if (exact.length > 0) return exact;
  if (named.length > 0 || !/[./]/.test(name)) return named;
  // A path, or the end of one, as a shell completes it from outside the library.
  const paths = items.filter(
    (item) =>
      matchesType(type, item) &&
      (`/${name}`.endsWith(`/${item.path}`) || foldName(`/${item.path}`).endsWith(`/${pattern}`)),
  );
  const whole = paths.filter((item) => item.path === name);
  return whole.length > 0 ? whole : paths;
}

export interface Place {
  /** Such as `library PROD`. */
  where: string;
  /** The command that lists what is there. */
  listCommand: string;
}

export function inLibrary(library: string): Place {
  return { where: `library ${library}`, listCommand: `wrkobj ${library}` };
}

export function objectNotFound(
  items: readonly Selectable[],
  { name, type }: Selector,
  { where, listCommand }: Place,
): ChangeError {
  const shown = /[./]/.test(name) ? name : foldName(name);
  const otherTypes = uniqueBy(matching(items, { name }), (item) => item.type).map((item) => item.type);
  const hint = `List what is there: chgctl ${listCommand}`;
  return new ChangeError(
    'notFound',
    `${isGeneric(name) ? `Nothing matches ${shown}` : `There is no object ${shown}`}${type === undefined ? '' : ` of type ${type}`} in ${where}.`,
    otherTypes.length > 0
      ? `It is there as ${otherTypes.join(' and ')}. ${hint}`
      : didYouMean(
          shown,
          items.map((item) => item.object),
          hint,
        ),
  );
}

/** Everything that the selectors match. Each must match something, unless it is `*ALL`. */
export function selectAll<Item extends Selectable>(
  items: readonly Item[],
  selectors: readonly Selector[],
  place: Place,
  refuseRivals = false,
): Item[] {
  const byName = selectors.length > 8 ? groupBy(items, ({ object }) => object) : undefined;
  const chosen = selectors.flatMap((selector) => {
    const found = matching(byName?.get(foldName(selector.name)) ?? items, selector);
    if (found.length === 0 && selector.name.toUpperCase() !== '*ALL') throw objectNotFound(items, selector, place);
    if (refuseRivals && found.length > 1 && !isGeneric(selector.name.toUpperCase())) throw ambiguous(selector, found);
    return found;
  });
  return [...new Set(chosen)];
}

/** As `selectAll`, for commands that change things: a plain name must mean one object. */
export function selectExactly<Item extends Selectable>(
  items: readonly Item[],
  selectors: readonly Selector[],
  place: Place,
): Item[] {
  return selectAll(items, selectors, place, true);
}

function ambiguous({ name }: Selector, found: readonly Selectable[]): ChangeError {
  const types = new Set(found.map(({ type }) => type));
  const hint =
    types.size === found.length
      ? `Say which with TYPE, as in --type '${found[0]?.type}'.`
      : `Name the one you mean by its path, as in --obj '${found[0]?.path}'.`;
  return new ChangeError(
    'ambiguous',
    `${foldName(name)} could be any of ${found.length} objects.`,
    hint,
    found.map(({ type, path }) => `${type.padEnd(8)} ${path}`),
  );
}
