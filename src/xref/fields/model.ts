import type { QualifiedName } from '../../base/names';
import type { Member } from '../../library/members';

/** A field of a record format, or a column of a table, view or query. */
export interface Field {
  /** The file, table or query that has it, by each of its names. */
  owners: readonly string[];
  /** Empty for SQL, which has one format. */
  format: string;
  /** The system name. */
  name: string;
  /** The DDS alias, or the long SQL name. */
  alias?: string;
  /** The fields that it takes its definition or value from, each with the keyword that says so. */
  origins: { field: Field; how: string }[];
}

/** A line that uses a field. */
export interface Mention {
  member: Member;
  line: number;
  /** In upper case. */
  name: string;
  field: Field;
  kind: 'defines' | 'inherits' | 'names';
  /** How the program came by that name, if it is not simply the field's own. */
  how?: string;
}

/** What a language's reader may ask of the libraries, and where it reports. */
export interface Tracing {
  linesOf(member: Member): readonly string[];
  /** Every field of the file that a name means to this member. */
  fieldsOf(file: QualifiedName, from: Member): readonly Field[];
  /** Only those that come from the field being traced. A file that cannot have any is not read. */
  tracedIn(file: QualifiedName, from: Member): readonly Field[];
  /** The items of a member, with those of its copy members in their places. */
  expand<Item extends { line: number }>(member: Member, read: (member: Member) => readonly Item[]): Item[];
  report(mention: Mention): void;
}

export function isNamed(field: Field, name: string): boolean {
  return field.name === name || field.alias === name;
}

/** People know a column by its long name, and a DDS field by its short one. */
export function usualName({ format, name, alias }: Field): string {
  return format === '' ? (alias ?? name) : name;
}

/** The same field, as another file or query has it. */
export function inherit(field: Field, owners: readonly string[], how: string, format = field.format): Field {
  return { owners, format, name: field.name, alias: field.alias, origins: [{ field, how }] };
}
