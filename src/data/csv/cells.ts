import { unguardFormulas } from '../../base/csv';
import { nameOf, type Column } from '../definitions';
import { describeType, isNumeric, isText } from '../types';
import { fit, type Stored } from '../values';
import { readDate, readTime, type DateFormat } from './dates';
import { decimalPoints, isRounded, readNumber, type DecimalPoint } from './numbers';
import type { Cell } from './records';

export interface CellOptions {
  /** Without these, the values must show which they follow. */
  decimalPoint?: DecimalPoint;
  dateFormat?: DateFormat;
  /** Which blanks to take from text that is not in quotes. Without it, both. */
  removeBlanks?: '*BOTH' | '*LEADING' | '*TRAILING' | '*NONE';
  /** An empty cell gives a field that allows no NULL its default. */
  defaultForEmpty?: boolean;
  /** Take 1.23E+15 at its word. */
  allowExponents?: boolean;
}

/** What is wrong with a row. It is no Error, since a million of those would each take a stack trace. */
export class Fault {
  constructor(
    readonly reason: string,
    /** The options or deeds that would settle it. */
    readonly remedies: readonly string[] = [],
  ) {}
}

/** No number or date is longer, and the patterns need not be tried on what is. */
const LONGEST_VALUE = 200;

/** The text behind `="00123"`, which keeps a spreadsheet from making a number of it, or behind a formula's guard. */
export function plainText(text: string): string {
  return /^="([^"]*)"$/.exec(text)?.[1] ?? unguardFormulas(text);
}

/** Turns the cells of one column into values of its field. */
export class CellReader {
  /** The decimal points or date formats that every value so far agrees with. */
  notations: string[];
  /** The line that ruled the others out. */
  settledAt: number | undefined;

  constructor(
    readonly field: Column,
    private readonly options: CellOptions,
    /** Has every reader learn from the whole file. */
    private readonly lookAhead: () => void,
  ) {
    const { decimalPoint, dateFormat } = options;
    const given = isNumeric(field.type) ? decimalPoint : field.type.kind === 'time' ? '*ISO' : dateFormat;
    this.notations = given ? [given] : isNumeric(field.type) ? [...decimalPoints] : ['*ISO', '*USA', '*EUR'];
  }

  /** Undefined stands for the field's default. */
  read(cell: Cell, line: number): Stored | undefined | Fault {
    const { type, nullable, identity } = this.field;
    if (isText(type)) return this.text(cell);
    const text = valueText(cell);
    if (type.kind === 'binary' && (text !== '' || cell.quoted || !nullable))
      return /^[\da-f]*$/i.test(text) && text.length % 2 === 0
        ? this.fitted(Buffer.from(text, 'hex'), text)
        : this.fault(text, 'is not pairs of hexadecimal digits');
    if (text !== '') return this.value(text, line);
    if (nullable) return null;
    if (identity || this.options.defaultForEmpty) return undefined;
    return new Fault(`${nameOf(this.field)} is empty, and allows no NULL`, [
      'To give such a field its default, add --rplnullval flddft.',
    ]);
  }

  learn(cell: Cell, line: number): void {
    const { type } = this.field;
    if (this.notations.length > 1 && !isText(type) && type.kind !== 'binary') this.readings(valueText(cell), line);
  }

  private text({ text: written, quoted }: Cell): Stored | undefined | Fault {
    const { removeBlanks = '*BOTH', defaultForEmpty, allowExponents } = this.options;
    if (quoted) return this.fitted(plainText(written), written);
    const led = removeBlanks === '*BOTH' || removeBlanks === '*LEADING' ? written.trimStart() : written;
    const text = removeBlanks === '*BOTH' || removeBlanks === '*TRAILING' ? led.trimEnd() : led;
    if (text === '') return this.field.nullable ? null : defaultForEmpty ? undefined : '';
    if (text.includes('\0')) return this.fault(text, 'holds a NUL, so the file is damaged or not text');
    if (!allowExponents && /^\d([.,]\d+)?E\+\d\d$/.test(text)) return this.rounded(text);
    return this.fitted(plainText(text), text);
  }

