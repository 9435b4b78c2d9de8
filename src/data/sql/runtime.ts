import type Sqlite from 'better-sqlite3';
import type Decimal from 'decimal.js';
import { remember } from '../../base/collections';
import { ChangeError } from '../../base/error';
import { ANY_ONE, ANY_RUN, matchesParts, type MaskPart } from '../../base/mask';
import { describeType, type DataType } from '../types';
import { canonical, Exact, fit, outcomeOf, present, toDecimal, type Stored } from '../values';

const types = new Map<string, DataType>();
const typeOf = (json: Stored): DataType => remember(types, String(json), () => JSON.parse(String(json)) as DataType);

function conflict(message: string): ChangeError {
  return new ChangeError('dataConflict', message, 'Nothing was changed. Mend the value, and run the statement again.');
}

function number(value: Exclude<Stored, null>): Decimal {
  const parsed = toDecimal(value);
  if (!parsed) throw conflict(`'${String(value)}' is not a number.`);
  return parsed;
}

const operations: Record<string, (left: Decimal, right: Decimal) => Decimal> = {
  '+': (left, right) => left.plus(right),
  '-': (left, right) => left.minus(right),
  '*': (left, right) => left.times(right),
  '/': (left, right) => left.div(right).toSignificantDigits(31),
  DIV: (left, right) => left.divToInt(right),
  MOD: (left, right) => left.mod(right),
  ROUND: (value, places) => value.toNearest(new Exact(10).pow(places.neg()), Exact.ROUND_HALF_UP),
  TRUNCATE: (value, places) => value.toNearest(new Exact(10).pow(places.neg()), Exact.ROUND_DOWN),
  ABS: (value) => value.abs(),
  FLOOR: (value) => value.floor(),
  CEILING: (value) => value.ceil(),
};

/** Text that sorts as the number does, for numbers too wide for SQLite to compare. */
function sortKey(value: Decimal): string {
  const digits = value.abs().toFixed(130).padStart(261, '0');
  return value.isNegative() && !value.isZero()
    ? `0${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}`
    : `1${digits}`;
}

/** LIKE as Db2 has it, telling case apart. */
function like(text: string, pattern: string, escape: string): boolean {
  const parts: MaskPart[] = [];
  for (let rest = [...pattern], at = 0; at < rest.length; at++) {
    const character = rest[at] ?? '';
    parts.push(
      character === escape ? (rest[++at] ?? '') : character === '%' ? ANY_RUN : character === '_' ? ANY_ONE : character,
    );
  }
  return matchesParts(parts, text);
}

/** The functions that compiled SQL calls for what SQLite would do otherwise than Db2. */
export function addFunctions(connection: Sqlite.Database, user: string): void {
  const define = (name: string, body: (...values: Exclude<Stored, null>[]) => Stored): void => {
    connection.function(name, { deterministic: true, varargs: true, safeIntegers: true }, (...values: Stored[]) =>
      values.includes(null) ? null : body(...(values as Exclude<Stored, null>[])),
    );
  };
  define('exact', (value) => canonical(number(value)));
  define('exact_key', (value) => sortKey(number(value)));
  define('exact_math', (operation, left, right) => {
    const result = operations[String(operation)]?.(number(left), number(right));
    if (!result?.isFinite()) throw conflict('The statement divides by zero.');
    return canonical(result);
  });
  define('shown', (value, type) => String(present(value, typeOf(type))));
  define('padded', (text, length) => String(text) + ' '.repeat(Math.max(0, Number(length) - [...String(text)].length)));
  define('folded', (text, upper) => (upper ? String(text).toUpperCase() : String(text).toLowerCase()));
  define('matches', (text, pattern, escape) => BigInt(like(String(text), String(pattern), String(escape))));
  define('outcome', (value, type) => outcomeOf(value, typeOf(type)));
  // With a field's name it is an assignment, which may not cut text. Without, it is a cast, which may.
  define('fitted', (value, json, field) => {
    const type = typeOf(json);
    const { outcome, value: fitted } = fit(value, type);
    const cutsText = outcome === 'cut' && field !== '' && (type.kind === 'binary' || type.kind.endsWith('char'));
    if (fitted !== undefined && !cutsText) return fitted;
    throw conflict(
      `'${String(value).slice(0, 60)}' does not fit ${field === '' ? '' : `field ${String(field)}, which is `}${describeType(type)}.`,
    );
  });
  connection.function('site_user', () => user);

  const aggregate = (
    name: string,
    add: (total: Decimal, value: Decimal) => Decimal,
    finish?: (total: Decimal, rows: number) => Decimal,
  ): void => {
    connection.aggregate<{ total?: Decimal; rows: number }>(name, {
      safeIntegers: true,
      start: () => ({ rows: 0 }),
      step: (state, next) => {
        const value = next as unknown as Stored;
        return value === null
          ? state
          : { total: state.total ? add(state.total, number(value)) : number(value), rows: state.rows + 1 };
      },
      result: ({ total, rows }) => (total ? canonical(finish?.(total, rows) ?? total) : null),
    });
  };
  const plus = (total: Decimal, value: Decimal): Decimal => total.plus(value);
  aggregate('exact_sum', plus);
  aggregate('exact_avg', plus, (total, rows) => total.div(rows).toSignificantDigits(31));
  aggregate('exact_min', (least, value) => Exact.min(least, value));
  aggregate('exact_max', (most, value) => Exact.max(most, value));
}
