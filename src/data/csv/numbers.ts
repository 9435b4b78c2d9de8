export const decimalPoints = ['*PERIOD', '*COMMA'] as const;
export type DecimalPoint = (typeof decimalPoints)[number];

/** Thousands go in threes, or as India has them, with one separator throughout. */
const written = (point: string, thousands: string): RegExp =>
  new RegExp(
    String.raw`^(?<whole>\d*|[1-9]\d{0,2}(?<between>[${thousands} \xa0\u2009\u202f'\u2019])(?:(?:\d{3}\k<between>)*|(?:\d\d\k<between>)+)\d{3})` +
      String.raw`(?:[${point}](?<fraction>\d*))?(?<exponent>e[+-]?\d{1,3})?$`,
    'i',
  );
const patterns = { '*PERIOD': written('.', ','), '*COMMA': written(',', '.') };

/** A number as spreadsheets and reports write it, in the form that SQL has. Undefined if it is none. */
export function readNumber(text: string, point: DecimalPoint): string | undefined {
  const bare = text.replace(/(?<=^\D*)[$€£¥]\s?|\s?[$€£¥](?=\D*$)/, '').replace('\u2212', '-');
  const negative = /^(?:-(.+)|(.+)-|\((.+)\))$/.exec(bare);
  const digits = negative ? (negative[1] ?? negative[2] ?? negative[3] ?? '') : bare.replace(/^\+|\+$/, '');
  const { whole = '', fraction = '', exponent = '' } = patterns[point].exec(digits.trim())?.groups ?? {};
  if (whole + fraction === '') return undefined;
  return `${negative ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${fraction && `.${fraction}`}${exponent}`;
}

/** Whether it has an exponent in the place of digits that a field with this many decimal places would hold. */
export function isRounded(number: string, scale: number): boolean {
  const [, fraction = '', exponent] = /^-?\d+(?:[.,](\d+))?e\+?(\d+)$/i.exec(number) ?? [];
  return exponent !== undefined && fraction.length - Number(exponent) < scale;
}

/** 1.234 could be read as thousands, so it is written 1.2340. */
export function writeNumber(number: string, point: DecimalPoint): string {
  const plain = /^-?[1-9]\d{0,2}\.\d{3}(?!\d)/.test(number) ? number.replace(/\.\d{3}/, '$&0') : number;
  return point === '*COMMA' ? plain.replace('.', ',') : plain;
}
