import { compareText } from '../../../base/collections';
import type { Diagram, DiagramObject } from '../diagram-data';

export type Way = 'uses' | 'usedBy';

export interface Item extends DiagramObject, Record<Way, Reference[]> {}

export interface Reference {
  user: Item;
  used: Item;
  usage: string;
  /** The file and line. */
  where: string;
}

export interface Model {
  title: string;
  whole: boolean;
  limits: string;
  subjects: Item[];
  /** In order of name. */
  items: Item[];
  references: number;
}

export function modelOf({ title, whole, limits, subjects, objects, references }: Diagram): Model {
  const items = objects.map((object): Item => ({ ...object, uses: [], usedBy: [] }));
  for (const [from, to, usage, line, path] of references) {
    const [user, used] = [items[from], items[to]];
    if (!user || !used) continue;
    const reference = { user, used, usage, where: line === null ? '(no source line)' : `${path ?? user.path}:${line}` };
    user.uses.push(reference);
    used.usedBy.push(reference);
  }
  return {
    title,
    whole,
    limits,
    subjects: subjects.flatMap((place) => items[place] ?? []),
    items: items.sort((a, b) => compareText(a.object, b.object) || compareText(a.key, b.key)),
    references: references.length,
  };
}

export function farEnd({ user, used }: Reference, way: Way): Item {
  return way === 'uses' ? used : user;
}

/** All that lies one way from an object. */
export interface Reach {
  /** The fewest steps to each object, nearest first. The start is at 0. */
  steps: Map<Item, number>;
  references: { reference: Reference; step: number }[];
}

export function reachOf(start: Item, way: Way): Reach {
  const reach: Reach = { steps: new Map([[start, 0]]), references: [] };
  for (const [item, step] of reach.steps) {
    for (const reference of item[way]) {
      reach.references.push({ reference, step: step + 1 });
      if (!reach.steps.has(farEnd(reference, way))) reach.steps.set(farEnd(reference, way), step + 1);
    }
  }
  return reach;
}

/** Every word must be somewhere in an object's name, type, path or text. Names that begin with the first come first. */
export function search(items: readonly Item[], query: string): Item[] {
  const words = query.toUpperCase().split(/\s+/).filter(Boolean);
  const [first = ''] = words;
  const rank = ({ object }: Item): number => {
    const name = object.toUpperCase();
    return name === first ? 0 : name.startsWith(first) ? 1 : name.includes(first) ? 2 : 3;
  };
  return items
    .filter(({ object, type, attribute, path, text, state }) => {
      const all = [object, type, attribute, path, text, state === 'found' ? '' : state].join(' ').toUpperCase();
      return words.every((word) => all.includes(word));
    })
    .sort((a, b) => rank(a) - rank(b));
}
