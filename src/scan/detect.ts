import { creationsIn, splitSql } from '../sql/statements';
import { tokenize } from '../sql/tokens';
import { readDds } from './dds-entries';

const sqlTypes = {
  TABLE: 'TABLE',
  VIEW: 'VIEW',
  INDEX: 'INDEX',
  ALIAS: 'SQLALIAS',
  TRIGGER: 'SQLTRG',
  PROCEDURE: 'SQLPRC',
  FUNCTION: 'SQLUDF',
  SEQUENCE: 'SQLSEQ',
  VARIABLE: 'SQLVAR',
  TYPE: 'SQLUDT',
};

/** The source type of SQL, from what it creates. A table outranks the sequences and types made for it. */
export function sqlTypeOf(lines: readonly string[]): string {
  const kinds = creationsIn(splitSql(tokenize(lines.join('\n')))).map(({ kind }) => kind);
  const main = kinds.find((kind) => !['SEQUENCE', 'VARIABLE', 'TYPE', 'ALIAS'].includes(kind)) ?? kinds[0];
  return main === undefined ? 'SQL' : sqlTypes[main];
}

/** Which of the four kinds of file some DDS describes. */
export function ddsTypeOf(lines: readonly string[]): string {
  const keywords = readDds(lines)
    .map((entry) => entry.keywords.text.replace(/'[^']*'/g, ''))
    .join(' ')
    .toUpperCase();
  if (/\b[PJ]FILE\(/.test(keywords)) return 'LF';
  if (/\b(SPACE[AB]|SKIP[AB]|PAGNBR|LPI|CPI)\b/.test(keywords)) return 'PRTF';
  // No screen has a line past 27.
  if (lines.some((line) => line[6] !== '*' && Number(line.slice(38, 41)) > 27)) return 'PRTF';
  const placesFields = lines.some((line) => line[6] !== '*' && /\d/.test(line.slice(38, 44)));
  return placesFields || /\b(DSPSIZ|SFL|SFLCTL|OVERLAY|C[AF]\d\d|WINDOW)\b/.test(keywords) ? 'DSPF' : 'PF';
}
