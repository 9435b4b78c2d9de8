import { spawnSync } from 'node:child_process';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { brief, entry, needs, Shop } from './support/shop';
import { dds, partFile, partRows, parts } from './support/source';
import { renames } from './support/trial';

function built(files, ...statements: string[]) {
  const shop = new Shop().library('PROD', files);
  expect(
    brief(
      shop.ok('BLDLIB PROD').objects.filter((each) => each.built !== 'created'),
      'object',
      'notCompiled',
    ),
  ).toEqual([]);
  for (const statement of statements) shop.sql(statement);
  return shop;
}

const orders = {
  'FIELDS.pf': dds('R FIELDSR', 'CUST 4S0', 'AMOUNT 7P2'),
  'CLIENT.pf': dds(
    '+REF(FIELDS)',
    '+UNIQUE',
    'R CLIENTR',
    'CUST R',
    'NAME 10A ALIAS(CLIENT_NAME)',
    "AREA 2A DFT('NW')",
    'K CUST',
  ),
  'ORDER.pf': dds(
    'R ORDERR',
    'NUMBER 3S0',
    'CUST R REFFLD(CUST FIELDS)',
    'TOTAL R REFFLD(AMOUNT FIELDS)',
    'STATE 1A',
    'DUE L ALWNULL',
    'K NUMBER DESCEND',
  ),
};
const orderRows = [
  "INSERT INTO CLIENT (CUST, CLIENT_NAME) VALUES (2, 'Mill'), (1, 'Bakery'), (3, 'Idle')",
  "INSERT INTO ORDER (NUMBER, CUST, TOTAL, STATE) VALUES (10, 2, 5.5, 'O'), (11, 1, 900, 'O'), (12, 2, 70, 'X'), (13, 9, 20, 'H')",
];

test('a physical file has its defaults, referred fields and unique key', () => {
  const shop = built(orders, ...orderRows);
  expect(shop.ok("RUNSQL 'SELECT * FROM CLIENT'")[1]).toEqual({ CUST: 1, NAME: 'Bakery', AREA: 'NW' });
  expect(shop.sql('SELECT NUMBER, TOTAL, DUE FROM ORDER')[3]).toEqual([13, '20.00', null]);
  expect(shop.refused("RUNSQL 'INSERT INTO CLIENT (CUST) VALUES (4), (1)'")).toMatch(/^CHG0502/);
  expect(shop.refused("RUNSQL 'INSERT INTO CLIENT (CUST) VALUES (12345)'")).toMatch(/^CHG0502.*CUST/);
  expect(shop.sql('SELECT COUNT(*) FROM CLIENT')).toEqual([[3]]);
});

test('logical files select, omit, project and join', () => {
  const join = ['R JOINR JFILE(ORDER CLIENT)', 'J JOIN(1 2)', '+JFLD(CUST CUST)', 'NUMBER', 'NAME', 'K NUMBER'];
  const shop = built(
    {
      ...orders,
      'PICKED.lf': dds(
        'R ORDERR PFILE(ORDER)',
        'K TOTAL',
        "O STATE COMP(EQ 'X')",
        "S STATE VALUES('O' 'P')",
        'TOTAL RANGE(100 999)',
        "S STATE COMP(EQ 'H')",
      ),
      'SHAPED.lf': dds(
        'R SHAPEDR PFILE(CLIENT)',
        'WHO RENAME(NAME)',
        'AREA',
        'TAG CONCAT(AREA CUST)',
        'FIRST SST(WHO 1 2)',
        'K WHO DESCEND',
      ),
      'INNER.lf': dds(...join),
      'OUTER.lf': dds('+JDFTVAL', ...join),
      'BYNAME.lf': dds('+UNIQUE', 'R CLIENTR PFILE(CLIENT)', 'K NAME'),
    },
    ...orderRows,
  );
  expect(shop.sql('SELECT NUMBER FROM PICKED')).toEqual([[13], [11]]);
  expect(shop.sql('SELECT * FROM SHAPED')[0]).toEqual(['Mill', 'NW', 'NW0002', 'Mi']);
  expect(shop.sql('SELECT * FROM "INNER"')).toEqual([
    [10, 'Mill'],
    [11, 'Bakery'],
    [12, 'Mill'],
  ]);
  expect(shop.sql('SELECT * FROM "OUTER"').at(-1)).toEqual([13, '']);
  expect(shop.refused('RUNSQL', "INSERT INTO CLIENT (CUST, NAME) VALUES (7, 'Mill')")).toMatch(/^CHG0502/);
  expect(shop.sql("UPDATE PICKED SET STATE = 'X'")).toEqual({ changed: 2 });
  expect(shop.sql("SELECT NUMBER FROM ORDER WHERE STATE = 'O'")).toEqual([[10]]);
});

