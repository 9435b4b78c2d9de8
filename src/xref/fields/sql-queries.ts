import type { QualifiedName } from '../../base/names';
import type { Member } from '../../library/members';
import type { Token } from '../../sql/tokens';
import { inherit, isNamed, type Field, type Mention, type Tracing } from './model';

/** A token, or what a pair of parentheses holds. */
export type Part = Token | Part[];

/** The tables that a name may belong to, innermost first. */
export interface Scope {
  /** A trigger's rows can only be reached by name. */
  sources: { names: readonly string[]; fields: readonly Field[]; byNameOnly?: boolean }[];
  /** Common table expressions. */
  tables?: Map<string, readonly Field[]>;
  outer?: Scope;
}

const DEEPEST = 200;

export function partsOf(tokens: readonly Token[]): Part[] {
  const top: Part[] = [];
  const open = [top];
  for (const token of tokens) {
    const symbol = token.kind === 'symbol' ? token.text : '';
    if (symbol === '(' && open.length <= DEEPEST) {
      const group: Part[] = [];
      open.at(-1)?.push(group);
      open.push(group);
    } else if (symbol === ')' && open.length > 1) open.pop();
    else open.at(-1)?.push(token);
  }
  return top;
}

export function keywordOf(part: Part | undefined): string {
  return part && !Array.isArray(part) && (part.kind === 'word' || part.kind === 'symbol') ? part.text : '';
}

export function nameOf(part: Part | undefined): Token | undefined {
  return part && !Array.isArray(part) && (part.kind === 'word' || part.kind === 'quoted') ? part : undefined;
}

export function groupOf(part: Part | undefined): Part[] | undefined {
  return Array.isArray(part) ? part : undefined;
}

export function atCommas(parts: readonly Part[]): Part[][] {
  const items: Part[][] = [[]];
  for (const part of parts) {
    if (keywordOf(part) === ',') items.push([]);
    else items.at(-1)?.push(part);
  }
  return items;
}

/** Reads `A`, `A.B` and so on. Only in a table's name does a slash qualify too. */
export function dottedAt(parts: readonly Part[], start: number, marks = ['.']): { names: Token[]; end: number } {
  const names: Token[] = [];
  let end = start;
  for (
    let name = nameOf(parts[end]);
    name;
    name = marks.includes(keywordOf(parts[end])) ? nameOf(parts[end + 1]) : undefined
  ) {
    end += names.length === 0 ? 1 : 2;
    names.push(name);
  }
  return { names, end };
}

export function tableAt(parts: readonly Part[], start: number): { table: QualifiedName; end: number } {
  const { names, end } = dottedAt(parts, keywordOf(parts[start]) === '*' ? start + 1 : start, ['.', '/']);
  return { table: { name: names.at(-1)?.text ?? '', library: names.at(-2)?.text }, end };
}

