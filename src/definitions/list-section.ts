import { isDeepStrictEqual } from 'node:util';
import { ChangeError } from '../base/error';
import { fieldsOf, listOf } from './fields';
import {
  allOptional,
  differing,
  exportSections,
  pick,
  reconcileSections,
  shapeOf,
  type ApplyScope,
  type Description,
  type Parent,
  type Pass,
  type Path,
  type Row,
  type Scope,
  type Section,
  type Shape,
  type Values,
} from './section';

/** `Owner` is the entry that the list is part of, such as a level's application. */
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
  /** Such an entry reaches outside the site, so a copy into another environment leaves it out. */
  notCopied?: (current: NoInfer<Current>) => boolean;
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
  /** Without it, the site has an entry for every identity that the schema allows. */
  add?: (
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

/** A list of entries, each added, changed and removed by the functions that the single commands call. */
export function listSection<
  Identity extends Shape,
  Fields extends Shape,
  Current extends Given<Identity, Fields>,
  Needed extends keyof Values<Fields> = never,
  Owner = unknown,
>(description: ListDescription<Identity, Fields, Needed, Owner, Current>): Section {
  const { key, identity, fields, needed = [], parts = [], notCopied } = description;
  const { nameOf, implied, add, change, remove } = description;
  type Id = Values<Identity> & Owner & Row;
  type Settings = Parameters<NonNullable<typeof add>>[1];
  const idOf = (entry: object, owner: Row): Id => ({ ...owner, ...pick(entry, identity) });
  const byName = (scope: Scope, owner: Row): Map<string, Current> =>
    new Map(description.list(scope, owner as Owner).map((entry) => [nameOf(idOf(entry, owner)), entry]));

  async function create(id: Id, settings: Settings, scope: ApplyScope): Promise<boolean> {
    const missing = needed.find((field) => settings[field] === undefined);
    if (missing !== undefined)
      throw new ChangeError('badDefinition', `It is new, so it needs ${String(missing)}.`, 'Add that field.');
    await add?.(id, settings, scope);
    return add !== undefined;
  }

  async function reconcile(pass: Pass, entries: unknown, path: Path, parent: Parent): Promise<void> {
    const { action, scope } = pass;
    const existing = byName(scope, parent.entry);
    for (const [index, entry] of (entries as Given<Identity, Fields>[]).entries()) {
      const given = description.fromFile?.(entry, scope) ?? entry;
      const [id, settings] = [idOf(given, parent.entry), pick<Settings>(given, fields)];
      const step = { name: nameOf(id), path: [...path, index], values: { ...pick(given, identity), ...settings } };
      const reread = (): Row => ({ ...id, ...byName(scope, parent.reread()).get(step.name) });
      pass.claim(key, step.name, step.path);
      const current = existing.get(step.name);
      existing.delete(step.name);
      if (!current) {
        const added = action === 'add' && (await pass.attempt({ ...step, work: () => create(id, settings, scope) }));
        if (!added) continue;
      } else if (action === 'change' && change) {
        const values = differing(settings, current);
        // The site may keep a value in another form than the file's, so only reading it back tells a real change.
        const work = async (): Promise<boolean> => {
          await change(id, values, scope, { current, given: settings });
          return !isDeepStrictEqual(pick(reread(), fields), pick(current, fields));
        };
        if (Object.keys(values).length > 0) await pass.attempt({ ...step, values, work });
      }
      if (parts.length > 0)
        await reconcileSections(parts, pass, entry, step.path, {
          entry: current ? { ...id, ...current } : reread(),
          reread,
        });
    }
    if (action === 'remove') await removeAll(pass, existing, path, parent.entry as Owner);
  }

  async function removeAll(pass: Pass, unlisted: Map<string, Current>, path: Path, owner: Owner): Promise<void> {
    for (const [name, current] of [...unlisted].reverse()) {
      if (!remove || implied?.(current, pass.scope) || description.permanent?.(current)) continue;
      const work = async (): Promise<boolean> => {
        await remove({ ...owner, ...current }, pass.scope);
        return true;
      };
      await pass.attempt({ name, path, values: {}, work });
    }
  }

  return {
    key,
    schema: listOf(fieldsOf({ ...identity, ...allOptional(fields), ...shapeOf(parts) }), description.help),
    exported: (scope, owner) =>
      [...byName(scope, owner).values()]
        .filter((current) => !implied?.(current, scope) && !(scope.forCopy && notCopied?.(current)))
        .map((current) => ({
          ...pick({ ...current, ...description.toFile?.(current, scope) }, { ...identity, ...fields }),
          ...exportSections(parts, scope, { ...owner, ...current }),
        })),
    facts: (scope, owner) =>
      [...byName(scope, owner)].flatMap(([name, current]) => [
        {
          section: key,
          name,
          values: pick(current, fields),
          implied: implied?.(current, scope) ?? false,
          notCopied: notCopied?.(current),
        },
        ...parts.flatMap((part) => part.facts(scope, { ...owner, ...current })),
      ]),
    reconcile,
  };
}
