import { ChangeError } from '../../base/error';
import { pointAt } from '../../cl/call';
import { placeOf, type Line } from './syntax';

export interface Token {
  /** `open` is a quotation that its line does not close. */
  kind: 'word' | 'string' | 'open' | 'mark' | 'period';
  text: string;
  at: Line;
  column: number;
}

const CARD = 72;

/**
 * Columns 73 to 80 are dropped only if they look like a sequence field, so that a long line typed elsewhere loses
 * nothing.
 */
export function withoutSequenceField(text: string): string {
  const [, edge, field = ''] = /^.{71}(.)(.{1,8})$/.exec(text.trimEnd()) ?? [];
  const numbered =
    /^\d{8}$/.test(field) || (edge === ' ' && /^( +\d+|[\w#@$]{7}\d)$/.test(field) && field.length === 8);
  return numbered ? text.slice(0, CARD) : text;
}

/** Where text runs up to column 72, a field such as `PAY00100` is known by the lines whose field stands apart. */
export function withoutSequenceFields(lines: readonly Line[]): Line[] {
  const prefixOf = (text: string): string | undefined => /^.{72}(?=.{8}$)(.*?)\d+$/.exec(text.trimEnd())?.[1];
  const prefixes = new Set(
    lines.flatMap(({ text }) => (withoutSequenceField(text) === text ? [] : (prefixOf(text) ?? []))),
  );
  return lines.map((line) => {
    const prefix = prefixOf(line.text);
    const numbered = prefix !== undefined && prefixes.has(prefix);
    return { ...line, text: numbered ? line.text.slice(0, CARD) : withoutSequenceField(line.text) };
  });
}

// A period ends a statement only before a blank, so a data set's name can stand unquoted.
const lexeme = /'((?:[^']|'')*)'|"((?:[^"]|"")*)"|['"].*|[(),=]|\.(?=\s|$)|(?:[^\s'"(),=.]|\.(?=\S))+/g;

function tokenOf(match: RegExpExecArray, at: Line): Token {
  const [[whole, single, double], column] = [match, match.index];
  if (single !== undefined) return { kind: 'string', text: single.replaceAll("''", "'"), at, column };
  if (double !== undefined) return { kind: 'string', text: double.replaceAll('""', '"'), at, column };
  const kind = whole === '.' ? 'period' : /^['"]/.test(whole) ? 'open' : /^[(),=]$/.test(whole) ? 'mark' : 'word';
  return { kind, text: whole, at, column };
}

export interface RawStatement {
  /** The last is its period, if it has one. */
  tokens: Token[];
  /** What follows the period on its line, which is a remark. */
  remark: Token[];
}

const [LONGEST_LINE, MOST_TOKENS] = [4096, 10_000];

/** Cuts lines into statements. It reads no further than it is asked to, since nothing after EOF counts. */
export function* statementsIn(lines: readonly Line[]): Generator<RawStatement> {
  let tokens: Token[] = [];
  for (const line of withoutSequenceFields(lines)) {
    if (line.text.startsWith('*')) continue;
    const text = line.text.trimEnd();
    if (text.length > LONGEST_LINE)
      throw new ChangeError(
        'syntax',
        `${placeOf(line)}: It is longer than ${LONGEST_LINE} characters.`,
        'If the file holds records with no line ends, each must be 80 characters.',
      );
    const found = [...text.matchAll(lexeme)].map((match) => tokenOf(match, line));
    const end = found.findIndex(({ kind }) => kind === 'period') + 1;
    tokens.push(...found.slice(0, end || undefined));
    if (tokens.length > MOST_TOKENS)
      throw new ChangeError(
        'syntax',
        `${placeOf(tokens[0]?.at ?? line)}: The statement has more than ${MOST_TOKENS} words.`,
        'End each statement with a period.',
      );
    if (end === 0) continue;
    yield { tokens, remark: found.slice(end) };
    tokens = [];
  }
  if (tokens.length > 0) yield { tokens, remark: [] };
}

export function pointerTo({ at, column }: Token): string[] {
  return pointAt(at.text.trimEnd(), column);
}
