import { isExact, isText, isWide, type DataType } from '../types';
import {
  asText,
  coerced,
  commonType,
  comparable,
  converted,
  currentValue,
  INTEGER,
  scaleOf,
  TEXT,
  typeDefault,
  UNKNOWN,
  type Typed,
} from './typed';

type Operands = [Typed, Typed, Typed, ...Typed[]];

export interface SqlFunction {
  least: number;
  most: number;
  aggregate?: true;
  /** Operands that were not given are NULL. `distinct` is the keyword or the empty string. */
  compile(operands: Operands, given: number, distinct: string): Typed;
}

const scalar = (least: number, most: number, compile: SqlFunction['compile']): SqlFunction => ({
  least,
  most,
  compile,
});
const aggregate = (compile: (value: Typed, distinct: string) => Typed): SqlFunction => ({
  least: 1,
  most: 1,
  aggregate: true,
  compile: ([value], _, distinct) => compile(value, distinct),
});
const text = (sql: string): Typed => ({ sql, type: TEXT });
const integer = (sql: string): Typed => ({ sql, type: INTEGER });
const cast = (type: DataType): SqlFunction => scalar(1, 1, ([value]) => converted(value, type));
const computed = (type: DataType): DataType =>
  type.kind === 'decimal' ? { kind: 'decimal', scale: type.scale } : type;
const math = (name: string, least: number, most: number): SqlFunction =>
  scalar(least, most, ([value, second], given) => ({
    sql: `exact_math('${name}', ${value.sql}, ${given > 1 ? second.sql : 0})`,
    type: computed(value.type),
  }));
const trimming = (name: string): SqlFunction => scalar(1, 1, ([value]) => text(`${name}(${asText(value, false)})`));
const datePart = (start: number, length: number): SqlFunction =>
  scalar(1, 1, ([value]) => integer(`CAST(substr(${value.sql}, ${start}, ${length}) AS INTEGER)`));
const ranking = (name: string): SqlFunction => scalar(0, 0, () => integer(`${name}()`));
const extreme = (name: string): SqlFunction =>
  aggregate(({ sql, type }) => ({ sql: `${isWide(type) ? 'exact_' : ''}${name}(${sql})`, type }));

const coalesce = scalar(2, 100, (operands, given) => {
  const values = operands.slice(0, given);
  const type = commonType(values.map((value) => value.type));
  return { sql: `coalesce(${values.map((value) => coerced(value, type)).join(', ')})`, type };
});
const substring = scalar(2, 3, ([value, start, length], given) =>
  text(`substr(${asText(value)}, ${start.sql}${given > 2 ? `, ${length.sql}` : ''})`),
);
const folding = (upper: number): SqlFunction =>
  scalar(1, 1, ([value]) => ({
    sql: `folded(${asText(value, false)}, ${upper})`,
    type: isText(value.type) ? value.type : TEXT,
  }));
const decimal = scalar(1, 3, ([value, length, scale], given) =>
  converted(value, {
    kind: 'decimal',
    length: given > 1 ? Number(length.sql) : 31,
    scale: given > 2 ? Number(scale.sql) : 0,
  }),
);
const character = scalar(1, 2, ([value, length], given) =>
  given > 1 ? converted(value, { kind: 'varchar', length: Number(length.sql) }) : text(asText(value, false)),
);

