import { delimiters } from '../../base/csv';
import { ChangeError, isFailure } from '../../base/error';
import { count, didYouMean } from '../../base/wording';
import { fieldNamed, nameOf, type Field } from '../definitions';
import { plainText } from './cells';
import { isEmpty, readRecords, type CsvRecord, type Dialect } from './records';
import type { TextFile } from './text-file';

/** How many records are looked at to find the delimiter and the header. */
const SAMPLE = 20;

export interface LayoutOptions {
  /** One character. Without it, it is detected. */
  delimiter?: string;
  /** The character around text, or empty for none. Without it, the double quote. */
  quote?: string;
  /** Whether the first row is a header. Without it, one is known by its names. */
  header?: boolean;
  /** The lines before this one are skipped. */
  firstLine?: number;
  /** The headings of columns that are not to be loaded. */
  omit?: readonly string[];
}

export interface Layout<Item extends Field> {
  /** Its first line is that of the rows. */
  dialect: Dialect;
  /** The field of each column. A column without a heading has none. */
  fields: (Item | undefined)[];
  headings?: string[];
  /** The places of the columns that are left out on purpose. */
  omitted: number[];
  /** The lines above the header, which are skipped. */
  titles: CsvRecord[];
}

/** Works out, from the top of a file, where its rows start and which field each column is for. */
export function layoutOf<Item extends Field>(
  file: TextFile,
  fields: readonly Item[],
  options: LayoutOptions,
): Layout<Item> {
  const dialect = dialectOf(file, fields, options);
  const sample = sampleOf(file, dialect);
  const [first] = sample.records;
  if (!first)
    throw (
      sample.failure ??
      new ChangeError(
        'badMember',
        `${file.name} has no rows, so nothing was loaded.`,
        'Check that it is the file you meant.',
      )
    );
  const named = (record: CsvRecord): number => namesIn(record, fields);
  const most = Math.max(...sample.records.map(named));
  const at = sample.records.findIndex(
    (record, index) => most > 0 && named(record) === most && (index === 0 || most * 2 > filled(record)),
  );
  const header = options.header === false ? undefined : sample.records[at];
  const after = (record: CsvRecord): Dialect => ({ ...dialect, firstLine: record.line + 1 });
  if (!header && options.omit?.length)
    throw new ChangeError(
      'badMember',
      `OMITCOL needs a header, and ${file.name} has none that names a field.`,
      'Add a header, or remove the column.',
    );
  // With RMVCOLNAM(*YES) a header need not be all names, so long as those that it has are in their places.
  const inPlace = ({ cells }: CsvRecord): boolean =>
    cells.every(({ text }, place) => [undefined, fields[place]].includes(fieldFor(fields, text.trim())));
  if (!header || (options.header && !options.omit && named(header) < filled(header) && inPlace(header))) {
    const width = (header ?? first).cells.length;
    return {
      dialect: options.header ? after(header ?? first) : dialect,
      fields: fields.slice(0, width),
      omitted: [],
      titles: [],
    };
  }
  const titles = sample.records.slice(0, at);
  const row = titles.find((title) => filled(title) >= filled(header));
  if (row)
    throw new ChangeError(
      'badMember',
      `Line ${header.line} of ${file.name} looks like a header, but line ${row.line} above it looks like a row, so nothing was loaded.`,
      `To start at the header, add --fromrcd ${header.line}. If it is a row too, add --rmvcolnam no`,
    );
  const headings = header.cells.map(({ text }) => text.trim());
  const unwanted = options.omit?.map(loosely) ?? [];
  const omitted = headings.flatMap((heading, place) => (unwanted.includes(loosely(heading)) ? [place] : []));
  const wanted = headings.map((heading, place) => (omitted.includes(place) ? '' : plainText(heading)));
  return {
    dialect: after(header),
    fields: matchHeadings(file, header.line, wanted, fields),
    headings,
    omitted,
    titles,
  };
}

const filled = ({ cells }: CsvRecord): number => cells.filter((cell) => !isEmpty(cell)).length;

