export type Cell = string | number | boolean | null | undefined;

export interface Table {
  /** Null for a table without headings. */
  headings: string[] | null;
  rows: Cell[][];
}

/** A result as people see it: lines, tables, and bytes that must pass unchanged. What is false or absent is left out. */
export type View = string | Table | Uint8Array | false | undefined | readonly View[];

type Columns<Row> = Record<string, keyof Row | ((row: Row) => Cell)>;

/** Columns are given by heading. One that is empty in every row is left out. */
export function table<Row>(rows: readonly Row[], columns: Columns<Row>, ifEmpty: string): View {
  if (rows.length === 0) return ifEmpty === '' ? undefined : ifEmpty;
  const filled = Object.entries(columns)
    .map(([heading, field]) => ({
      heading,
      cells: rows.map((row) => (typeof field === 'function' ? field(row) : (row[field] as Cell))),
    }))
    .filter(({ cells }) => cells.some((cell) => (cell ?? '') !== ''));
  return {
    headings: filled.map(({ heading }) => heading),
    rows: rows.map((_, index) => filled.map(({ cells }) => cells[index])),
  };
}

export function pairs(facts: Record<string, Cell>): View {
  return { headings: null, rows: Object.entries(facts).filter(([, value]) => (value ?? '') !== '') };
}

export { localTime as when } from '../base/time';

/** A path from the working folder, if it lies inside that. */
export function shortPath(file: string): string {
  const here = `${process.cwd()}/`;
  return file.startsWith(here) ? file.slice(here.length) : file;
}
