import { diffArrays } from 'diff';
import type { EncodedLine, EncodedLines } from '../../base/encoded-lines';
import { withoutSequenceNumbers } from '../../base/source-lines';

/** Past this many differing lines, a side counts as written anew. The search grows with its square. */
export const MOST_EDITS = 5000;

/** A longer member without line ends is in records of a length that is not known, or is not meant to be read. */
const LONGEST_LONE_LINE = 200;

export type Side = 'mine' | 'production';

export interface MergeSides extends Record<Side, EncodedLines> {
  base: EncodedLines;
}

/** `conflicts` has the line of each marker that opens one. */
export type Merged = { bytes: Buffer; conflicts: number[] } | { problem: string };

const markers = {
  mine: '<<<<<<< YOUR CHANGE',
  base: '||||||| AS CHECKED OUT',
  middle: '=======',
  production: '>>>>>>> PRODUCTION',
};

/** The indexes of the markers that stand, for each conflict. A row of equals signs may be the source's own. */
function markedPlaces(lines: readonly EncodedLine[]): number[][] {
  const own = [markers.mine, markers.base, markers.production];
  const places: number[][] = [];
  let previous = own.length;
  for (const [at, { text }] of lines.entries()) {
    const rank = own.findIndex((marker) => text.includes(marker));
    if (rank < 0) continue;
    if (rank > previous) places.at(-1)?.push(at);
    else places.push([at]);
    previous = rank;
  }
  return places;
}

/** The first line of each conflict that is still marked. */
export function markedLines({ lines }: EncodedLines): number[] {
  return markedPlaces(lines).map(([first = 0]) => first + 1);
}

/** Takes one side of each marked conflict. One whose markers no longer say where that side lies is left. */
export function settleMarked(member: EncodedLines, keep: Side): Buffer {
  let { lines } = member;
  for (const [start = 0, base = 0, end] of markedPlaces(lines).reverse()) {
    if (end === undefined) continue;
    const rest = lines.slice(base + 1, end);
    const [middle, another] = rest.flatMap(({ text }, at) => (text.trimEnd() === markers.middle ? [at] : []));
    const theirs = middle !== undefined && another === undefined ? rest.slice(middle + 1) : undefined;
    const kept = keep === 'mine' ? lines.slice(start + 1, base) : theirs;
    if (kept) lines = [...lines.slice(0, start), ...kept, ...lines.slice(end + 1)];
  }
  return member.join(lines);
}

/** For each of the base's lines that the side kept, where the side has it. */
function keptLines(base: string[], side: string[]): Map<number, number> {
  const kept = new Map<number, number>();
  let [from, to] = [0, 0];
  for (const { added, removed, count } of diffArrays(base, side, { maxEditLength: MOST_EDITS }) ?? []) {
    if (!added && !removed) for (let at = 0; at < count; at++) kept.set(from + at, to + at);
    from += added ? 0 : count;
    to += removed ? 0 : count;
  }
  return kept;
}

/** How to take the number off a line, if this side is numbered throughout. Another may have lines typed without. */
function numberingOf({ lines }: EncodedLines): ((text: string) => string) | undefined {
  const texts = lines.map(({ text }) => text).filter((text) => text.trim() !== '');
  if (texts.length === 0) return undefined;
  // COBOL has six columns of its own for a number, and RPG and DDS have five.
  const bare = withoutSequenceNumbers(texts);
  const [outer, columns] = [
    bare[0] !== texts[0],
    [6, 5].find((width) => bare.every((text) => text.search(/\D|$/) >= width)),
  ];
  if (!outer && columns === undefined) return undefined;
  const area = new RegExp(`^[\\d ]{${columns ?? 0}}`);
  return (text) => (outer ? (withoutSequenceNumbers([text])[0] ?? text) : text).replace(area, '');
}