const loosely = (name: string): string =>
  name
    .normalize()
    .toUpperCase()
    .replace(/[\s_-]/g, '');

function fieldFor<Item extends Field>(fields: readonly Item[], heading: string): Item | undefined {
  const wanted = loosely(heading);
  const [only, other] = fields.filter(({ names }) => names.some((name) => loosely(name) === wanted));
  return fieldNamed(fields, heading) ?? fieldNamed(fields, heading.toUpperCase()) ?? (other ? undefined : only);
}

function namesIn({ cells }: CsvRecord, fields: readonly Field[]): number {
  return cells.filter((cell) => !isEmpty(cell) && fieldFor(fields, plainText(cell.text.trim()))).length;
}

function matchHeadings<Item extends Field>(
  file: TextFile,
  line: number,
  headings: readonly string[],
  fields: readonly Item[],
): (Item | undefined)[] {
  const matched = headings.map((heading) => (heading === '' ? undefined : fieldFor(fields, heading)));
  const refuse = (fault: string, hint: string): ChangeError =>
    new ChangeError('badMember', `The header on line ${line} of ${file.name} ${fault}, so nothing was loaded.`, hint);
  const unknown = headings.find((heading, at) => heading !== '' && !matched[at]);
  if (unknown !== undefined)
    throw refuse(
      `has '${unknown.slice(0, 60)}', which is no field`,
      didYouMean(
        unknown.slice(0, 128),
        fields.flatMap(({ names }) => names),
        `The fields are ${fields.map(nameOf).join(', ')}. To leave the column out, name it with --omitcol. If that line is a row, add --rmvcolnam no`,
      ),
    );
  const twice = matched.find((field, at) => field && matched.indexOf(field) < at);
  if (twice) throw refuse(`names field ${nameOf(twice)} twice`, 'Remove one of the columns.');
  return matched.slice(0, matched.findLastIndex(Boolean) + 1);
}

/** A wrong delimiter can leave a quote open, so a failure only ends the sample. The real reading meets it again. */
function sampleOf(file: TextFile, dialect: Dialect): { records: CsvRecord[]; failure?: ChangeError } {
  const records: CsvRecord[] = [];
  try {
    for (const record of readRecords(file, dialect)) if (records.push(record) === SAMPLE) break;
    return { records };
  } catch (error) {
    if (!isFailure(error, 'badMember')) throw error;
    return { records, failure: error };
  }
}

function dialectOf(
  file: TextFile,
  fields: readonly Field[],
  { delimiter, quote = '"', firstLine = 1 }: LayoutOptions,
): Dialect {
  const [head = ''] = file.pieces();
  const declared = /^"?sep=([^\r\n])"?[,;\t| ]*[\r\n]/i.exec(head)?.[1];
  const rest = { quote, firstLine: Math.max(firstLine, declared === undefined ? 1 : 2) };
  const given = delimiter ?? declared;
  if (given !== undefined) return { delimiter: given, ...rest };
  // Counting delimiters would be misled by decimal commas. The right one yields the fields' names, or else their number.
  const ranked = delimiters
    .map((each) => {
      const records = sampleOf(file, { delimiter: each, ...rest }).records.filter(({ malformed }) => !malformed);
      const split = records.filter(({ cells }) => cells.length > 1);
      const names = Math.max(0, ...split.map((record) => namesIn(record, fields)));
      const exact = split.filter(({ cells }) => cells.length === fields.length).length;
      return { delimiter: each, score: (names * (SAMPLE + 1) + split.length) * (SAMPLE + 1) + exact };
    })
    .sort((left, right) => right.score - left.score);
  const tied = ranked.filter(({ score }) => score > 0 && score === ranked[0]?.score);
  if (tied.length > 1)
    throw new ChangeError(
      'badMember',
      `${file.name} splits equally well at ${count(tied.length, 'delimiter')}, so nothing was loaded: ${tied.map((each) => JSON.stringify(each.delimiter)).join(' and ')}.`,
      "Name the right one, as in --flddlm ';'",
    );
  return { delimiter: ranked[0]?.delimiter ?? ',', ...rest };
}
