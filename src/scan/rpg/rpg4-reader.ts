import type { Directives } from './directives';
import { beginsData, columns, fileKeywords, FixedSql } from './fixed-columns';
import { FreeReader } from './free-reader';
import type { Declaration, RpgVisitor } from './visitor';

const definitionKinds: Record<string, Declaration['kind'] | undefined> = {
  DS: 'structure',
  S: 'standalone',
  C: 'constant',
  PR: 'prototype',
  PI: 'interface',
};
const extendedFactor =
  /^(EVAL|EVALR|EVAL-CORR|CALLP|IF|ELSEIF|DOW|DOU|WHEN|FOR|RETURN|ON-ERROR|SORTA|XML-INTO|XML-SAX|DATA-INTO|DATA-GEN)$/;

export function readRpg4(lines: readonly string[], directives: Directives, visitor: RpgVisitor): void {
  const allFree = /^\s*\*\*free\b/i.test(lines.find((text) => text.trim() !== '') ?? '');
  const free = new FreeReader(visitor);
  const fixed = new FixedReader(visitor);
  for (let index = 0; index < lines.length && !directives.ended; index++) {
    const text = lines[index] ?? '';
    const line = index + 1;
    if (beginsData(text) && (!allFree || !/^\*\*\s+\d/.test(text))) break;
    if (!allFree && text[6] === '*') continue;
    const code = allFree ? text : text.slice(6, 80);
    if (!allFree && !directives.skipping && fixed.sql.read(code, line)) {
      fixed.flush();
      continue;
    }
    const start = code.trimStart();
    if (start === '' && (allFree || text.length < 7 || !free.continuing)) continue;
    if (start.startsWith('/') && !free.continuing) {
      if (start.startsWith('//')) continue;
      // What is pending must be reported under the condition that it stands in.
      if (/^\/(copy|include|eof|free)/i.test(start)) fixed.flush();
      if (directives.read(start, line)) continue;
    }
    if (directives.skipping || (allFree && /^\*\*free/i.test(start))) continue;
    const form = allFree ? ' ' : (text[5] ?? ' ').toUpperCase();
    if ('HFDPCIO'.includes(form)) {
      free.flush();
      fixed.read(form, text, line);
    } else {
      fixed.flush();
      free.read(code, line);
    }
  }
  fixed.sql.flush();
  fixed.flush();
  free.flush();
}

/** Gathers fixed specifications with their continuation lines. */
class FixedReader {
  readonly sql: FixedSql;
  private pending: Declaration | undefined;
  private statement: { text: string; first: number; last: number } | undefined;
  /** The start of a name that was continued with `...`. */
  private longName = '';

  constructor(private readonly visitor: RpgVisitor) {
    this.sql = new FixedSql(visitor);
  }

  read(form: string, text: string, line: number): void {
    if (form === 'C') this.calculation(text, line);
    else if (form === 'H') {
      if (this.pending?.kind !== 'control') this.begin({ kind: 'control', name: '', keywords: '', line });
      this.continueKeywords(text.slice(6, 80));
    } else if (form === 'F' || form === 'D' || form === 'P') {
      const continuesName = form === 'F' ? null : /^\s*([^\s'()]+)\.\.\.\s*$/.exec(text.slice(6, 80));
      if (continuesName && columns(text, 7, 43)) this.longName += continuesName[1] ?? '';
      else if (columns(text, 7, 43) === '' && !this.longName) this.continueKeywords(text.slice(43, 80));
      else if (form === 'F') this.file(text, line);
      else this.definition(form, text, line);
    } else this.flush();
  }

  flush(): void {
    if (this.pending) this.visitor.declaration(this.pending);
    if (this.statement) this.visitor.statement(this.statement.text, this.statement.first);
    this.pending = this.statement = undefined;
  }

  private begin(declaration: Declaration): void {
    this.flush();
    this.pending = declaration;
  }

  private continueKeywords(text: string): void {
    if (this.pending) this.pending.keywords = joined(this.pending.keywords, text, ' ');
  }

  private file(text: string, line: number): void {
    const implied = fileKeywords(columns(text, 17, 17), columns(text, 20, 20), columns(text, 22, 22));
    this.begin({ kind: 'file', name: columns(text, 7, 16), keywords: implied + columns(text, 44, 80), line });
  }

  private definition(form: string, text: string, line: number): void {
    const name = this.longName + columns(text, 7, 21);
    const type = columns(text, 24, 25).toUpperCase();
    this.longName = '';
    if (form === 'P' && type !== 'B') return this.flush();
    const kind = form === 'P' ? 'procedure' : (definitionKinds[type] ?? 'subfield');
    const implied =
      kind === 'structure'
        ? `${/e/i.test(text[21] ?? '') ? 'EXT ' : ''}${/u/i.test(text[22] ?? '') ? 'DTAARA(*AUTO) ' : ''}`
        : '';
    this.begin({ kind, name, keywords: implied + columns(text, 44, 80), line });
  }

  private calculation(text: string, line: number): void {
    const written = columns(text, 26, 35);
    if (written === '') {
      if (!this.statement) return;
      this.statement.text = joined(this.statement.text, text.slice(35, 80), '\n'.repeat(line - this.statement.last));
      this.statement.last = line;
      return;
    }
    this.flush();
    const extender = written.indexOf('(');
    const opcode = (extender < 0 ? written : written.slice(0, extender).trimEnd()).toUpperCase();
    const conditioned = columns(text, 9, 11) !== '';
    if (extendedFactor.test(opcode)) {
      this.statement = { text: `${opcode} ${columns(text, 36, 80)}`, first: line, last: line };
      return;
    }
    this.visitor.calculation({
      opcode,
      factor1: columns(text, 12, 25),
      factor2: columns(text, 36, 49),
      result: columns(text, 50, 63),
      definesResult: columns(text, 64, 68) !== '',
      conditioned,
      line,
    });
  }
}

/** Adds a continuation line, which may go on with a name or a literal. */
function joined(before: string, more: string, separator: string): string {
  const tail = before.slice(-80);
  if (tail.endsWith('...')) return before.slice(0, -3) + more.trim();
  const inLiteral = /[+-]$/.test(tail) && (before.length > 4096 ? tail : before).split("'").length % 2 === 0;
  if (!inLiteral) return before + separator + more.trim();
  return before.slice(0, -1) + (tail.endsWith('+') ? more.trim() : more.trimEnd());
}
