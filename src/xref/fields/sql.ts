import { remember } from '../../base/collections';
import type { Member } from '../../library/members';
import { Cursor } from '../../sql/cursor';
import { readCreation, readRename, splitSql, type Creation } from '../../sql/statements';
import { tokenize, type Token } from '../../sql/tokens';
import { inherit, type Field, type Tracing } from './model';
import {
  atCommas,
  dottedAt,
  groupOf,
  keywordOf,
  nameOf,
  partsOf,
  Queries,
  tableAt,
  type Part,
  type Scope,
} from './sql-queries';

const constraints = new Set(['CONSTRAINT', 'PRIMARY', 'UNIQUE', 'FOREIGN', 'CHECK', 'PERIOD']);
const LONGEST_SYSTEM_NAME = 10;

const scopeOver = (fields: readonly Field[]): Scope => ({ sources: [{ names: fields[0]?.owners ?? [], fields }] });
const indexOf = (parts: readonly Part[], word: string): number => parts.findIndex((part) => keywordOf(part) === word);

/** Reports the columns that SQL names, and adds to `fields` those of the tables, views and indexes that it creates. */
export function traceSql(tokens: readonly Token[], member: Member, tracing: Tracing, fields: Field[] = []): void {
  const script = new Script(new Queries(member, tracing), fields);
  for (const statement of splitSql(tokens)) script.read(statement);
}

/** The tokens of embedded SQL, where blanks may stand between a host variable and its colon. */
export function embeddedTokens(text: string, line: number): Token[] {
  return tokenize(text, line).flatMap((token, at, all): Token[] => {
    if (keywordOf(token) === ':') return [];
    return token.kind === 'word' && keywordOf(all[at - 1]) === ':'
      ? [{ ...token, kind: 'variable', text: `:${token.text}` }]
      : [token];
  });
}

/** The host variables of a statement, each as its names: `:ORDER.QTY` has two. */
export function hostVariables(tokens: readonly Token[]): { names: string[]; line: number }[] {
  return tokens.flatMap(({ kind, text, line }, at) => {
    if (kind !== 'variable') return [];
    const qualified = keywordOf(tokens[at + 1]) === '.' ? dottedAt(tokens, at + 2).names : [];
    return [{ names: [text.slice(1), ...qualified.map((name) => name.text)], line }];
  });
}

class Script {
  /** The old and new rows of the trigger whose body is being read. */
  private rows: Scope | undefined;
  private readonly names = new Map<string, string[]>();

  constructor(
    private readonly queries: Queries,
    private readonly fields: Field[],
  ) {}

  read(tokens: Token[]): void {
    const cursor = new Cursor(tokens);
    const creation = readCreation(cursor);
    const parts = partsOf(tokens.slice(creation ? cursor.position : 0));
    const [verb, subject] = [keywordOf(parts[0]), keywordOf(parts[1])];
    if (creation) this.create(creation, parts);
    else if (verb === 'RENAME') {
      const [old = '', ...others] = readRename(new Cursor(tokens));
      this.names.get(old)?.push(...others);
    } else if (verb === 'ALTER' && subject === 'TABLE') this.alter(parts);
    else if ((verb === 'LABEL' || verb === 'COMMENT') && subject === 'ON') this.label(parts);
    else if (verb === 'DECLARE' && keywordOf(parts.at(-2)) === 'TABLE') this.listed(parts, 1);
    else this.queries.statement(parts, this.rows);
  }

  private create({ kind, name, systemName }: Creation, parts: Part[]): void {
    const owners = systemName === undefined ? [name] : [name, systemName];
    this.names.set(name, owners);
    this.rows = undefined;
    if (kind === 'TABLE' || kind === 'VIEW') this.table(parts, owners);
    else if (kind === 'TRIGGER') this.trigger(parts);
    else if (kind === 'INDEX' || kind === 'ALIAS') {
      const { fields, end } = this.copy(parts, indexOf(parts, kind === 'INDEX' ? 'ON' : 'FOR') + 1, owners, kind);
      if (kind === 'INDEX') this.queries.expression(parts.slice(end), scopeOver(fields));
    } else this.queries.statement(parts);
  }

  /** Takes every column of the table that is named here. */
  private copy(parts: Part[], at: number, owners: string[], how: string): { fields: readonly Field[]; end: number } {
    const { table, end } = tableAt(parts, at);
    const fields = [...this.queries.fieldsOf(table)];
    for (const each of fields) {
      const field = inherit(each, owners, how, '');
      this.fields.push(field);
      this.queries.report({ text: each.alias ?? each.name, line: nameOf(parts[at])?.line ?? 1 }, field, 'inherits');
    }
    return { fields, end };
  }

