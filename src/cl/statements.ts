import { opensComment } from './parse';

/** A command gathered from its continued lines, with comments blanked out. */
export interface Statement {
  text: string;
  /** Where each line's part of the text begins, and where that is in the source, counting from 1. */
  pieces: { offset: number; line: number; column: number }[];
}

export interface Position {
  line: number;
  column: number;
}

export function positionOf({ pieces }: Statement, offset: number): Position {
  const piece = pieces.findLast((each) => each.offset <= offset) ?? { offset: 0, line: 1, column: 1 };
  return { line: piece.line, column: piece.column + offset - piece.offset };
}

/** Joins lines that end in `+` (dropping the next line's leading blanks) or `-` (keeping them). */
export function splitStatements(lines: readonly string[]): Statement[] {
  const statements: Statement[] = [];
  let current: Statement = { text: '', pieces: [] };
  let state: State = 'code';
  let sign = '';
  let commentEnd = -1;

  lines.forEach((whole, index) => {
    const line = sign === '+' ? whole.trimStart() : whole;
    const scanned = blankComments(line, state);
    state = scanned.state;
    let code = scanned.code.trimEnd();
    // A comment that nothing closes ends with its line, so that it cannot swallow the commands after it.
    if (state === 'comment' && commentEnd <= index) commentEnd = closingLine(lines, index);
    if (state === 'comment' && commentEnd <= index) state = 'code';
    sign = state !== 'comment' && /[+-]/.test(code.at(-1) ?? '') ? code.slice(-1) : '';
    code = sign ? code.slice(0, -1) : state === 'comment' ? `${code} ` : code;
    current.pieces.push({ offset: current.text.length, line: index + 1, column: whole.length - line.length + 1 });
    current.text += code;
    if (index < lines.length - 1 && (sign || state === 'comment')) return;
    if (current.text.trim()) statements.push(current);
    current = { text: '', pieces: [] };
    state = 'code';
  });
  return statements;
}

type State = 'code' | 'string' | 'comment';

function closingLine(lines: readonly string[], from: number): number {
  for (let index = from + 1; index < lines.length; index++) {
    const [close, reopen] = [lines[index]?.indexOf('*/') ?? -1, lines[index]?.indexOf('/*') ?? -1];
    const continued = /[+-]/.test(lines[index - 1]?.trimEnd().at(-1) ?? '');
    if (reopen >= 0 && (close < 0 || reopen < close) && !continued) return -1;
    if (close >= 0) return index;
  }
  return -1;
}

function blankComments(line: string, initial: State): { code: string; state: State } {
  if (initial === 'code' && !line.includes("'") && !line.includes('/*')) return { code: line, state: initial };
  let state = initial;
  let code = '';
  for (let at = 0; at < line.length;) {
    if (state === 'comment') {
      const close = line.indexOf('*/', at);
      const end = close < 0 ? line.length : close + 2;
      code += ' '.repeat(end - at);
      at = end;
      if (close >= 0) state = 'code';
    } else if (state === 'code' && opensComment(line, at)) {
      state = 'comment';
      code += '  ';
      at += 2;
    } else {
      if (line[at] === "'") state = state === 'code' ? 'string' : 'code';
      code += line[at++];
    }
  }
  return { code, state };
}
