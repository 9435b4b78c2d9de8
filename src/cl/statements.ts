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
  let [low, high] = [0, pieces.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((pieces[middle]?.offset ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  const piece = pieces[low - 1] ?? { offset: 0, line: 1, column: 1 };
  return { line: piece.line, column: piece.column + offset - piece.offset };
}

/** Joins lines that end in `+` (dropping the next line's leading blanks) or `-` (keeping them). */
export function splitStatements(lines: readonly string[]): Statement[] {
  const statements: Statement[] = [];
  const comments = new CommentEnds(lines);
  let current: Statement | undefined;
  let state: State = 'code';
  let depth = 0;
  let sign = '';

  for (let index = 0; index < lines.length; index++) {
    const whole = lines[index] ?? '';
    const line = sign === '+' ? whole.trimStart() : whole;
    let code = line.trimEnd();
    if (!current && !signOf(code) && !code.includes('/*')) {
      if (code) statements.push({ text: code, pieces: [{ offset: 0, line: index + 1, column: 1 }] });
      continue;
    }
    // A blank line does not end a command whose parentheses are still open.
    if (code === '' && sign && depth > 0) continue;
    const scanned = blankComments(code, state);
    depth += scanned.depth;
    code = scanned.code.trimEnd();
    // A comment that nothing closes ends with its line, so that it cannot swallow the commands after it.
    state = scanned.state === 'comment' && !comments.closesAfter(index) ? 'code' : scanned.state;
    sign = state === 'comment' ? '' : signOf(code);
    current ??= { text: '', pieces: [] };
    current.pieces.push({ offset: current.text.length, line: index + 1, column: whole.length - line.length + 1 });
    current.text += sign ? code.slice(0, -1) : state === 'comment' ? `${code} ` : code;
    if (sign || state === 'comment') continue;
    if (current.text.trim()) statements.push(current);
    current = undefined;
    state = 'code';
    depth = 0;
  }
  if (current?.text.trim()) statements.push(current);
  return statements;
}

type State = 'code' | 'string' | 'comment';

function signOf(code: string): string {
  const last = code[code.length - 1];
  return last === '+' || last === '-' ? last : '';
}

/** Looks ahead for the ends of comments, at no line twice. */
class CommentEnds {
  private searched = -1;
  private closes = false;

  constructor(private readonly lines: readonly string[]) {}

  closesAfter(from: number): boolean {
    if (from < this.searched) return this.closes;
    const { lines } = this;
    for (this.searched = from + 1; this.searched < lines.length; this.searched++) {
      const line = lines[this.searched] ?? '';
      const [close, reopen] = [line.indexOf('*/'), line.indexOf('/*')];
      const reopens = reopen >= 0 && (close < 0 || reopen < close);
      if (reopens && !signOf(lines[this.searched - 1]?.trimEnd() ?? '')) break;
      if (close >= 0) return (this.closes = true);
    }
    return (this.closes = false);
  }
}

/** `depth` is how many more parentheses the line opens than it closes. */
function blankComments(line: string, initial: State): { code: string; state: State; depth: number } {
  let state = initial;
  let code = '';
  let copied = 0;
  let depth = 0;
  for (let at = 0; at < line.length;) {
    if (state === 'comment') {
      const close = line.indexOf('*/', at);
      at = close < 0 ? line.length : close + 2;
      if (close >= 0) state = 'code';
      code += ' '.repeat(at - copied);
      copied = at;
      continue;
    }
    const mark = line[at];
    if (mark === "'") state = state === 'code' ? 'string' : 'code';
    else if (state === 'code' && (mark === '(' || mark === ')')) depth += mark === '(' ? 1 : -1;
    else if (state === 'code' && mark === '/' && opensComment(line, at)) {
      state = 'comment';
      code += `${line.slice(copied, at)}  `;
      copied = ++at + 1;
    }
    at++;
  }
  return { code: code + line.slice(copied), state, depth };
}
