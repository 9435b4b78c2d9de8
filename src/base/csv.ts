/** The field delimiters that a reader tries, the likeliest first. */
export const delimiters = [',', ';', '\t', '|'];

// A spreadsheet splits by its own locale's delimiter, whichever the file has, so a cell may start after any of them.
const cellStart = String.raw`(?<=^|[,;\t\r\n])`;
const unseen = String.raw`[\p{Zs}\p{Cf}"\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029]`;
const formula = String.raw`(?!-\d+(?:\.\d+)?$)${unseen}*[=+\-@\uff1d\uff0b\uff0d\uff20]`;
// Apostrophes that are there already get one more, so that taking one off always gives the text back.
const withGuard = (guard: string): RegExp =>
  new RegExp(String.raw`${cellStart}${guard}(?='*${formula})|^${guard}(?='*[\t\r\n])`, 'gu');
const [unguarded, guarded] = [withGuard(''), withGuard("'")];

/** Puts an apostrophe before whatever a spreadsheet would run as a formula. */
export function guardFormulas(text: string): string {
  return text.replace(unguarded, "'");
}

export function unguardFormulas(text: string): string {
  return text.includes("'") ? text.replace(guarded, '') : text;
}

export function quoteCell(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** In quotes only if it needs them. */
export function csvCell(text: string, delimiter = ','): string {
  return text.includes(delimiter) || /["\r\n]/.test(text) ? quoteCell(text) : text;
}

/** A whole file, as RFC 4180 has it. */
export function csvText(records: readonly (readonly string[])[]): string {
  return records.map((record) => `${record.map((text) => csvCell(text)).join(',')}\r\n`).join('');
}