/** The Db2 functions that the data store has. */
export const functions: Record<string, SqlFunction | undefined> = {
  COUNT: {
    least: 0,
    most: 1,
    aggregate: true,
    compile: ([value], given, distinct) => integer(given ? `count(${distinct}${value.sql})` : 'count(*)'),
  },
  SUM: aggregate(({ sql, type }, distinct) =>
    type.kind === 'float'
      ? { sql: `sum(${distinct}${sql})`, type }
      : { sql: `exact_sum(${distinct}${sql})`, type: { kind: 'decimal', scale: scaleOf(type) } },
  ),
  AVG: aggregate(({ sql, type }, distinct) => {
    if (type.kind === 'float') return { sql: `avg(${distinct}${sql})`, type };
    const average: Typed = { sql: `exact_avg(${distinct}${sql})`, type: { kind: 'decimal' } };
    return type.kind === 'integer' ? converted(average, INTEGER) : average;
  }),
  MIN: extreme('min'),
  MAX: extreme('max'),
  ROW_NUMBER: ranking('row_number'),
  RANK: ranking('rank'),
  DENSE_RANK: ranking('dense_rank'),

  COALESCE: coalesce,
  IFNULL: coalesce,
  VALUE: coalesce,
  NULLIF: scalar(2, 2, ([value, other]) => ({
    sql: `nullif(${comparable(value.sql, value.type, false)}, ${coerced(other, value.type)})`,
    type: value.type,
  })),
  // For JDFTVAL. No statement can spell the name.
  'or default': scalar(1, 1, ([{ sql, type }]) => ({ sql: `coalesce(${sql}, ${typeDefault(type)})`, type })),

  ABS: math('ABS', 1, 1),
  MOD: math('MOD', 2, 2),
  ROUND: math('ROUND', 1, 2),
  TRUNCATE: math('TRUNCATE', 1, 2),
  TRUNC: math('TRUNCATE', 1, 2),
  FLOOR: math('FLOOR', 1, 1),
  CEILING: math('CEILING', 1, 1),
  CEIL: math('CEILING', 1, 1),

  UPPER: folding(1),
  UCASE: folding(1),
  LOWER: folding(0),
  LCASE: folding(0),
  TRIM: trimming('trim'),
  LTRIM: trimming('ltrim'),
  RTRIM: trimming('rtrim'),
  SUBSTR: substring,
  SUBSTRING: substring,
  LEFT: scalar(2, 2, ([value, length]) => text(`substr(${asText(value)}, 1, ${length.sql})`)),
  RIGHT: scalar(2, 2, ([value, length]) => text(`substr(${asText(value)}, -(${length.sql}), ${length.sql})`)),
  CONCAT: scalar(2, 2, ([left, right]) => text(`(${asText(left)} || ${asText(right)})`)),
  REPLACE: scalar(3, 3, ([value, from, to]) => text(`replace(${asText(value)}, ${from.sql}, ${to.sql})`)),
  LENGTH: scalar(1, 1, ([value]) => integer(`length(${asText(value)})`)),
  LOCATE: scalar(2, 2, ([sought, value]) => integer(`instr(${asText(value)}, ${sought.sql})`)),
  POSSTR: scalar(2, 2, ([value, sought]) => integer(`instr(${asText(value)}, ${sought.sql})`)),
  DIGITS: scalar(1, 1, ([value]) => {
    const length =
      value.type.kind === 'integer'
        ? Math.ceil((value.type.length ?? 64) * 0.3) - Number(value.type.length === 64)
        : (value.type.length ?? 31);
    return isExact(value.type)
      ? text(`substr('${'0'.repeat(length)}' || replace(replace(${asText(value)}, '-', ''), '.', ''), -${length})`)
      : value;
  }),
  // A field's padding is matched or not, whichever the pattern needs.
  LIKE: scalar(2, 3, ([value, pattern, escape], given) => {
    const test = (subject: string): string => `matches(${subject}, ${pattern.sql}, ${given > 2 ? escape.sql : "''"})`;
    return {
      sql: value.type.kind === 'char' ? `(${test(value.sql)} OR ${test(asText(value))})` : test(asText(value)),
      type: UNKNOWN,
    };
  }),

  CHAR: character,
  VARCHAR: character,
  DEC: decimal,
  DECIMAL: decimal,
  ZONED: decimal,
  SMALLINT: cast({ kind: 'integer', length: 16 }),
  INT: cast({ kind: 'integer', length: 32 }),
  INTEGER: cast({ kind: 'integer', length: 32 }),
  BIGINT: cast(INTEGER),
  DOUBLE: cast({ kind: 'float' }),
  DATE: cast({ kind: 'date' }),
  TIME: cast({ kind: 'time' }),
  TIMESTAMP: cast({ kind: 'timestamp' }),

  YEAR: datePart(1, 4),
  MONTH: datePart(6, 2),
  DAY: datePart(9, 2),
  DAYS: scalar(1, 1, ([value]) =>
    integer(`CAST(julianday(substr(${value.sql}, 1, 10)) - julianday('0001-01-01') + 1 AS INTEGER)`),
  ),
  CURRENT_DATE: scalar(0, 0, () => currentValue('date')),
  CURRENT_TIME: scalar(0, 0, () => currentValue('time')),
  CURRENT_TIMESTAMP: scalar(0, 0, () => currentValue('timestamp')),
  NOW: scalar(0, 0, () => currentValue('timestamp')),
  CURRENT_USER: scalar(0, 0, () => text('site_user()')),
};
