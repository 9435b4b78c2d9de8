import type { Declaration, RpgVisitor } from './visitor';

const declarationKinds: Record<string, Declaration['kind'] | undefined> = {
  'CTL-OPT': 'control',
  'DCL-F': 'file',
  'DCL-DS': 'structure',
  'DCL-S': 'standalone',
  'DCL-C': 'constant',
  'DCL-PR': 'prototype',
  'DCL-PI': 'interface',
  'DCL-PROC': 'procedure',
  'DCL-SUBF': 'subfield',
  'DCL-PARM': 'subfield',
  'DCL-ENUM': 'structure',
};

const special = /'|;|\/\/|--|\/\*/g;
const opening = /^(?:(?:dcl|end|ctl)-[a-z]+|exec\s+sql\b)/i;

/** Gathers free-form lines into statements, without their comments, and with continued names and literals joined. */
export class FreeReader {
  private text = '';
  private first = 0;
  private last = 0;
  private sql: boolean | undefined;
  private state: 'code' | 'string' | 'comment' = 'code';
  /** What joins the next line to this one: `+` and `-` inside a literal, `...` inside a name. */
  private joint = '';
  /** Inside a structure or parameter list, where a statement declares a name. */
  private inBlock = false;

  constructor(private readonly visitor: RpgVisitor) {}

  /** Inside a literal or an SQL statement, where a line that looks like a directive is none. */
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
    for (let at = 0; at < code.length;)
      at = this.state === 'code' ? this.inCode(code, at, line) : this.inQuotes(code, at);
    this.endLine(code);
  }

  /** Ends a statement that lacks its semicolon. */
  flush(): void {
    const text = this.text.trimEnd();
    [this.text, this.sql, this.state, this.joint] = ['', undefined, 'code', ''];
    if (text === '') return;
    const word = opening.exec(text)?.[0].toUpperCase();
    if (word === undefined) {
      if (this.inBlock) this.declare('subfield', text);
      else this.visitor.statement(text, this.first);
    } else if (word.startsWith('EXEC')) this.visitor.sql(text.slice(word.length), this.first);
    else if (word.startsWith('END-')) this.inBlock = false;
    else {
      const kind = declarationKinds[word];
      if (kind) this.declare(kind, text.slice(word.length).trimStart());
    }
  }

  private inCode(code: string, at: number, line: number): number {
    special.lastIndex = at;
    const found = special.exec(code);
    const piece = code.slice(at, found?.index);
    if (this.text === '') [this.text, this.first, this.last] = [piece.trimStart(), line, line];
    else this.text += piece;
    if (!found || found[0] === '//') return code.length;
    const [mark] = found;
    if (mark === ';') this.flush();
    else if (mark === "'") [this.text, this.state] = [`${this.text}'`, 'string'];
    else if (!this.isSql()) this.text += mark;
    else if (mark === '--') return code.length;
    else this.state = 'comment';
    return found.index + mark.length;
  }

  private inQuotes(code: string, at: number): number {
    const close = this.state === 'string' ? "'" : '*/';
    const found = code.indexOf(close, at);
    const end = found < 0 ? code.length : found + close.length;
    this.text += this.state === 'string' ? (found < 0 ? code.slice(at).trimEnd() : code.slice(at, end)) : ' ';
    if (found >= 0) this.state = 'code';
    return end;
  }

  private endLine(code: string): void {
    if (this.text === '') return;
    const end = code.trimEnd();
    if (this.state === 'string' && /[+-]/.test(end.slice(-1)))
      [this.joint, this.text] = [end.slice(-1), this.text.slice(0, -1)];
    else if (this.state === 'string' && !this.isSql()) [this.state, this.text] = ['code', `${this.text}'`];
    else if (end.endsWith('...') && this.text.trimEnd().endsWith('...'))
      [this.joint, this.text] = ['...', this.text.trimEnd().slice(0, -3)];
  }

  private isSql(): boolean {
    return (this.sql ??= /^exec\s+sql\b/i.test(this.text));
  }

  private declare(kind: Declaration['kind'], rest: string): void {
    const name = kind === 'control' ? '' : (/^[^\s(']*/.exec(rest)?.[0] ?? '');
    const keywords = rest.slice(name.length);
    if (kind !== 'subfield') {
      const opens = kind === 'prototype' || kind === 'interface' || kind === 'structure';
      this.inBlock =
        opens &&
        !/\bend-(ds|pr|pi)\b|\boverload\s*\(/i.test(keywords) &&
        !(kind === 'structure' && /\blike(ds|rec)\s*\(/i.test(keywords));
    }
    this.visitor.declaration({ kind, name, keywords, line: this.first });
  }
}
