import type { Hash } from 'node:crypto';
import { count } from '../../base/wording';
import type { Column } from '../definitions';
import { isNumeric } from '../types';
import type { Stored } from '../values';
import { CellReader, Fault, type CellOptions } from './cells';
import type { Layout } from './layout';
import { isEmpty, readRecords, type Cell, type CsvRecord } from './records';
import type { TextFile } from './text-file';

/** A row that holds nothing would pass for a blank line, so its first cell says what it is. */
export const emptyRowMarks = { null: '*NULL', blank: '*BLANK' };

export interface Row {
  line: number;
  /** One for each field of the layout. Undefined stands for the default. */
  values: (Stored | undefined)[] | Fault;
}

export function* readRows(file: TextFile, layout: Layout<Column>, options: CellOptions, hash: Hash): Generator<Row> {
  let surveyed = false;
  // Most files have no value that reads two ways, and are read only once.
  const lookAhead = (): void => {
    if (!surveyed) survey(readRecords(file, layout.dialect), layout, readers);
    surveyed = true;
  };
  const readers = layout.fields.map((field) => field && new CellReader(field, options, lookAhead));
  const rowOf = (record: CsvRecord, fault?: Fault): Row => ({
    line: record.line,
    values: fault ?? shapeFault(record, layout) ?? valuesOf(record, readers),
  });
  let last: CsvRecord | undefined;
  for (const record of readRecords(file, layout.dialect, hash)) {
    if (last) yield rowOf(last);
    last = record;
  }
  if (last) yield rowOf(last, totalsFault(last, layout));
}

/** A sheet often ends in a row of sums, which may well fit the fields. */
function totalsFault({ cells }: CsvRecord, { fields }: Layout<Column>): Fault | undefined {
  const label = cells.find((cell) => !isEmpty(cell));
  const sums = fields.some((field) => field && isNumeric(field.type));
  if (!sums || !label || label.quoted || !/^((grand |sub)?totals?|sum|summe|gesamt):?$/i.test(label.text.trim()))
    return undefined;
  return new Fault(`'${label.text.trim()}' looks like the start of a row of totals`, [
    'Remove a row of totals. If it is data, put that word in quotes.',
  ]);
}

function survey(
  records: Iterable<CsvRecord>,
  layout: Layout<Column>,
  readers: readonly (CellReader | undefined)[],
): void {
  for (const record of records)
    if (!shapeFault(record, layout)) record.cells.forEach((cell, at) => readers[at]?.learn(cell, record.line));
  // A program writes one decimal point throughout, so columns that agree on it settle the rest.
  const numbers = readers.flatMap((reader) => (reader && isNumeric(reader.field.type) ? [reader] : []));
  const [first, ...others] = numbers.filter(({ notations }) => notations.length === 1);
  if (!first || others.some(({ notations }) => notations[0] !== first.notations[0])) return;
  for (const reader of numbers)
    [reader.notations, reader.settledAt] = [first.notations, reader.settledAt ?? first.settledAt];
}

function shapeFault({ cells, malformed }: CsvRecord, { fields, headings, omitted }: Layout<Column>): Fault | undefined {
  if (malformed)
    return new Fault('text follows a closing quote', ['Double each quote that stands inside quoted text.']);
  const stray = cells.findIndex((cell, at) => !fields[at] && !isEmpty(cell) && !omitted.includes(at));
  if (cells.length < fields.length || stray >= fields.length)
    return new Fault(`it has ${count(cells.length, 'value')}, not ${fields.length}`, [
      'If the delimiter or the first line was misjudged, name it with --flddlm or --fromrcd.',
    ]);
  if (stray >= 0) return new Fault(`column ${stray + 1} has a value, but no heading`);
  const repeats = fields.length > 1 && cells.every(({ text, quoted }, at) => !quoted && text.trim() === headings?.[at]);
  return repeats ? new Fault('it repeats the header') : undefined;
}

function valuesOf({ line, cells }: CsvRecord, readers: readonly (CellReader | undefined)[]): Row['values'] {
  const values: (Stored | undefined)[] = [];
  const faults: Fault[] = [];
  withoutMark(cells).forEach((cell, at) => {
    const reader = readers[at];
    const value = reader?.read(cell, line);
    if (value instanceof Fault) faults.push(value);
    else if (reader) values.push(value);
  });
  if (faults.length === 0) return values;
  return new Fault(
    faults.map(({ reason }) => reason).join('; '),
    faults.flatMap(({ remedies }) => remedies),
  );
}

function withoutMark(cells: Cell[]): Cell[] {
  const { text, quoted } = cells[0] as Cell;
  const marked =
    !quoted && (text === emptyRowMarks.null || text === emptyRowMarks.blank) && cells.slice(1).every(isEmpty);
  return marked ? cells.with(0, { text: '', quoted: text === emptyRowMarks.blank }) : cells;
}
