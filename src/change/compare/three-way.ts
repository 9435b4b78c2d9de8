import { diffArrays } from 'diff';
import type { EncodedLine, EncodedLines } from '../../base/encoded-lines';
import { withoutSequenceNumbers } from '../../base/source-lines';

/** Past this many differing lines, a side counts as written anew. The search grows with its square. */
export const MOST_EDITS = 5000;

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

/** The lines at which conflict markers still stand. A row of equals signs may be the source's own. */
export function markedLines({ lines }: EncodedLines): number[] {
  const own = [markers.mine, markers.base, markers.production];
  return lines.flatMap(({ text }, at) => (own.some((marker) => text.includes(marker)) ? [at + 1] : []));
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

/** What lines are compared by: their bytes where they can be, and never their sequence numbers or padding. */
function keysOf(sides: readonly EncodedLines[]): string[][] {
  const exact = sides.every((side) => sides.every((other) => side.agreesWith(other)));
  const padded = sides.some(({ recordLength }) => recordLength !== undefined);
  return sides.map(({ lines }) =>
    withoutSequenceNumbers(lines.map(({ text }) => text)).map((bare, at) => {
      const { text, raw } = lines[at] as EncodedLine;
      const key = padded ? bare.trimEnd() : bare;
      // A byte that no character stands for, such as half of a double-byte one, must still count.
      return exact && key.includes('\ufffd') ? key + raw.slice(text.indexOf(key), text.indexOf(key) + key.length) : key;
    }),
  );
}

/** Merges into `mine`, in its encoding. Where both changed the same lines, it takes `keep`, or else marks a conflict. */
export function mergeLines(sides: MergeSides, keep?: Side): Merged {
  const { base, mine, production } = sides;
  const [baseKeys = [], mineKeys = [], productionKeys = []] = keysOf([base, mine, production]);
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
    take(mine, mineEnd, mineEnd + 1);
    [b, m, p] = [next + 1, mineEnd + 1, productionEnd + 1];
  }
  return problem === undefined ? { bytes: mine.join(result), conflicts } : { problem };
}
