import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Shop } from './support/shop';

const shop = new Shop(false);
beforeAll(() => {
  shop.library('PROD', {
    'T.table': 'create table t (id int not null primary key, name char(6), amount dec(9, 2), day date)',
    'WIDE.table': 'create table wide (id int, a dec(31, 6), b dec(31, 6))',
  });
  shop.ok('BLDLIB PROD');
  shop.sql("INSERT INTO t VALUES (1, 'ab', 0.10, '2026-01-31'), (2, 'O''Cd', 0.20, '2026-03-01'), (3, NULL, -7, NULL)");
});
afterAll(() => shop.remove());

test.each([
  ['SELECT SUM(amount), AVG(id), MIN(name), COUNT(name) FROM t WHERE id < 3', [['0.30', 1, "O'Cd", 2]]],
  ['SELECT id FROM t WHERE amount + 0.2 = 0.3', [[1]]],
  [
    'SELECT 7 / 2, 7.0 / 2, MOD(7, 2), ROUND(2.345, 2), TRUNCATE(-2.349, 2) FROM t WHERE id = 1',
    [[3, '3.5', 1, '2.350', '-2.340']],
  ],
  ["SELECT id FROM t WHERE name = 'ab   ' AND name LIKE 'a_%' AND name NOT LIKE 'A%'", [[1]]],
  [
    "SELECT name || '|', TRIM(name) CONCAT '|', UPPER(SUBSTR(name, 2, 1)), LENGTH(name), DIGITS(amount) FROM t WHERE id = 1",
    [['ab    |', 'ab|', 'B', 6, '000000010']],
  ],
  [
    "SELECT day + 1 MONTH, day - 31 DAYS, YEAR(day), DAYS(day) - DAYS(DATE('2026-01-01')) FROM t WHERE id = 1",
    [['2026-02-28', '2025-12-31', 2026, 30]],
  ],
  [
    "SELECT CASE WHEN amount < 0 THEN 'owed' ELSE COALESCE(name, '?') END FROM t ORDER BY id DESC FETCH FIRST 2 ROWS ONLY",
    [['owed'], ["O'Cd"]],
  ],
  ['SELECT id FROM t ORDER BY name', [[2], [1], [3]]],
  ['SELECT id FROM t ORDER BY 1 LIMIT 1 OFFSET 1', [[2]]],
  [
    'WITH big (n) AS (SELECT id FROM t WHERE id > 1) SELECT n FROM big WHERE EXISTS (SELECT 1 FROM t WHERE t.id = n + 1)',
    [[2]],
  ],
  [
    'SELECT a.id, b.id FROM t a LEFT JOIN t b ON b.id = a.id + 2 WHERE a.id BETWEEN 1 AND 2',
    [
      [1, 3],
      [2, null],
    ],
  ],
  [
    'SELECT id FROM t WHERE id IN (1, 2) UNION SELECT id FROM t WHERE name IS NULL EXCEPT SELECT MAX(id) - 1 FROM t ORDER BY 1',
    [[1], [3]],
  ],
  ['SELECT id FROM t INTERSECT SELECT id * 2 FROM t', [[2]]],
  ['SELECT amount > 0 AS up, COUNT(*) FROM t GROUP BY amount > 0 HAVING COUNT(*) > 1', [[1, 2]]],
  [
    'SELECT id, ROW_NUMBER() OVER (ORDER BY amount) FROM prod.t ORDER BY id',
    [
      [1, 2],
      [2, 3],
      [3, 1],
    ],
  ],
  [
    'SELECT CAST(amount AS INT), DEC(id, 5, 1), CHAR(id), CURRENT_USER FROM prod/t WHERE id = 3;',
    [[-7, '3.0', '3', 'DEVELOPER']],
  ],
])('%s', (statement, rows) => {
  expect(shop.sql(statement)).toEqual(rows);
});

test.each([
  ['SELECT nmae FROM t', /NMAE.*Did you mean NAME\?/s],
  ['SELECT * FROM wdie', /^CHG0505.*Did you mean WIDE\?/s],
  ['SELECT 1 / 0 FROM t', /zero/],
  ['DROP TABLE t', /^CHG050[34]/],
  ['DELETE FROM t; DELETE FROM wide', /more than one statement/],
  ['SELECT * FROM sqlite_master', /^CHG0505/],
  ["UPDATE t SET name = 'too long for it'", /^CHG0502.*NAME/],
  ["UPDATE t SET day = '2026-02-30'", /^CHG0502.*DAY/],
  ['UPDATE t SET id = NULL', /^CHG0502/],
  [`SELECT ${'('.repeat(5000)}1${')'.repeat(5000)} FROM t`, /^CHG0503.*200/],
])('statement %# is refused', (statement, message) => {
  expect(shop.refused('RUNSQL', '--sql', statement)).toMatch(message);
});

test('a dry run counts rows and changes none', () => {
  expect(shop.ok("RUNSQL 'DELETE FROM t'", '--dry-run')).toEqual({ changed: 3 });
  expect(shop.sql('SELECT COUNT(*) FROM t')).toEqual([[3]]);
});

test('decimals are stored, added, multiplied, summed and sorted exactly', () => {
  const decimal = (units: bigint, places = 6) =>
    (units < 0n ? '-' : '') +
    String(units < 0n ? -units : units)
      .padStart(places + 1, '0')
      .replace(new RegExp(`(\\d{${places}})$`), '.$1');
  const units = fc
    .integer({ min: 1, max: 30 })
    .chain((digits) => fc.bigInt(-(10n ** BigInt(digits)), 10n ** BigInt(digits)));
  const pairs = fc.sample(fc.tuple(units, units), { seed: 400, numRuns: 300 });
  shop.sql(`INSERT INTO wide VALUES ${pairs.map(([a, b], id) => `(${id}, ${decimal(a)}, ${decimal(b)})`).join(', ')}`);
  expect(shop.sql('SELECT a + b, a * b, CASE WHEN a < b THEN 1 ELSE 0 END FROM wide ORDER BY id')).toEqual(
    pairs.map(([a, b]) => [decimal(a + b), decimal(a * b, 12), Number(a < b)]),
  );
  const sorted = pairs.map(([a]) => a).sort((a, b) => Number(a - b));
  expect(shop.sql('SELECT a FROM wide ORDER BY a').flat()).toEqual(sorted.map((a) => decimal(a)));
  expect(shop.sql('SELECT SUM(a), MAX(a) FROM wide')).toEqual([
    [decimal(sorted.reduce((a, b) => a + b)), decimal(sorted.at(-1)!)],
  ]);
});
