import { farEnd, type Item, type Reach, type Reference, type Way } from './model';

export const BOX = { width: 164, height: 44 };
const PITCH = { across: 232, down: 56 };
const MARGIN = { side: 28, top: 52, bottom: 16 };
/** How many objects a column shows until more are asked for. */
const COLUMN_LENGTH = 7;

export interface Box {
  item: Item;
  x: number;
  y: number;
  /** The reference by which it was reached, and the box at that reference's other end. */
  via?: { reference: Reference; box: Box };
}

export interface Column {
  /** Steps from the centre: below 0 for what it uses, above for what uses it. */
  place: number;
  x: number;
  boxes: Box[];
  /** All that lie this many steps away, and those of them that could be shown next. */
  total: number;
  waiting: number;
}

export interface Layout {
  columns: Column[];
  centre: Box;
  arrows: { reference: Reference; user: Box; used: Box }[];
  width: number;
  height: number;
}

export interface Extent {
  steps: number;
  /** The lengths of the columns that have been lengthened, by place. */
  lengths: Map<number, number>;
}

function columnsOf(centre: Box, way: Way, { steps: distances }: Reach, { steps, lengths }: Extent): Column[] {
  const columns: Column[] = [];
  for (let step = 1, nearer = [centre]; step <= steps; step++) {
    const found = new Map<Item, Box>();
    for (const box of nearer) {
      for (const reference of box.item[way]) {
        const item = farEnd(reference, way);
        if (distances.get(item) === step && !found.has(item))
          found.set(item, { item, x: 0, y: 0, via: { reference, box } });
      }
    }
    if (found.size === 0) break;
    const place = way === 'uses' ? -step : step;
    // Those that lead furthest are the ones to show. They keep their order, so that few arrows cross.
    const ranked = [...found.values()].sort((a, b) => b.item[way].length - a.item[way].length);
    const shown = new Set(ranked.slice(0, lengths.get(place) ?? COLUMN_LENGTH));
    nearer = [...found.values()].filter((box) => shown.has(box));
    const total = [...distances.values()].filter((distance) => distance === step).length;
    columns.push({ place, x: 0, boxes: nearer, total, waiting: found.size - nearer.length });
  }
  return columns;
}

/** Puts each box level with the one that it was reached from, as nearly as its neighbours and the rows allow. */
function stack(boxes: readonly Box[], rows: number): void {
  const runs: { length: number; sum: number }[] = [];
  for (const [index, box] of boxes.entries()) {
    const run = { length: 1, sum: (box.via?.box.y ?? 0) - index * PITCH.down };
    for (let last = runs.at(-1); last && last.sum / last.length > run.sum / run.length; last = runs.at(-1)) {
      run.length += last.length;
      run.sum += last.sum;
      runs.pop();
    }
    runs.push(run);
  }
  const top = (-(rows - 1) * PITCH.down) / 2;
  const within = (offset: number): number => Math.min(Math.max(offset, top), top + (rows - boxes.length) * PITCH.down);
  const offsets = runs.flatMap(({ length, sum }) => Array<number>(length).fill(within(sum / length)));
  for (const [index, box] of boxes.entries()) box.y = (offsets[index] ?? 0) + index * PITCH.down;
}

function arrowsAmong(boxes: readonly Box[]): Layout['arrows'] {
  const byItem = new Map(boxes.map((box) => [box.item, box]));
  return boxes.flatMap((user) =>
    user.item.uses.flatMap((reference) => {
      const used = byItem.get(reference.used);
      return used && used !== user ? [{ reference, user, used }] : [];
    }),
  );
}

/** One column for each step: what the object uses to its left, and what uses it to its right. */
export function layOut(item: Item, reaches: Record<Way, Reach>, extent: Extent): Layout {
  const centre: Box = { item, x: 0, y: 0 };
  const sides = (['uses', 'usedBy'] as const).map((way) => columnsOf(centre, way, reaches[way], extent));
  const rows = Math.max(...sides.flat().map(({ boxes }) => boxes.length));
  for (const { boxes } of sides.flat()) stack(boxes, rows);
  const columns = [...sides.flat(), { place: 0, x: 0, boxes: [centre], total: 1, waiting: 0 }].sort(
    (a, b) => a.place - b.place,
  );
  const top = Math.min(...columns.map(({ boxes }) => boxes[0]?.y ?? 0));
  for (const [index, column] of columns.entries()) {
    column.x = MARGIN.side + index * PITCH.across;
    for (const box of column.boxes) Object.assign(box, { x: column.x, y: box.y - top + MARGIN.top });
  }
  const bottoms = columns.map(({ boxes, waiting }) => (boxes.at(-1)?.y ?? 0) + BOX.height + (waiting > 0 ? 40 : 0));
  return {
    columns,
    centre,
    arrows: sides.flatMap((side) => arrowsAmong([centre, ...side.flatMap(({ boxes }) => boxes)])),
    width: 2 * MARGIN.side + (columns.length - 1) * PITCH.across + BOX.width,
    height: Math.max(...bottoms) + MARGIN.bottom,
  };
}
