import { isDeepStrictEqual } from 'node:util';
import type * as z from 'zod/mini';
import { ChangeError } from '../base/error';
import type { Site } from '../site/site';
import { fieldsOf, listOf, optional } from './fields';

export type Row = Record<string, unknown>;
/** The way from the top of a file to one of its values. */
export type Path = readonly (string | number)[];

type Shape = Record<string, z.ZodMiniType>;
type Values<Fields extends Shape> = { [Field in keyof Fields]: z.output<Fields[Field]> };

export interface Scope {
  site: Site;
  /** The folder that relative paths start from: the file's. Without it, paths are absolute. */
  base?: string;
  /** The definitions are for another environment, which must reach nothing of this one's. */
  forCopy?: boolean;
}

export interface ApplyScope extends Scope {
  base: string;
  /** The site's folder. For one that is being made, the folder that it is going to have. */
  home: string;
  /** Refuses a stored command that is no valid call. A special value, or none, passes. */
  checkCommand(text: string | undefined): Promise<void>;
  /** Folders to make once everything else has been accepted. */
  newFolders: string[];
}

/** One definition as the site has it. A plan is the difference between these before and after. */
export interface Fact {
  section: string;
  /** Unique in its section, as in `Level 2 of AP`. */
  name: string;
  values: Row;
  /** Every site has it, unless told otherwise. */
  implied: boolean;
  /** A copy into another environment leaves it out. */
  notCopied?: boolean;
}

export type Action = 'add' | 'change' | 'remove';

export interface Step {
  name: string;
  path: Path;
  /** The values of the file that it is about, by field. */
  values: Row;
  /** Returns false if the site turned out to be so already. */
  work(): Promise<boolean>;
}

/** One pass over a file, in which the sections offer their steps of one kind. */
export interface Pass {
  action: Action;
  scope: ApplyScope;
  /** Notes where the file defines something, and refuses a second place. */
  claim(section: string, name: string, path: Path): void;
  /** Says whether the step was taken. */
  attempt(step: Step): Promise<boolean>;
}

/** One key of a file, and all that is needed to export, check and apply what is under it. */
export interface Section {
  key: string;
  schema: z.ZodMiniType;
  /** Undefined leaves the key out. */
  exported(scope: Scope, owner: Row): unknown;
  facts(scope: Scope, owner: Row): Fact[];
  reconcile(pass: Pass, given: unknown, path: Path, owner: Row): Promise<void>;
}

interface Description<Fields extends Shape> {
  key: string;
  help: string;
  fields: Fields;
}

/** `Owner` is the identity of the entry that the list is part of, such as a level's application. */
interface ListDescription<
  Identity extends Shape,
  Fields extends Shape,
  Needed extends keyof Values<Fields>,
  Owner,
  Current,
> extends Description<Fields> {
  /** The fields that tell one entry from another. */
  identity: Identity;
  /** The fields without which an entry cannot be added. */
  needed?: readonly Needed[];
  /** Its entries reach outside the site, so a copy into another environment leaves them out. */
  notCopied?: true;
  /** Lists within each entry. */
  parts?: readonly Section[];
  /** In the order of an export, which must depend on the definitions alone. */
  list: (scope: Scope, owner: Owner) => Current[];
  /** Unique for each identity, as in `Level 2 of AP`. */
  nameOf: (id: Values<Identity> & NoInfer<Owner>) => string;
  /** Such an entry is in every site, so it is neither exported nor removed. */
  implied?: (current: NoInfer<Current>, scope: Scope) => boolean;
  /** Such an entry stays, even where the file leaves it out. */
  permanent?: (current: NoInfer<Current>) => boolean;
  /** These two are for values that a file holds in another form than the site does. */
  toFile?: (current: NoInfer<Current>, scope: Scope) => Partial<Values<Fields>>;
  fromFile?: (given: Given<Identity, Fields>, scope: ApplyScope) => Given<Identity, Fields>;
  add: (
    id: Values<Identity> & NoInfer<Owner>,
    settings: Partial<Values<Fields>> & Pick<Values<Fields>, NoInfer<Needed>>,
    scope: ApplyScope,
  ) => unknown;
  /** `settings` are the fields that differ. */
  change?: (
    id: Values<Identity> & NoInfer<Owner>,
    settings: Partial<Values<Fields>>,
    scope: ApplyScope,
    both: { current: NoInfer<Current>; given: Partial<Values<Fields>> },
  ) => unknown;
  remove?: (current: NoInfer<Current> & NoInfer<Owner>, scope: ApplyScope) => unknown;
}

type Given<Identity extends Shape, Fields extends Shape> = Values<Identity> & Partial<Values<Fields>>;