test('tables, views and indexes follow their DDL', () => {
  const shop = built(
    {
      'DEPT.table':
        "CREATE OR REPLACE TABLE department FOR SYSTEM NAME dept (id INT GENERATED ALWAYS AS IDENTITY (START WITH 10) PRIMARY KEY, title FOR COLUMN ttl VARCHAR(9) NOT NULL) RCDFMT deptr;\nLABEL ON TABLE dept IS 'x';",
      'STAFF.sql':
        'create table staff (name char(8), dept int references department on delete cascade, pay dec(7, 2) default 1.5 check (pay > 0));',
      'PAYROLL.view':
        'create view payroll as select title, sum(pay) total from staff join dept on dept = id group by title',
      'ONENAME.index': 'create unique index onename on staff (name)',
    },
    "INSERT INTO department (title) VALUES ('Yard'), ('Office')",
    "INSERT INTO staff (name, dept) VALUES ('a', 10), ('b', 10), ('c', 11)",
  );
  expect(shop.sql('SELECT * FROM payroll ORDER BY total DESC')).toEqual([
    ['Yard', '3.00'],
    ['Office', '1.50'],
  ]);
  for (const row of ["('a', 10, 1)", "('d', 99, 1)", "('d', 10, 0)"])
    expect(shop.refused('RUNSQL', `INSERT INTO staff VALUES ${row}`)).toMatch(/^CHG0502/);
  shop.sql("DELETE FROM dept WHERE ttl = 'Yard'");
  expect(shop.sql('SELECT name FROM staff')).toEqual([['c']]);
});

test('a file that needs Db2 is verified with the reason, and so is what is over it; bad DDS fails', () => {
  const shop = new Shop().library('PROD', {
    'DOCS.table':
      'create table docs (id int, body xml, seen timestamp generated always for each row on update as row change timestamp not null)',
    'RECENT.view': 'create view recent as select id from docs',
    'BAD.pf': dds('R BADR', 'A 1A', 'K B'),
  });
  const { objects } = shop.exits(3, 'BLDLIB PROD');
  expect(brief(objects, 'object', 'status', 'built')).toEqual([
    'BAD FAILED ',
    'DOCS OK verified',
    'RECENT OK verified',
  ]);
  expect(objects[0].messages).toEqual(['BAD.pf: Line 3: key field B is not in the record.']);
  expect(objects[1].notCompiled).toMatch(/data store/);
});

function filled() {
  const shop = new Shop().application(parts);
  shop.sql(partRows);
  return shop;
}

test('a changed file keeps its rows, through a new field, a wider one and a new order', () => {
  const shop = filled();
  shop.promote({
    'dds/PART.pf': dds('R PARTR', 'PRICE 31P9', "UNIT 2A DFT('EA')", 'NAME 6A', 'PARTNO 8A', 'K PARTNO'),
  });
  expect(shop.sql('SELECT * FROM PARTL1')).toEqual([
    ['1234567.890000000', 'EA', 'Bolt', 'B2'],
    ['0.100000000', 'EA', 'Washer', 'A1'],
  ]);
});

test.each([
  [
    'NAME          20A',
    'NAME           4A',
    /^CHG0501.*Field NAME of PART would be cut to CHAR\(4\) in 1 row, such as PARTNO=A1/,
    ['A1', 'Wash', '0.10'],
  ],
  ['9P 2', '9P 0', /^CHG0501.*Field PRICE of PART would be cut/, ['A1', 'Washer', 0]],
  ['PRICE ', 'COST  ', /^CHG0501.*Field PRICE of PART would be dropped/, ['A1', 'Washer', '0.00']],
])('changing %j to %j is refused until the loss is allowed', (from, to, message, row) => {
  const shop = filled();
  const { form } = shop.stage({ 'dds/PART.pf': partFile().replace(from, to) });
  expect(shop.exits(3, `CHKFORM ${form}`).errors).toHaveLength(1);
  expect(shop.refused(`RUNFORM ${form}`)).toMatch(message);
  expect([shop.tree('PROD'), shop.sql('SELECT * FROM PART')[0]]).toEqual([parts, ['A1', 'Washer', '0.10']]);
  shop.ok(`RUNFORM ${form} ALWDTALOSS(*YES)`);
  expect(shop.sql('SELECT * FROM PART')[0]).toEqual(row);
});

