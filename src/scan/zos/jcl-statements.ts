import { foldName } from '../../base/names';
import { refuseNesting } from '../limits';

export interface JclParameter {
  /** Empty for a positional parameter. */
  keyword: string;
  value: string;
  line: number;
}

export interface JclStatement {
  name: string;
  operation: string;
  parameters: JclParameter[];
  line: number;
  /** The in-stream data after a DD statement. */
  data?: { lines: readonly string[]; line: number };
}

export function valueOf({ parameters }: JclStatement, ...keywords: string[]): JclParameter | undefined {
  return parameters.find(({ keyword }) => keywords.includes(keyword));
}

export function unquoted(value: string): string {
  return /^'.*'$/s.test(value) ? value.slice(1, -1).replaceAll("''", "'") : value;
}

/** A line longer than a card was never on one, so it has no sequence area. */
export function card(line: string, width: number): string {
  const text = line.trimEnd();
  return text.length > 80 ? text : text.slice(0, width);
}

export function jclStatements(lines: readonly string[]): JclStatement[] {
  const statements: JclStatement[] = [];
  const lastBeginning = new Map(lines.map((line, index) => [line.slice(0, 2), index]));
  for (let at = 0; at < lines.length; at++) {
    const head = /^\/\/(?!\*)(\S*) *(\S*) */.exec(card(lines[at] ?? '', 71));
    if (!head) continue;
    const [name, operation] = [foldName(head[1] ?? ''), foldName(head[2] ?? '')];
    const statement: JclStatement = { name, operation, parameters: [], line: at + 1 };
    statements.push(statement);
    // What follows these is a remark or a condition, in which a quote or a last comma means nothing.
    if (/^(IF|ELSE|ENDIF|PEND|)$/.test(operation)) continue;
    at = readParameters(lines, at, head[0].length, statement.parameters);
    const kind = operation === 'DD' ? valueOf(statement, '')?.value.toUpperCase() : undefined;
    if (kind !== '*' && kind !== 'DATA' && operation !== 'XMIT') continue;
    const delimiter = unquoted(valueOf(statement, 'DLM')?.value ?? '') || '/*';
    const delimited = delimiter !== '/*' && (lastBeginning.get(delimiter.slice(0, 2)) ?? 0) > at;
    const endsAtStatement = kind === '*' && !delimited;
    const first = at + 1;
    for (let next; (next = lines[at + 1]) !== undefined && !next.startsWith(delimiter); at++)
      if (endsAtStatement && next.startsWith('//')) break;
    statement.data = { lines: lines.slice(first, at + 1), line: first + 1 };
  }
  return statements;
}

/** Reads the parameter field over its continuation lines, and returns the index of the last. */
function readParameters(lines: readonly string[], first: number, column: number, parameters: JclParameter[]): number {
  let [text, line, depth, quoted] = ['', first + 1, 0, false];
  const finish = (): void => {
    const keyword = /^([^=(']{1,40})=/.exec(text)?.[1];
    const value = keyword === undefined ? text : text.slice(keyword.length + 1);
    if (text !== '') parameters.push({ keyword: foldName(keyword ?? ''), value, line });
    text = '';
  };
  for (let at = first; ;) {
    const field = card(lines[at] ?? '', 71).slice(column);
    let last = '';
    for (const [piece] of field.matchAll(/[ ,'()]|[^ ,'()]+/g)) {
      if (piece === ' ' && !quoted) break;
      if (text === '') line = at + 1;
      last = piece;
      if (piece === "'") quoted = !quoted;
      else if (piece === '(' && !quoted) refuseNesting(++depth, at + 1);
      else if (piece === ')' && !quoted) depth = Math.max(0, depth - 1);
      if (piece === ',' && !quoted && depth === 0) finish();
      else text += piece;
    }
    let next = at + 1;
    while (lines[next]?.startsWith('//*')) next++;
    const following = card(lines[next] ?? '', 71);
    const indent = /^\/\/ +(?=\S)/.exec(following)?.[0].length;
    // A stray comma or quote must not swallow the next statement.
    const begins = /^\/\/ +(EXEC|DD|SET|INCLUDE|PEND|IF|ELSE|ENDIF)( |$)/i.test(following);
    if ((!quoted && last !== ',') || indent === undefined || begins) {
      finish();
      return at;
    }
    [at, column] = [next, quoted ? Math.min(indent, 15) : indent];
  }
}
