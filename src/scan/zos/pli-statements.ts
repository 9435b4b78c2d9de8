import { foldName } from '../../base/names';
import { lineEndsIn } from '../lines';
import { refuseNesting } from '../limits';

export interface PliToken {
  /** A word is in upper case. An `exec` token holds all between EXEC and its semicolon. */
  kind: 'word' | 'string' | 'symbol' | 'exec';
  text: string;
  line: number;
  /** How many parentheses enclose it. A parenthesis does not enclose itself. */
  depth: number;
}

/** Without compiler options, the printer control in column 1, and sequence numbers. */
function withinMargins(line: string): string {
  const included = /^(?:-INC| *\+\+INCLUDE) +([\w$#@]+)/i.exec(line)?.[1];
  if (included) return `%INCLUDE ${included};`;
  if (/^ ?[*%] ?PROCESS\b/i.test(line)) return '';
  const text = line.trimEnd();
  return (text.length === 80 && /^\w{5}\d{3}$/.test(text.slice(72)) ? text.slice(0, 72) : text).replace(/^[01+-]/, ' ');
}

/** Each statement's tokens, without its semicolon. */
export function* pliStatements(lines: readonly string[]): Generator<PliToken[]> {
  const text = lines.map(withinMargins).join('\n');
  const token = /\/\*|\/\/[^\n]*|[\w$#@\u00c0-\u024f£§]+|->|[^ ]/g;
  const execution = /\s+(?:SQL|CICS|DLI)\b/iy;
  let statement: PliToken[] = [];
  let [line, depth] = [1, 0];
  const upTo = (end: string): string => {
    const found = text.indexOf(end, token.lastIndex);
    const passed = text.slice(token.lastIndex, found < 0 ? undefined : found);
    token.lastIndex = found < 0 ? text.length : found + end.length;
    return passed;
  };
  for (let found; (found = token.exec(text)?.[0]) !== undefined;) {
    execution.lastIndex = token.lastIndex;
    if (found === '\n') line++;
    else if (found === '/*') line += lineEndsIn(upTo('*/'));
    else if (found.startsWith('//')) continue;
    else if (found === "'" || found === '"') {
      const content = upTo(found);
      statement.push({ kind: 'string', text: content, line, depth });
      line += lineEndsIn(content);
    } else if (found === ';') {
      yield statement;
      [statement, depth] = [[], 0];
    } else if (/^exec$/i.test(found) && execution.test(text)) {
      const body = /'[^']*'?|\/\*|;/g;
      const start = (body.lastIndex = token.lastIndex);
      let [content, from] = ['', start];
      for (let part; (part = body.exec(text)) && part[0] !== ';';) {
        if (part[0] !== '/*') continue;
        token.lastIndex = body.lastIndex;
        content += `${text.slice(from, part.index)} ${'\n'.repeat(lineEndsIn(upTo('*/')))}`;
        from = body.lastIndex = token.lastIndex;
      }
      token.lastIndex = body.lastIndex === 0 ? text.length : body.lastIndex - 1;
      content += text.slice(from, token.lastIndex);
      statement.push({ kind: 'exec', text: content, line, depth });
      line += lineEndsIn(content);
    } else {
      if (found === ')') depth = Math.max(0, depth - 1);
      statement.push({
        kind: /^[\w$#@\u00c0-\u024f£§]/.test(found) ? 'word' : 'symbol',
        text: foldName(found),
        line,
        depth,
      });
      if (found === '(') refuseNesting(++depth, line);
    }
  }
  yield statement;
}

export function keywordAt(tokens: PliToken[], index: number): string {
  const token = tokens[index];
  return token?.kind === 'word' || token?.kind === 'symbol' ? token.text : '';
}

/** The parts between the commas that no parentheses enclose. */
export function listed(tokens: PliToken[]): PliToken[][] {
  const parts: PliToken[][] = [[]];
  for (const token of tokens) {
    if (token.kind === 'symbol' && token.text === ',' && token.depth === 0) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

/** What is in the parentheses after the first of these keywords that has any. */
export function argumentOf(tokens: PliToken[], ...keywords: string[]): PliToken[] | undefined {
  const at = tokens.findIndex(
    ({ kind, text, depth }, index) =>
      kind === 'word' && depth === 0 && keywords.includes(text) && keywordAt(tokens, index + 1) === '(',
  );
  if (at < 0) return undefined;
  const end = tokens.findIndex(({ depth }, index) => index > at + 1 && depth === 0);
  return tokens.slice(at + 2, end < 0 ? undefined : end);
}