test('nothing allows a number to overflow, or rows to break a new key', () => {
  const shop = filled();
  shop.sql("INSERT INTO PART (PARTNO, NAME) VALUES ('C3', 'Bolt')");
  const narrow = shop.stage({ 'dds/PART.pf': partFile().replace('9P 2', '4P 2') });
  expect(shop.refused(`RUNFORM ${narrow.form} ALWDTALOSS(*YES)`)).toMatch(/^CHG0502.*PRICE.*PARTNO=B2/);
  const unique = shop.stage({ 'dds/PARTL1.lf': dds('+UNIQUE') + parts['dds/PARTL1.lf'] });
  expect(shop.refused(`RUNFORM ${unique.form} ALWDTALOSS(*YES)`)).toMatch(/^CHG0502.*PARTL1/);
  expect([shop.tree('PROD'), shop.sql('SELECT COUNT(*) FROM PARTL1')]).toEqual([parts, [[3]]]);
});

test("a test level has its own rows, and cannot change production's by accident", () => {
  const shop = filled();
  expect(shop.sql('SELECT COUNT(*) FROM PART', 'TEST')).toEqual([[2]]);
  expect(shop.refused("RUNSQL 'DELETE FROM PART' TEST")).toMatch(/rows of PART are in library PROD/);
  shop.stage({ 'dds/PART.pf': partFile('BIN 3A') });
  shop.sql("INSERT INTO PART (PARTNO) VALUES ('T')", 'TEST');
  expect([shop.sql('SELECT PARTNO FROM PARTL1', 'TEST'), shop.sql('SELECT PARTNO FROM PARTL1')]).toEqual([
    [['T']],
    [['B2'], ['A1']],
  ]);
});

test("a test level's rows are archived when its file goes on, and the run says so", () => {
  const shop = filled();
  shop.stage({ 'dds/PART.pf': partFile('BIN 3A') });
  shop.sql("INSERT INTO PART (PARTNO) VALUES ('T')", 'TEST');
  expect(shop.run(['runform', '2']).stderr).toMatch(
    /File TEST\/PART goes with its source, and its 1 row will be archived/,
  );
  const data = new Sqlite(shop.path('site/data.db'), { readonly: true });
  expect(
    data
      .prepare(`SELECT PARTNO FROM "${data.prepare('SELECT tableName FROM kept WHERE form = 2').pluck().get()}"`)
      .pluck()
      .all(),
  ).toEqual(['T']);
  data.close();
});

test('digits that a double cannot hold are a loss', () => {
  const table = (type: string) => ({
    'RATE.table': `create table rate (code int not null primary key, amount ${type})`,
  });
  const shop = new Shop().application(table('dec(31, 2)'));
  shop.sql('INSERT INTO RATE VALUES (1, 0.10), (2, 12345678901234567890.12), (3, NULL)');
  expect(shop.refused(`RUNFORM ${shop.stage(table('double')).form}`)).toMatch(
    /^CHG0501.*AMOUNT.* cut .* in 1 row, such as CODE=2/,
  );
});

test('a large table and a small one keep their rows in order, through a change and a killed one', (context) => {
  needs(context, 'strace');
  const files = (more: string[]) => ({
    'BIG.pf': dds('R BIGR', 'N 7P0', ...more),
    'SMALL.pf': dds('R SMALLR', 'N 7P0', ...more),
  });
  const shop = new Shop().application(files([]));
  const numbers = Array.from({ length: 6000 }, (_, at) => (at * 7919) % 6000);
  shop.write('.', { 'big.csv': numbers.join('\n'), 'small.csv': numbers.slice(0, 9).join('\n') });
  shop.script("CPYFRMIMPF 'big.csv' PROD/BIG", "CPYFRMIMPF 'small.csv' PROD/SMALL");
  shop.stage(files(['MORE 1A']));
  const rows = () => ['BIG', 'SMALL'].map((file) => shop.sql(`SELECT * FROM ${file}`));
  const expected = (...more: string[]) =>
    [numbers, numbers.slice(0, 9)].map((all) => all.map((each) => [each, ...more]));
  spawnSync('strace', ['-e', `inject=${renames}:signal=KILL:when=2`, process.execPath, entry, 'RUNFORM 2'], {
    env: shop.env,
  });
  expect([shop.ok('DSPFORM 2').status, rows()]).toEqual(['FAILED', expected()]);
  expect([shop.ok('RUNFORM 2').status, rows()]).toEqual(['RAN-OK', expected('')]);
});
