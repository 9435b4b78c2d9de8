import { isDeepStrictEqual } from 'node:util';
import { maskAll } from '../base/secrets';
import { differing, type Action, type Fact, type Row } from './section';

export interface DefinitionChange {
  action: Action;
  /** The key that it is listed under in a file. */
  section: string;
  /** As in `Level 2 of AP`. */
  name: string;
  /** Where the file defines it. Null for what the file leaves out. */
  line: number | null;
  /** The fields that differ. One side is empty for what is added or removed. */
  before: Row;
  after: Row;
}

export const factKey = (section: string, name: string): string => `${section} ${name}`;

/** Told from the site itself, so that it also shows what goes with something else, such as a group's grants. */
export function changesBetween(
  before: readonly Fact[],
  after: readonly Fact[],
  lineOf: (key: string) => number | null,
): DefinitionChange[] {
  const byKey = (facts: readonly Fact[]): Map<string, Fact> =>
    new Map(facts.map((fact) => [factKey(fact.section, fact.name), fact]));
  const [old, fresh] = [byKey(before), byKey(after)];
  return [...new Map([...fresh, ...old])].flatMap(([key, { section, name, implied }]): DefinitionChange[] => {
    const [was, is] = [old.get(key)?.values, fresh.get(key)?.values];
    if (was && is ? isDeepStrictEqual(was, is) : implied) return [];
    const action = !was ? 'add' : !is ? 'remove' : 'change';
    return [{ action, section, name, line: lineOf(key), before: without(was, is), after: without(is, was) }];
  });
}

/** A plan ends up in logs, so a password in a stored command is masked. */
function without(values: Row = {}, other: Row = {}): Row {
  return maskAll(differing(values, other), []);
}

/** As in `2 added, 1 changed`. */
export function summaryOf(changes: readonly DefinitionChange[]): string {
  return Object.entries({ add: 'added', change: 'changed', remove: 'removed' })
    .map(([action, done]) => [changes.filter((change) => change.action === action).length, done])
    .filter(([amount]) => amount !== 0)
    .map((words) => words.join(' '))
    .join(', ');
}
