import { foldName } from '../base/names';

export interface Token {
  /** A word's text is in upper case; a quoted name's and a string's is what lies between the quotes. */
  kind: 'word' | 'quoted' | 'string' | 'hex' | 'number' | 'variable' | 'symbol';
  text: string;
  line: number;
  /** Set on a string or quoted name whose closing quote is missing. */
  unclosed?: true;
}

const next =
  /\s+|--[^\n]*|\/\*|[xXnNgG]?'|"|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|:?[\p{L}_$#@£§¥][\p{L}\d_$#@£§¥]*|<>|<=|>=|[!¬^]=|\|\||=>|[^]/uy;
const commentMark = /\/\*|\*\//g;

/** Never fails: the scanners read broken and unfinished statements too. */
export function tokenize(text: string, firstLine = 1): Token[] {
  const tokens: Token[] = [];
  let line = firstLine;
  let newline = text.indexOf('\n');
  for (let at = 0; at < text.length;) {
    for (; newline >= 0 && newline < at; newline = text.indexOf('\n', newline + 1)) line++;
    next.lastIndex = at;
    const found = next.exec(text)?.[0] ?? ' ';
    at += found.length;
    const last = found.at(-1) ?? '';
    if (found.startsWith('--') || found.trim() === '') continue;
    if (found === '/*') {
      at = endOfComment(text, at);
    } else if (last === "'" || last === '"') {
      const end = closingQuote(text, at, last);
      const content = text.slice(at, end).replaceAll(last + last, last);
      const kind = last === '"' ? 'quoted' : /^x/i.test(found) ? 'hex' : 'string';
      tokens.push(end < text.length ? { kind, text: content, line } : { kind, text: content, line, unclosed: true });
      at = end + 1;
    } else if (/^\.?\d/.test(found)) {
      tokens.push({ kind: 'number', text: found, line });
    } else if (/^:?[\p{L}_$#@£§¥]/u.test(found)) {
      tokens.push({ kind: found.startsWith(':') ? 'variable' : 'word', text: foldName(found), line });
    } else tokens.push({ kind: 'symbol', text: found, line });
  }
  return tokens;
}

function closingQuote(text: string, from: number, quote: string): number {
  let at = text.indexOf(quote, from);
  while (at >= 0 && text[at + 1] === quote) at = text.indexOf(quote, at + 2);
  return at < 0 ? text.length : at;
}

/** Db2 comments nest, but one that never balances is taken to end at its first close. */
function endOfComment(text: string, from: number): number {
  let depth = 1;
  commentMark.lastIndex = from;
  for (let mark, looked = 0; looked < 64 && (mark = commentMark.exec(text)); looked++) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return commentMark.lastIndex;
  }
  const first = text.indexOf('*/', from);
  return first < 0 ? text.length : first + 2;
}