  private table(parts: Part[], owners: string[]): void {
    const list = groupOf(parts[0]);
    const start = this.fields.length;
    if (keywordOf(parts[list ? 1 : 0]) === 'AS') {
      const fields = this.queries.statement(parts.slice(list ? 2 : 1), undefined, owners);
      if (list) this.queries.rename(fields, list);
      this.fields.push(...fields);
    } else {
      const items = list ? atCommas(list) : [parts];
      for (const item of items) {
        if (keywordOf(item[0]) === 'LIKE') this.copy(item, 1, owners, 'LIKE');
        else this.column(item, owners);
      }
      for (const item of items) this.constraints(item, this.fields.slice(start));
    }
    giveSystemNames(this.fields.slice(start));
  }

  private column(item: Part[], owners: readonly string[]): void {
    const long = nameOf(item[0]);
    if (!long || constraints.has(keywordOf(long))) return;
    const short = keywordOf(item[1]) === 'FOR' ? nameOf(item[keywordOf(item[2]) === 'COLUMN' ? 3 : 2]) : undefined;
    const field: Field = { owners, format: '', name: (short ?? long).text, alias: short && long.text, origins: [] };
    this.fields.push(field);
    this.queries.report(long, field, 'defines');
  }

  /** The names in parentheses are the table's own columns, except in the list after REFERENCES. */
  private constraints(parts: Part[], own: readonly Field[]): void {
    for (let at = 0; at < parts.length; at++) {
      let fields = own;
      if (keywordOf(parts[at]) === 'REFERENCES') {
        const { table, end } = tableAt(parts, at + 1);
        [fields, at] = [this.queries.fieldsOf(table), end];
      }
      this.queries.expression(groupOf(parts[at]) ?? [], scopeOver(fields));
    }
  }

  private alter(parts: Part[]): void {
    const { table, end } = tableAt(parts, 2);
    const own = this.queries.fieldsOf(table);
    for (let at = end; at < parts.length; at++) {
      const action = keywordOf(parts[at]);
      const start = at + (keywordOf(parts[at + 1]) === 'COLUMN' ? 2 : 1);
      const owners = this.names.get(table.name);
      if (action === 'ADD' && owners) this.column(parts.slice(start, start + 4), owners);
      else if (['ADD', 'ALTER', 'DROP'].includes(action))
        this.queries.expression(parts.slice(start, start + 1), scopeOver(own));
    }
    this.constraints(parts.slice(end), own);
  }

  private label(parts: Part[]): void {
    const start = keywordOf(parts[2]) === 'COLUMN' ? 3 : 2;
    const { names, end } = dottedAt(parts, start, ['.', '/']);
    if (groupOf(parts[end])) this.listed(parts, start);
    else if (start === 3) {
      const fields = this.queries.fieldsOf({ name: names.at(-2)?.text ?? '', library: names.at(-3)?.text });
      this.queries.expression(names.slice(-1), scopeOver(fields));
    }
  }

  /** A table's name, and later a list whose items each begin with a column. */
  private listed(parts: Part[], at: number): void {
    const scope = scopeOver(this.queries.fieldsOf(tableAt(parts, at).table));
    for (const item of atCommas(groupOf(parts.at(-1)) ?? [])) this.queries.expression(item.slice(0, 1), scope);
  }

  private trigger(parts: Part[]): void {
    const on = indexOf(parts, 'ON');
    const { table, end } = tableAt(parts, on + 1);
    const fields = this.queries.fieldsOf(table);
    const of = indexOf(parts.slice(0, on), 'OF');
    if (of >= 0) this.queries.expression(parts.slice(of + 1, on), scopeOver(fields));
    const body = parts.slice(end);
    const clause = keywordOf(body[0]) === 'REFERENCING' ? body.slice(1, 17) : [];
    const last = clause.findIndex((part) => ['FOR', 'MODE', 'WHEN', 'BEGIN', 'SET'].includes(keywordOf(part)));
    const names = clause.slice(0, last < 0 ? undefined : last).flatMap((part) => nameOf(part)?.text ?? []);
    this.rows = {
      sources: [{ names, fields, byNameOnly: true }],
      tables: new Map(names.map((name) => [name, fields])),
    };
    this.queries.statement(body, this.rows);
  }
}

/** Db2 shortens a long name that has no FOR COLUMN to its first five characters and a serial number. */
function giveSystemNames(fields: readonly Field[]): void {
  const taken = new Map<string, Field[]>();
  for (const field of fields.filter(({ name }) => name.length > LONGEST_SYSTEM_NAME)) {
    const stem = field.name.slice(0, 5);
    const serial = remember(taken, stem, () => []).push(field);
    [field.alias, field.name] = [field.name, stem + String(serial).padStart(5, '0')];
  }
}
