import type { QualifiedName } from '../base/names';
import { Cursor } from './cursor';
import type { Token } from './tokens';

const kinds = [
  'TABLE',
  'VIEW',
  'INDEX',
  'ALIAS',
  'TRIGGER',
  'PROCEDURE',
  'FUNCTION',
  'SEQUENCE',
  'VARIABLE',
  'TYPE',
] as const;
const modifiers = ['OR', 'REPLACE', 'UNIQUE', 'WHERE', 'NOT', 'NULL', 'ENCODED', 'VECTOR', 'RECURSIVE', 'DISTINCT'];

export interface Creation extends QualifiedName {
  kind: (typeof kinds)[number];
  unique: boolean;
  systemName?: string;
}

/** Splits at semicolons. The body of a routine falls into several statements, which suits every reader here. */
export function splitSql(tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [[]];
  for (const token of tokens) {
    if (token.kind === 'symbol' && token.text === ';') statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements.filter((statement) => statement.length > 0);
}

/** Reads `CREATE ... kind name [FOR SYSTEM NAME name]`, and leaves the cursor after it. */
export function readCreation(cursor: Cursor): Creation | undefined {
  if (!cursor.accept('CREATE')) return undefined;
  let unique = false;
  for (let modifier; (modifier = cursor.oneOf(...modifiers));) unique ||= modifier === 'UNIQUE';
  const kind = cursor.oneOf(...kinds);
  cursor.accept('IF', 'NOT', 'EXISTS');
  const named = kind && cursor.qualifiedName();
  if (!kind || !named) return undefined;
  return {
    ...named,
    kind,
    unique,
    systemName: cursor.accept('FOR', 'SYSTEM', 'NAME') ? cursor.identifier() : undefined,
  };
}

/** Reads `RENAME [TABLE] old TO [new] [FOR] [SYSTEM NAME name]`: the old name, then the new ones. */
export function readRename(cursor: Cursor): string[] {
  if (!cursor.accept('RENAME')) return [];
  cursor.oneOf('TABLE', 'INDEX');
  const names = [cursor.qualifiedName()?.name];
  while (!cursor.done) {
    if (!cursor.oneOf('TO', 'FOR') && !cursor.accept('SYSTEM', 'NAME')) names.push(cursor.next()?.text);
  }
  return names.filter((name) => name !== undefined);
}

export function creationsIn(statements: readonly Token[][]): Creation[] {
  return statements.flatMap((statement) => readCreation(new Cursor(statement)) ?? []);
}
