import type { Declaration, RpgVisitor } from './visitor';

const declarationKinds = new Map<string, Declaration['kind']>([
  ['CTL-OPT', 'control'],
  ['DCL-F', 'file'],
  ['DCL-DS', 'structure'],
  ['DCL-S', 'standalone'],
  ['DCL-C', 'constant'],
  ['DCL-PR', 'prototype'],
  ['DCL-PI', 'interface'],
  ['DCL-PROC', 'procedure'],
  ['DCL-SUBF', 'subfield'],
  ['DCL-PARM', 'subfield'],
  ['DCL-ENUM', 'structure'],
]);

const opening = /(?:dcl|end|ctl)-[a-z]+|exec\s+sql\b/iy;
const nameEnd = /[\s(']|$/;
/** An assignment or a call, which shows that a structure was left open. */
const calculation = /^[^\s(=']+\s*(?:[-+*/]?=|\()/;
const [BLANK, APOSTROPHE, ASTERISK, HYPHEN, SLASH, SEMICOLON] = [0x20, 0x27, 0x2a, 0x2d, 0x2f, 0x3b];

/** Gathers free-form lines into statements, without their comments, and with continued names and literals joined. */
export class FreeReader {
  private text = '';
  private first = 0;
  private last = 0;
  private sql: boolean | undefined;
  private state: 'code' | 'string' | 'comment' = 'code';
  /** What joins the next line to this one: `+` and `-` inside a literal, `...` inside a name. */
  private joint = '';
  /** How many structures or parameter lists are open. In one, a statement declares a name. */
  private blocks = 0;

  constructor(private readonly visitor: RpgVisitor) {}

  /** Inside a literal or an SQL comment, where a line that looks like a directive is none. */
  get continuing(): boolean {
    return this.state !== 'code';
  }

  read(source: string, line: number): void {
    const code = this.joint === '+' || this.joint === '...' ? source.trimStart() : source;
    // Line ends are kept, so that a name's line can be told from its place in the statement.
    if (this.text !== '' && !this.joint) {
      this.text += '\n'.repeat(line - this.last);
      this.last = line;
    }
    this.joint = '';
    for (let at = 0; at < code.length;) {
      if (this.state === 'code') at = this.inCode(code, at, line);
      else at = this.state === 'string' ? this.inString(code, at) : this.inComment(code, at);
    }
    // A literal that nothing continues ends with its line, so that it cannot swallow the statements after it.
    if (this.state === 'string' && !this.joint && !this.isSql()) {
      this.state = 'code';
      this.text += "'";
    }
  }

  /** Ends a statement, with its semicolon or without. */
  flush(): void {
    if (this.text === '') return;
    const text = this.text.trimEnd();
    this.text = this.joint = '';
    this.sql = undefined;
    this.state = 'code';
    opening.lastIndex = 0;
    if ((text[3] === '-' || text[3] === 'c' || text[3] === 'C') && opening.test(text)) {
      this.opened(text.slice(0, opening.lastIndex), text.slice(opening.lastIndex));
      return;
    }
    if (this.blocks > 0 && calculation.test(text)) this.blocks = 0;
    if (this.blocks > 0) this.declare('subfield', text);
    else this.visitor.statement(text, this.first);
  }

  private opened(written: string, rest: string): void {
    const word = written.toUpperCase();
    const kind = declarationKinds.get(word);
    if (kind) this.declare(kind, rest.trimStart());
    else if (word.startsWith('EXEC')) this.visitor.sql(rest, this.first);
    else if (word.startsWith('END-')) this.blocks = word === 'END-DS' ? Math.max(0, this.blocks - 1) : 0;
  }

  /** Reads up to the next literal, comment or semicolon, and returns where to go on. */
  private inCode(code: string, from: number, line: number): number {
    let start = from;
    if (this.text === '') {
      while (start < code.length && code.charCodeAt(start) === BLANK) start++;
      this.first = this.last = line;
    }
    let at = start;
    for (; at < code.length; at++) {
      const mark = code.charCodeAt(at);
      if (mark > SEMICOLON) continue;
      if (mark === SEMICOLON) {
        this.text += code.slice(start, at);
        this.flush();
        return at + 1;
      }
      if (mark === APOSTROPHE) {
        this.text += code.slice(start, at + 1);
        this.state = 'string';
        return at + 1;
      }
      if ((mark !== SLASH && mark !== HYPHEN) || at + 1 === code.length) continue;
      const next = code.charCodeAt(at + 1);
      if (mark === SLASH && next === SLASH) break;
      if (next !== (mark === SLASH ? ASTERISK : HYPHEN)) continue;
      this.text += code.slice(start, at);
      start = at;
      if (!this.isSql()) continue;
      if (mark === HYPHEN) return code.length;
      this.state = 'comment';
      return at + 2;
    }
    const piece = code.slice(start, at).trimEnd();
    if (piece.endsWith('...')) this.joint = '...';
    this.text += this.joint ? piece.slice(0, -3) : piece;
    return code.length;
  }

  private inString(code: string, at: number): number {
    const close = code.indexOf("'", at);
    if (close >= 0) {
      this.text += code.slice(at, close + 1);
      this.state = 'code';
      return close + 1;
    }
    const piece = code.slice(at).trimEnd();
    if (piece.endsWith('+') || piece.endsWith('-')) this.joint = piece.slice(-1);
    this.text += this.joint ? piece.slice(0, -1) : piece;
    return code.length;
  }

  private inComment(code: string, at: number): number {
    const close = code.indexOf('*/', at);
    this.text += ' ';
    if (close < 0) return code.length;
    this.state = 'code';
    return close + 2;
  }

  private isSql(): boolean {
    return (this.sql ??= /^exec\s+sql\b/i.test(this.text));
  }

  private declare(kind: Declaration['kind'], rest: string): void {
    const name = kind === 'control' ? '' : rest.slice(0, rest.search(nameEnd));
    const keywords = rest.slice(name.length);
    if (kind === 'structure') {
      if (!/\bend-(ds|enum)\b|\blike(ds|rec)\s*\(/i.test(keywords)) this.blocks++;
    } else if (kind === 'prototype' || kind === 'interface')
      this.blocks = /\bend-p[ri]\b|\boverload\s*\(/i.test(keywords) ? 0 : 1;
    else if (kind !== 'subfield') this.blocks = 0;
    this.visitor.declaration({ kind, name, keywords, line: this.first });
  }
}
