import { isDeepStrictEqual } from 'node:util';
import type * as z from 'zod/mini';
import type { Site } from '../site/site';
import { optional } from './fields';

export type Row = Record<string, unknown>;
/** The way from the top of a file to one of its values. */
export type Path = readonly (string | number)[];

export type Shape = Record<string, z.ZodMiniType>;
export type Values<Fields extends Shape> = { [Field in keyof Fields]: z.output<Fields[Field]> };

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
  /** All of it will be taken back, and is only to show how the site differs. */
  comparing: boolean;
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

/** The entry that a list is part of, such as a level's application, with the identity of those around it. */
export interface Parent {
  entry: Row;
  /** The same, as the site has it now. */
  reread(): Row;
}

/** One key of a file, and all that is needed to export, check and apply what is under it. */
export interface Section {
  key: string;
  schema: z.ZodMiniType;
  /** Undefined leaves the key out. */
  exported(scope: Scope, owner: Row): unknown;
  facts(scope: Scope, owner: Row): Fact[];
  reconcile(pass: Pass, given: unknown, path: Path, parent: Parent): Promise<void>;
}

export interface Description<Fields extends Shape> {
  key: string;
  help: string;
  fields: Fields;
}

/** The row's values for these fields, in their order. */
export function pick<Picked = Row>(row: object, fields: Shape): Picked {
  const entries = Object.keys(fields).map((field) => [field, (row as Row)[field]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Picked;
}

export function differing<Picked extends object>(given: Picked, current: object): Picked {
  const entries = Object.entries(given).filter(([field, value]) => !isDeepStrictEqual(value, (current as Row)[field]));
  return Object.fromEntries(entries) as Picked;
}

export function allOptional(fields: Shape): Shape {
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
  parent: Parent = { entry: {}, reread: () => ({}) },
): Promise<void> {
  for (const section of pass.action === 'remove' ? sections.toReversed() : sections)
    if (given[section.key] !== undefined)
      await section.reconcile(pass, given[section.key], [...path, section.key], parent);
}
