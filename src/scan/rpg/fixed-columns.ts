import type { RpgVisitor } from './visitor';

/** Columns count from 1 and include both ends, as in the manuals. */
export function columns(line: string, from: number, to: number): string {
  return line.slice(from - 1, to).trim();
}

/** The free-form keywords for a file's type, addition and format columns. */
export function fileKeywords(type: string, adds: string, format: string): string {
  const base = { I: '*INPUT', O: '*OUTPUT', U: '*UPDATE', C: '*INPUT:*OUTPUT' }[type.toUpperCase()];
  const usage = base === undefined ? '' : `USAGE(${base}${/a/i.test(adds) ? ':*OUTPUT' : ''})`;
  return `${usage} ${/e/i.test(format) ? '' : 'DISK(1)'} `;
}

/** `**` in the first columns begins compile-time data, where nothing is code. */
export function beginsData(line: string): boolean {
  return line.startsWith('**') && /^\*\*(\s|$|ctdata|ftrans|altseq)/i.test(line) && !/^\*\* {3}.\*/.test(line);
}

/** Gathers `C/EXEC SQL`, its `C+` lines and `C/END-EXEC`. */
export class FixedSql {
  private text: string | undefined;
  private first = 0;
  private last = 0;

  constructor(private readonly visitor: RpgVisitor) {}

  /** Takes a line from column 7 on, and says whether it belonged to a statement. */
  read(code: string, line: number): boolean {
    const opening = code.startsWith('/') ? /^\/exec\s+sql\b/i.exec(code) : null;
    if (opening) [this.text, this.first] = [code.slice(opening[0].length), line];
    else if (this.text === undefined) return false;
    else if (code.startsWith('+') || code.trim() === '') this.text += '\n'.repeat(line - this.last) + code.slice(1);
    else {
      this.flush();
      return /^\/end-exec/i.test(code);
    }
    this.last = line;
    return true;
  }

  flush(): void {
    if (this.text !== undefined) this.visitor.sql(this.text, this.first);
    this.text = undefined;
  }
}