/** The row's values for these fields, in their order. */
function pick<Picked = Row>(row: object, fields: Shape): Picked {
  const entries = Object.keys(fields).map((field) => [field, (row as Row)[field]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Picked;
}

function differing<Picked extends object>(given: Picked, current: object): Picked {
  const entries = Object.entries(given).filter(([field, value]) => !isDeepStrictEqual(value, (current as Row)[field]));
  return Object.fromEntries(entries) as Picked;
}

function allOptional(fields: Shape): Shape {
  return Object.fromEntries(Object.entries(fields).map(([field, schema]) => [field, optional(schema)]));
}

export function shapeOf(sections: readonly Section[]): Shape {
  return allOptional(Object.fromEntries(sections.map(({ key, schema }) => [key, schema])));
}

export function exportSections(sections: readonly Section[], scope: Scope, owner: Row = {}): Row {
  const entries = sections.map((section): [string, unknown] => [section.key, section.exported(scope, owner)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A section that the file does not have is left alone, even by a removal. */
export async function reconcileSections(
  sections: readonly Section[],
  pass: Pass,
  given: Row,
  path: Path = [],
  owner: Row = {},
): Promise<void> {
  for (const section of pass.action === 'remove' ? sections.toReversed() : sections)
    if (given[section.key] !== undefined)
      await section.reconcile(pass, given[section.key], [...path, section.key], owner);
}

/** A list of entries, each added, changed and removed by the functions that the single commands call. */
export function listSection<
  Identity extends Shape,
  Fields extends Shape,
  Current extends Given<Identity, Fields>,
  Needed extends keyof Values<Fields> = never,
  Owner = unknown,
>(description: ListDescription<Identity, Fields, Needed, Owner, Current>): Section {
  const {
    key,
    identity,
    fields,
    needed = [],
    parts = [],
    notCopied,
    nameOf,
    implied,
    add,
    change,
    remove,
  } = description;
  type Id = Values<Identity> & Owner & Row;
  type Settings = Parameters<typeof add>[1];
  const idOf = (entry: object, owner: Row): Id => ({ ...owner, ...pick(entry, identity) });
  const byName = (scope: Scope, owner: Row): Map<string, Current> =>
    new Map(description.list(scope, owner as Owner).map((entry) => [nameOf(idOf(entry, owner)), entry]));

  async function create(id: Id, settings: Settings, scope: ApplyScope): Promise<boolean> {
    const missing = needed.find((field) => settings[field] === undefined);
    if (missing !== undefined)
      throw new ChangeError('badDefinition', `It is new, so it needs ${String(missing)}.`, 'Add that field.');
    await add(id, settings, scope);
    return true;
  }

  async function reconcile(pass: Pass, entries: unknown, path: Path, owner: Row): Promise<void> {
    const { action, scope } = pass;
    const existing = byName(scope, owner);
    for (const [index, entry] of (entries as Given<Identity, Fields>[]).entries()) {
      const given = description.fromFile?.(entry, scope) ?? entry;
      const [id, settings] = [idOf(given, owner), pick<Settings>(given, fields)];
      const step = { name: nameOf(id), path: [...path, index], values: { ...pick(given, identity), ...settings } };
      pass.claim(key, step.name, step.path);
      const current = existing.get(step.name);
      existing.delete(step.name);
      if (!current && !(action === 'add' && (await pass.attempt({ ...step, work: () => create(id, settings, scope) }))))
        continue;
      const changes = current && action === 'change' ? differing(settings, current) : {};
      if (current && change && Object.keys(changes).length > 0) {
        const work = async (): Promise<boolean> => {
          await change(id, changes, scope, { current, given: settings });
          return !isDeepStrictEqual(pick(byName(scope, owner).get(step.name) ?? {}, fields), pick(current, fields));
        };
        await pass.attempt({ ...step, values: changes, work });
      }
      await reconcileSections(parts, pass, entry, step.path, id);
    }
    if (action !== 'remove' || !remove) return;
    for (const [name, current] of [...existing].reverse()) {
      if (implied?.(current, scope) || description.permanent?.(current)) continue;
      const work = async (): Promise<boolean> => {
        await remove({ ...(owner as Owner), ...current }, scope);
        return true;
      };
      await pass.attempt({ name, path, values: {}, work });
    }
  }

  return {
    key,
    schema: listOf(fieldsOf({ ...identity, ...allOptional(fields), ...shapeOf(parts) }), description.help),
    exported: (scope, owner) =>
      scope.forCopy && notCopied
        ? undefined
        : [...byName(scope, owner).values()]
            .filter((current) => !implied?.(current, scope))
            .map((current) => ({
              ...pick({ ...current, ...description.toFile?.(current, scope) }, { ...identity, ...fields }),
              ...exportSections(parts, scope, idOf(current, owner)),
            })),
    facts: (scope, owner) =>
      [...byName(scope, owner)].flatMap(([name, current]) => [
        { section: key, name, values: pick(current, fields), implied: implied?.(current, scope) ?? false, notCopied },
        ...parts.flatMap((part) => part.facts(scope, idOf(current, owner))),
      ]),
    reconcile,
  };
}

interface SettingsDescription<Fields extends Shape> extends Description<Fields> {
  /** As a plan shows it. */
  name: string;
  get: (scope: Scope) => Partial<Values<Fields>>;
  /** `settings` are the fields that differ. */
  change: (settings: Partial<Values<Fields>>, scope: ApplyScope) => unknown;
}

/** Fields of which a site has just one set. */
export function settingsSection<Fields extends Shape>(description: SettingsDescription<Fields>): Section {
  const { key, name, fields } = description;
  const valuesIn = (scope: Scope): Row => pick(description.get(scope), fields);
  return {
    key,
    schema: fieldsOf(allOptional(fields), description.help),
    exported: (scope) => {
      const values = valuesIn(scope);
      return Object.keys(values).length > 0 ? values : undefined;
    },
    facts: (scope) => [{ section: key, name, values: valuesIn(scope), implied: false }],
    async reconcile(pass, given, path) {
      const { action, scope } = pass;
      pass.claim(key, name, path);
      const current = valuesIn(scope);
      const changes = differing(pick<Partial<Values<Fields>>>(given as Row, fields), current);
      if (action !== 'change' || Object.keys(changes).length === 0) return;
      const work = async (): Promise<boolean> => {
        await description.change(changes, scope);
        return !isDeepStrictEqual(valuesIn(scope), current);
      };
      await pass.attempt({ name, path, values: changes, work });
    },
  };
}
