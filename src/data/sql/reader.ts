import { ChangeError } from '../../base/error';
import type { QualifiedName } from '../../base/names';
import { MAXIMUM_NESTING } from '../../cl/syntax';
import { Cursor } from '../../sql/cursor';
import type { Token } from '../../sql/tokens';
import type { DataType } from '../types';

const SQL_HINT = 'See what the data store takes: chgctl help sql';

export function badSql(message: string, hint = SQL_HINT): ChangeError {
  return new ChangeError('badSql', message, hint);
}

/** For what may well be sound Db2, but is beyond the data store. A file that has it is verified, not created. */
export function hostOnly(message: string): ChangeError {
  return new ChangeError('hostOnly', message, SQL_HINT);
}

/** A cursor that insists on what it reads. */
export class Reader extends Cursor {
  constructor(tokens: readonly Token[]) {
    super(tokens);
    let depth = 0;
    for (const { kind, text, line, unclosed } of tokens) {
      if (unclosed) throw badSql(`The quote on line ${line} is never closed.`);
      if (kind === 'symbol') depth += text === '(' ? 1 : text === ')' ? -1 : 0;
      if (depth < 0) throw badSql(`The parenthesis on line ${line} closes nothing.`);
      if (depth > MAXIMUM_NESTING) throw badSql(`Parentheses are nested more than ${MAXIMUM_NESTING} deep.`);
    }
    if (depth > 0) throw badSql(`A parenthesis in the statement on line ${tokens[0]?.line} is never closed.`);
  }

  unexpected(wanted: string): ChangeError {
    const found = this.peek();
    return hostOnly(
      `The data store expects ${wanted} on line ${this.line}, and finds ${found ? found.text : 'the end of the statement'}.`,
    );
  }

  expect(...keywords: string[]): void {
    if (!this.accept(...keywords)) throw this.unexpected(keywords.join(' '));
  }

  expectEnd(): void {
    if (!this.done) throw this.unexpected('the end of the statement');
  }

  name(): string {
    const name = this.identifier();
    if (name === undefined) throw this.unexpected('a name');
    return name;
  }

  file(): QualifiedName {
    const file = this.qualifiedName();
    if (!file) throw this.unexpected("a file's name");
    return file;
  }

  integer(): number {
    const sign = this.accept('-') ? -1 : 1;
    if (!/^\d+$/.test(this.peek()?.kind === 'number' ? (this.peek()?.text ?? '') : ''))
      throw this.unexpected('a whole number');
    return sign * Number(this.next()?.text);
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  enclosed<Content>(content: () => Content): Content {
    this.expect('(');
    const read = content();
    this.expect(')');
    return read;
  }

  names(): string[] {
    return this.enclosed(() => this.list(() => this.name()));
  }

  dataType(): DataType {
    const name = this.keyword();
    const plain = plainTypes[name];
    const sized = sizedTypes[name];
    if (!plain && !sized) throw this.unexpected('a data type that it knows');
    this.next();
    const varying = this.accept('VARYING') || this.accept('LARGE', 'OBJECT');
    this.accept('PRECISION');
    const [length, scale = 0] = this.sees('(') ? this.enclosed(() => this.list(() => this.size())) : [];
    if (this.accept('FOR', 'BIT', 'DATA')) return { kind: 'binary', length };
    if (plain) return plain;
    if (sized !== 'decimal')
      return { kind: varying ? 'varchar' : (sized ?? 'char'), length: length ?? (/LOB$/.test(name) ? 2 ** 20 : 1) };
    if ((length ?? 5) > 63 || scale > (length ?? 5))
      throw badSql(`${name}(${length},${scale}) on line ${this.line} is not a possible size.`);
    return { kind: 'decimal', length: length ?? 5, scale };
  }

  private size(): number {
    const size = this.integer();
    return size * { K: 2 ** 10, M: 2 ** 20, G: 2 ** 30, '': 1 }[this.oneOf('K', 'M', 'G') ?? ''];
  }
}

const plainTypes: Record<string, DataType | undefined> = {
  SMALLINT: { kind: 'integer', length: 16 },
  INT: { kind: 'integer', length: 32 },
  INTEGER: { kind: 'integer', length: 32 },
  BIGINT: { kind: 'integer', length: 64 },
  REAL: { kind: 'float' },
  FLOAT: { kind: 'float' },
  DOUBLE: { kind: 'float' },
  DECFLOAT: { kind: 'decimal' },
  DATE: { kind: 'date' },
  TIME: { kind: 'time' },
  TIMESTAMP: { kind: 'timestamp' },
};

const sizedTypes: Record<string, DataType['kind'] | undefined> = {
  CHAR: 'char',
  CHARACTER: 'char',
  GRAPHIC: 'char',
  NCHAR: 'char',
  VARCHAR: 'varchar',
  VARGRAPHIC: 'varchar',
  NVARCHAR: 'varchar',
  CLOB: 'varchar',
  DBCLOB: 'varchar',
  NCLOB: 'varchar',
  BINARY: 'binary',
  VARBINARY: 'binary',
  BLOB: 'binary',
  DEC: 'decimal',
  DECIMAL: 'decimal',
  NUMERIC: 'decimal',
  NUM: 'decimal',
};