/** What lines are compared by: their bytes where they can be, and never a source's sequence numbers or trailing blanks. */
function keysOf(sides: readonly EncodedLines[], isSource: boolean): string[][] {
  const exact = sides.every((side) => sides.every((other) => side.agreesWith(other)));
  const unnumbered = isSource ? sides.map(numberingOf).find(Boolean) : undefined;
  const padded = isSource || sides.some(({ recordLength }) => recordLength !== undefined);
  return sides.map(({ lines }) =>
    lines.map(({ text, raw }) => {
      const bare = unnumbered?.(text) ?? text;
      const key = padded ? bare.trimEnd() : bare;
      // A byte that no character stands for, such as half of a double-byte one, must still count.
      return exact && key.includes('\ufffd') ? key + raw.slice(text.indexOf(key), text.indexOf(key) + key.length) : key;
    }),
  );
}

/** Trailing blanks cause no conflict, since editors strip them. But a fix of nothing else must still arrive. */
function onlyBlanksChanged(base?: EncodedLine, mine?: EncodedLine, production?: EncodedLine): boolean {
  if (!base || !production || mine?.text !== base.text) return false;
  return production.text !== base.text && production.text.trimEnd() === base.text.trimEnd();
}

function isUnbroken({ lines: [first, second] }: EncodedLines): boolean {
  return first?.ending === '' && second === undefined && first.text.length > LONGEST_LONE_LINE;
}

/**
 * Merges into `mine`, in its encoding. Where both changed the same lines, it takes `keep`, or else marks a conflict.
 * Unless it `isSource`, trailing blanks and what looks like a sequence number are data.
 */
export function mergeLines(sides: MergeSides, keep?: Side, isSource = true): Merged {
  const { base, mine, production } = sides;
  if ([base, mine, production].some(isUnbroken))
    return { problem: 'it has no line ends, nor records of a known length' };
  const [baseKeys = [], mineKeys = [], productionKeys = []] = keysOf([base, mine, production], isSource);
  const [inMine, inProduction] = [keptLines(baseKeys, mineKeys), keptLines(baseKeys, productionKeys)];
  const result: Pick<EncodedLine, 'raw' | 'ending'>[] = [];
  const conflicts: number[] = [];
  let problem: string | undefined;
  const add = (text: string, raw = mine.encode(text)): void => {
    if (raw === undefined) problem ??= `CCSID ${mine.ccsid} lacks a character of the line '${text.trim()}'`;
    else if (raw.length > (mine.recordLength ?? Infinity))
      problem ??= `the line '${text.trim()}' is longer than its records of ${mine.recordLength}`;
    else result.push({ raw, ending: '' });
  };
  const take = (side: EncodedLines, from: number, to: number): void => {
    for (const line of side.lines.slice(from, to)) {
      const text = side.recordLength === mine.recordLength ? line.text : line.text.replace(/ +$/, '');
      if (side === mine) result.push(line);
      else if (mine.agreesWith(side)) add(text, line.raw.slice(0, line.raw.length - (line.text.length - text.length)));
      else add(text);
    }
  };
  // Between two lines that all three share lies a stretch that one side changed, or both.
  for (let [b, m, p, next] = [0, 0, 0, 0]; next <= baseKeys.length; next++) {
    const last = next === baseKeys.length;
    const [mineEnd, productionEnd] = last
      ? [mineKeys.length, productionKeys.length]
      : [inMine.get(next), inProduction.get(next)];
    if (mineEnd === undefined || productionEnd === undefined) continue;
    const [was, own, other] = [
      baseKeys.slice(b, next),
      mineKeys.slice(m, mineEnd),
      productionKeys.slice(p, productionEnd),
    ].map((keys) => JSON.stringify(keys));
    const winner = other === was || other === own ? 'mine' : own === was ? 'production' : keep;
    if (winner === 'mine') take(mine, m, mineEnd);
    else if (winner === 'production') take(production, p, productionEnd);
    else {
      conflicts.push(result.length + 1);
      add(markers.mine);
      take(mine, m, mineEnd);
      add(markers.base);
      take(base, b, next);
      add(markers.middle);
      take(production, p, productionEnd);
      add(markers.production);
    }
    if (onlyBlanksChanged(base.lines[next], mine.lines[mineEnd], production.lines[productionEnd]))
      take(production, productionEnd, productionEnd + 1);
    else take(mine, mineEnd, mineEnd + 1);
    [b, m, p] = [next + 1, mineEnd + 1, productionEnd + 1];
  }
  return problem === undefined ? { bytes: mine.join(result), conflicts } : { problem };
}