const verbs = new Set(['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'MERGE']);
const afterTables = new Set(
  'WHERE GROUP ORDER HAVING FETCH LIMIT OFFSET FOR WITH SET VALUES WHEN UNION EXCEPT INTERSECT OPTIMIZE CONNECT START RCDFMT OVERRIDING SKIP DO'.split(
    ' ',
  ),
);
const joining = new Set('JOIN INNER LEFT RIGHT FULL CROSS EXCEPTION OUTER ON USING'.split(' '));
/** What follows these is a new name, a label, a cursor or a register. */
const beforeOtherNames = new Set(['AS', 'CURRENT', 'DECLARE', 'RCDFMT']);

function isQuery(parts: readonly Part[]): boolean {
  const first = groupOf(parts[0]);
  return first ? isQuery(first) : ['SELECT', 'WITH'].includes(keywordOf(parts[0]));
}

/** Works out which table each column name of a statement belongs to. */
export class Queries {
  constructor(
    private readonly member: Member,
    private readonly tracing: Tracing,
  ) {}

  fieldsOf(table: QualifiedName, scope?: Scope): readonly Field[] {
    for (let each = scope; each && table.library === undefined; each = each.outer) {
      const fields = each.tables?.get(table.name);
      if (fields) return fields;
    }
    return this.tracing.fieldsOf(table, this.member);
  }

  report({ text, line }: Pick<Token, 'text' | 'line'>, field: Field, kind: Mention['kind'] = 'names'): void {
    this.tracing.report({ member: this.member, line, name: text, field, kind });
  }

  /** Reports the columns that a statement names, and returns those of its result. */
  statement(parts: readonly Part[], outer?: Scope, owners: readonly string[] = []): Field[] {
    const scope: Scope = { sources: [], tables: new Map(), outer };
    const blocks: Part[][] = [[]];
    for (let at = 0; at < parts.length; at++) {
      const part = parts[at] ?? [];
      const [word, before] = [keywordOf(part), keywordOf(parts[at - 1])];
      const common = ['WITH', 'RECURSIVE', ','].includes(before) ? this.commonTable(parts, at, scope) : undefined;
      const merging = keywordOf(blocks.at(-1)?.[0]) === 'MERGE';
      if (common !== undefined) at = common;
      else if (verbs.has(word) && !merging && !(word !== 'SELECT' && ['FOR', 'ON'].includes(before)))
        blocks.push([part]);
      else blocks.at(-1)?.push(part);
    }
    const [first = [], ...others] = blocks
      .map((block) => this.block(block, scope, owners))
      .filter((each) => each.length > 0);
    // The branches of a union fill the same columns.
    for (const other of others) first.forEach((field, at) => field.origins.push(...(other[at]?.origins ?? [])));
    return first;
  }

  /** Reports the column names in an expression, and returns their fields. */
  expression(parts: readonly Part[], scope: Scope): Field[] {
    const found: Field[] = [];
    for (let at = 0; at < parts.length; at++) {
      const group = groupOf(parts[at]);
      const before = keywordOf(parts[at - 1]);
      if (group && !isQuery(group)) found.push(...this.expression(group, scope));
      else if (group) {
        // EXISTS looks at no column of its result.
        const starless = before === 'EXISTS' && keywordOf(group[1]) === '*' ? group.toSpliced(1, 1) : group;
        found.push(...this.statement(starless, scope));
      }
      const { names, end } = dottedAt(parts, at);
      const last = names.at(-1);
      if (!last) continue;
      at = end - 1;
      if (before === '.' || beforeOtherNames.has(before) || groupOf(parts[end])) continue;
      for (const field of this.resolve(last.text, names.at(-2)?.text, scope)) {
        this.report(last, field);
        found.push(field);
      }
    }
    return found;
  }

  /** Gives a query's columns the names that a list in parentheses has for them. */
  rename(fields: Field[], list: readonly Part[]): void {
    atCommas(list).forEach((item, at) => {
      const [field, long, short] = [fields[at], nameOf(item[0]), nameOf(item.at(-1))];
      if (!field || !long || !short) return;
      [field.name, field.alias] = [short.text, long === short ? undefined : long.text];
      this.report(long, field, 'defines');
    });
  }

  private resolve(name: string, qualifier: string | undefined, innermost: Scope): Field[] {
    for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
      const sources = scope.sources.filter(({ names, byNameOnly }) =>
        qualifier === undefined ? !byNameOnly : names.includes(qualifier),
      );
      const fields = sources.flatMap((source) => source.fields.filter((field) => isNamed(field, name)));
      if (fields.length > 0 || (qualifier !== undefined && sources.length > 0)) return fields;
    }
    return [];
  }

  /** Reads `NAME [(columns)] AS (query)`, and returns where it ends. */
  private commonTable(parts: readonly Part[], at: number, scope: Scope): number | undefined {
    const [name, list] = [nameOf(parts[at]), groupOf(parts[at + 1])];
    const end = at + (list ? 3 : 2);
    const query = groupOf(parts[end]);
    if (!name || !query || keywordOf(parts[end - 1]) !== 'AS') return undefined;
    const fields = this.statement(query, scope, [name.text]);
    if (list) this.rename(fields, list);
    scope.tables?.set(name.text, fields);
    return end;
  }

  private block(parts: readonly Part[], outer: Scope, owners: readonly string[]): Field[] {
    const verb = keywordOf(parts[0]);
    const scope: Scope = { sources: [], outer };
    const whole = groupOf(parts[0]);
    if (whole && isQuery(whole)) {
      this.expression(parts.slice(1), scope);
      return this.statement(whole, outer, owners);
    }
    const rest = verbs.has(verb) ? this.takeTables(parts, scope) : parts;
    if (verb !== 'SELECT') {
      this.expression(rest, scope);
      return [];
    }
    const stop = (...words: string[]): number => {
      const at = rest.findIndex((part) => words.includes(keywordOf(part)));
      return at < 0 ? rest.length : at;
    };
    const list = rest.slice(['DISTINCT', 'ALL'].includes(keywordOf(rest[1])) ? 2 : 1, stop('INTO', 'FROM'));
    const columns = atCommas(list).flatMap((item) => this.selected(item, scope, owners));
    this.expression(rest.slice(stop('FROM')), scope);
    return columns;
  }

  /** Puts a block's tables in its scope, and returns all else that it holds. */
  private takeTables(parts: readonly Part[], scope: Scope): Part[] {
    const verb = keywordOf(parts[0]);
    const rest: Part[] = [];
    let listing = false;
    for (let at = 0; at < parts.length; at++) {
      const word = keywordOf(parts[at]);
      rest.push(parts[at] ?? []);
      if (word === 'FROM' && (at < 2 || keywordOf(parts[at - 1]) !== 'DISTINCT')) listing = true;
      else if (afterTables.has(word)) listing = false;
      const target = at === 0 ? verb === 'UPDATE' : at === 1 && word === 'INTO';
      const listed = listing && ['FROM', 'JOIN', ','].includes(word);
      if (target || listed || (verb === 'MERGE' && word === 'USING')) at = this.source(parts, at + 1, scope, rest) - 1;
    }
    return rest;
  }

  private source(parts: readonly Part[], start: number, scope: Scope, rest: Part[]): number {
    const lateral = ['TABLE', 'LATERAL'].includes(keywordOf(parts[start])) && groupOf(parts[start + 1]);
    const group = lateral || groupOf(parts[start]);
    const { table, end } = group ? { table: { name: '' }, end: start + (lateral ? 2 : 1) } : tableAt(parts, start);
    let at = keywordOf(parts[end]) === 'AS' ? end + 1 : end;
    const word = keywordOf(parts[at]);
    const correlation = afterTables.has(word) || joining.has(word) ? undefined : nameOf(parts[at])?.text;
    if (correlation !== undefined) at++;
    let fields: readonly Field[] = [];
    if (!group) fields = this.fieldsOf(table, scope);
    else if (isQuery(group)) fields = this.statement(group, lateral ? scope : scope.outer, [correlation ?? 'query']);
    else if (lateral) rest.push(group);
    else rest.push(this.takeTables([{ kind: 'word', text: 'FROM', line: 0 }, ...group], scope));
    const list = correlation === undefined ? undefined : groupOf(parts[at]);
    if (list && correlation !== undefined) {
      const renamed = fields.map((field) => inherit(field, [correlation], 'SELECT'));
      this.rename(renamed, list);
      [fields, at] = [renamed, at + 1];
    }
    const names = correlation === undefined ? [table.name, ...(fields[0]?.owners ?? [])] : [correlation];
    scope.sources.push({ names, fields });
    return at;
  }

  private selected(item: readonly Part[], scope: Scope, owners: readonly string[]): Field[] {
    const last = item.at(-1);
    if (last && !Array.isArray(last) && keywordOf(last) === '*') {
      const qualifier = nameOf(item.at(-3))?.text;
      const sources = scope.sources.filter(({ names }) => qualifier === undefined || names.includes(qualifier));
      const fields = sources.flatMap((source) => source.fields);
      for (const field of fields) this.report(last, field, 'inherits');
      return fields.map((field) => inherit(field, owners, 'SELECT *', ''));
    }
    const name = nameOf(last);
    const before = item.at(-2);
    const afterOperand = Array.isArray(before) || (before !== undefined && before.kind !== 'symbol');
    const renamed = name && afterOperand && name.text !== 'END' && keywordOf(before) !== 'CONCAT';
    const used = this.expression(renamed ? item.slice(0, -1) : item, scope);
    const same = !renamed && dottedAt(item, 0).end === item.length ? used[0] : undefined;
    const origins = used.map((field) => ({ field, how: 'SELECT' }));
    const field: Field = { owners, format: '', name: same?.name ?? name?.text ?? '', alias: same?.alias, origins };
    if (name && owners.length > 0) this.report(name, field, renamed ? 'defines' : 'names');
    return [field];
  }
}