  private value(text: string, line: number): Stored | Fault {
    const { type } = this.field;
    let readings = this.readings(text, line);
    if (readings.length > 1) {
      this.lookAhead();
      readings = this.readings(text, line);
    }
    const [value, other] = readings;
    if (value === undefined) return this.unreadable(text);
    if (other !== undefined) return this.fault(text, `could be ${value} or ${other}`, this.remedy());
    if (type.kind === 'float')
      return Number.isFinite(Number(value)) ? Number(value) : this.fault(text, 'is too large for FLOAT');
    if (isNumeric(type) && !this.options.allowExponents && isRounded(value, type.scale ?? 0)) return this.rounded(text);
    return this.fitted(value, text);
  }

  /** What the text may mean. A notation in which it means nothing is ruled out, unless that is all of them. */
  private readings(text: string, line: number): string[] {
    if (text.length > LONGEST_VALUE) return [];
    if ((isNumeric(this.field.type) ? /^-?\d+$/ : /^\d{4}-\d\d-\d\d$/).test(text)) return [text];
    const all = this.notations.map((notation) => this.parse(text, notation));
    const readings = all.filter((reading) => reading !== undefined);
    if (readings.length > 0 && readings.length < all.length) {
      this.notations = this.notations.filter((_, at) => all[at] !== undefined);
      this.settledAt = line;
    }
    return [...new Set(readings)];
  }

  private parse(text: string, notation: string): string | undefined {
    if (isNumeric(this.field.type)) return readNumber(text, notation as DecimalPoint);
    return this.field.type.kind === 'time' ? readTime(text) : readDate(text, notation as DateFormat);
  }

  private unreadable(text: string): Fault {
    const { type } = this.field;
    const readsAs = (...notations: string[]): boolean =>
      text.length <= LONGEST_VALUE && notations.some((notation) => this.parse(text, notation) !== undefined);
    if (isNumeric(type) ? readsAs(...decimalPoints) : readsAs('*ISO', '*USA', '*EUR')) {
      const source = this.settledAt === undefined ? '' : `, as line ${this.settledAt} is`;
      return this.fault(text, `is not written in ${this.notations.join(' or ')} form${source}`, this.remedy());
    }
    if (isNumeric(type)) return this.fault(text, 'is not a number');
    if (this.options.dateFormat === undefined && readsAs('*MDY', '*DMY', '*YMD'))
      return this.fault(text, 'has a year of two digits', 'For the years 1940 to 2039, add --datfmt mdy, dmy or ymd.');
    if (type.kind !== 'time' && readsAs('*SERIAL'))
      return this.fault(text, 'is not a date', "If it is a spreadsheet's count of days, add --datfmt serial.");
    return this.fault(text, `is not a ${type.kind}`);
  }

  private remedy(): string {
    return isNumeric(this.field.type)
      ? 'Name the decimal point with --decpnt period or --decpnt comma.'
      : 'Name the order of dates with --datfmt mdy or --datfmt dmy.';
  }

  private rounded(text: string): Fault {
    return this.fault(
      text,
      'looks like a number that a spreadsheet has rounded',
      'Save a rounded column again with all its digits, or take it as it stands with --alwexp yes.',
    );
  }

  private fitted(offered: Stored, text: string): Stored | Fault {
    const { type } = this.field;
    const { outcome, value = null } = fit(offered, type);
    if (outcome === 'fits') return value;
    return this.fault(text, `${outcome === 'cut' ? 'would be cut to' : 'does not fit'} ${describeType(type)}`);
  }

  private fault(text: string, reason: string, ...remedies: string[]): Fault {
    const shown = (text.length > 60 ? `${text.slice(0, 60)}...` : text).replace(/[\r\n]+/g, ' ');
    return new Fault(`${nameOf(this.field)} is '${shown}', which ${reason}`, remedies);
  }
}

/** Without the apostrophe that marks a number as text, and with full-width digits made plain. */
function valueText({ text }: Cell): string {
  return plainText(text.trim())
    .replace(/^'/, '')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'));
}
