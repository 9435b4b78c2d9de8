import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Shop } from './support/shop';
import { dds } from './support/source';
import {
  application,
  change,
  finds,
  gives,
  holds,
  lists,
  promote,
  refused,
  rows,
  sql,
  story,
  throughTest,
} from './support/story';

const item = (...fields: string[]) => ({ 'ITEM.pf': dds('+UNIQUE', 'R ITEMR', ...fields, 'K CODE') });
const original = item('CODE 3A', 'NAME 9A', 'PRICE 7P2', 'NOTE 5A');
const stock = [
  ['A1', 'Nut', '0.15', ''],
  ['A2', 'Washer', '1200.00', 'new'],
  ['B1', 'Bracket', '3400.50', ''],
];
const stocked = () => [
  application(original),
  sql(
    'PROD',
    "INSERT INTO ITEM VALUES ('A1', 'Nut', 0.15, ''), ('A2', 'Washer', 1200, 'new'), ('B1', 'Bracket', 3400.5, '')",
  ),
];
const untouched = [holds('PROD', original), rows('PROD', 'ITEM', ...stock)];

test('the check names the field, the count and a key for each harm, and nothing allows an overflow or a broken key', () => {
  const shop = new Shop();
  story(shop, stocked(), change(item('CODE 3A', 'NAME 4A', 'PRICE 5P2')), throughTest());
  expect(shop.exits(3, 'CHKFORM 2').errors).toEqual([
    'Field PRICE of ITEM holds a value that does not fit DECIMAL(5,2) in 2 rows, such as CODE=A2.',
    'Field NAME of ITEM would be cut to CHAR(4) in 2 rows, such as CODE=A2.',
    'Field NOTE of ITEM would be dropped, and holds data in 1 row, such as CODE=A2.',
  ]);
  story(
    shop,
    [finds('CHKFORM 2 *YES'), refused('RUNFORM 2 *YES', /^CHG0502.*Field PRICE/)],
    [change(item('CODE 1A', 'NAME 9A', 'PRICE 7P2', 'NOTE 5A')), throughTest(), finds('CHKFORM 4 *YES')],
    refused(
      'RUNFORM 4 *YES',
      /^CHG0502.*The unique key of ITEM, on CODE, would be broken by 2 rows, such as CODE=A\.$/,
    ),
    [untouched, lists('WRKARCDTA PROD', 'file'), lists('WRKAUDIT ACTION(ALWDTALOSS)', 'detail')],
  );
});

test('an allowed cut or drop is shown beforehand, recorded, and archived', () => {
  const shop = new Shop();
  const losses = [
    'Field NAME of ITEM would be cut to CHAR(6) in 1 row, such as CODE=B1.',
    'Field PRICE of ITEM would be cut to DECIMAL(7,1) in 1 row, such as CODE=A1.',
    'Field NOTE of ITEM would be dropped, and holds data in 1 row, such as CODE=A2.',
  ];
  const warnings = story(
    shop,
    [stocked(), change(item('CODE 3A', 'NAME 6A', 'PRICE 7P1')), throughTest()],
    [refused('RUNFORM 2', /^CHG0501/), gives('CHKFORM 2 *YES', { errors: [] }), untouched],
    [
      'RUNFORM 2 *YES',
      rows('PROD', 'ITEM', ['A1', 'Nut', '0.1'], ['A2', 'Washer', '1200.0'], ['B1', 'Bracke', '3400.5']),
    ],
    lists('WRKAUDIT OUTCOME(*OVERRIDE)', 'form action detail', ...losses.map((loss) => `2 ALWDTALOSS PROD: ${loss}`)),
    lists('WRKARCDTA PROD', 'file form rows', 'ITEM 2 3'),
    // A backout brings the layout back, and the archive the values.
    [
      "CPYTOIMPF PROD/ITEM 'old.csv' FORM(2)",
      'BCKOUTFORM 2',
      "CPYFRMIMPF 'old.csv' PROD/ITEM MBROPT(*UPDADD)",
      untouched,
    ],
  );
  for (const loss of losses) expect(warnings).toContain(`ALWDTALOSS allows this: ${loss}`);
});

test('a renamed field keeps its values through the levels, and through every way back', () => {
  const named = (field: string) => lists(sql('PROD', `SELECT ${field} FROM ITEM`), field, 'Nut', 'Washer', 'Bracket');
  const shop = new Shop();
  story(
    shop,
    [stocked(), change(item('CODE 3A', 'TITLE 20A', 'PRICE 7P2', 'NOTE 5A')), throughTest('FLDMAP(title=name)')],
    gives('DSPFORM 2', { lines: [{ fieldMap: { TITLE: 'NAME' } }] }),
    ['RUNFORM 2', named('TITLE'), 'BCKOUTFORM 2', named('NAME'), 'BCKINFORM 2', named('TITLE')],
  );
  expect(shop.run(['bckoutform', '2', '--dry-run']).stdout).toMatch(/^Field TITLE of ITEM would become NAME\.$/m);
  story(shop, 'CMTFORM 2', 'ADDRCYFORM 2', 'RUNFORM 3', named('NAME'), untouched, lists('WRKARCDTA PROD', 'file'));
});

test('two fields can change names, and a form that lacks the tested map says so', () => {
  story(
    new Shop(),
    [stocked(), change(item('CODE 3A', 'NOTE 9A', 'PRICE 7P2', 'NAME 5A')), throughTest('FLDMAP(NOTE=NAME NAME=NOTE)')],
    gives('ADDFORM APP 2 AS(AUTHOR)', {
      warnings: ['ITEM *FILE went into TEST with FLDMAP(NOTE=NAME NAME=NOTE) on form 1, and has none here.'],
    }),
    ['RUNFORM 2', rows('PROD', 'ITEM', ...stock), 'BCKOUTFORM 2', untouched],
  );
});

test('a wrong map is refused, and a changed one needs approval again', () => {
  story(
    new Shop(),
    [stocked(), 'CHGAPPLVL APP 2 APPROVERS(APPROVER)'],
    [change({ ...item('CODE 3A', 'TITLE 9A', 'PRICE 7P2', 'NOTE 5A'), 'MENU.clle': 'PGM\nENDPGM\n' }), throughTest()],
    refused('ADDFORML 2 ITEM FLDMAP(TITLE)', /^CHG0103: FLDMAP takes NEW=OLD/),
    refused('ADDFORML 2 ITEM FLDMAP(TITLE=NAME NOTE=NAME)', /^CHG0103: FLDMAP maps NAME twice/),
    refused('ADDFORML 2 MENU FLDMAP(TITLE=NAME)', /^CHG0103: FLDMAP is for one physical file/),
    refused('ADDFORML 2 MENU ROWS(*REPLACE)', /^CHG0103: ROWS is for physical files/),
    [
      'ADDFORML 2 ITEM FLDMAP(TITEL=NAME)',
      'APRFORM 2 AS(APPROVER)',
      refused('RUNFORM 2', /TITEL, which is no field of the new ITEM/),
    ],
    [
      'ADDFORML 2 ITEM FLDMAP(TITLE=NAEM)',
      'APRFORM 2 AS(APPROVER)',
      refused('RUNFORM 2', /NAEM, which is no field of PROD\/ITEM/),
    ],
    gives('ADDFORML 2 ITEM FLDMAP(TITLE=NAME)', { status: 'APL-PN' }),
    lists(
      'WRKAUDIT ACTION(ADDFORML) OUTCOME(*DONE)',
      'detail',
      'ITEM *FILE CSCO FLDMAP(TITEL=NAME)',
      ...['NAEM', 'NAME'].map((old) => `ITEM *FILE CSCO FLDMAP(TITLE=${old}); approval is void`),
    ),
    untouched,
  );
});

const rates = {
  'RATE.table': 'create table rate (code char(2) primary key, factor dec(31, 20), since date, mark varbinary(2))',
};
const before = [['GB', '1.00000000000000000000', null, null]];
const carried = [
  ['CH', '1.12345678901234567891', '2024-01-31', '4142'],
  ['DE', null, null, null],
];
const entered = [
  sql('PROD', "INSERT INTO RATE (CODE, FACTOR) VALUES ('GB', 1)"),
  ['CHKOUT RATE AS(AUTHOR)', 'BLDLIB DEV'],
  sql('DEV', "INSERT INTO RATE VALUES ('CH', 1.12345678901234567891, '2024-01-31', 'AB'), ('DE', NULL, NULL, NULL)"),
];

test("a control table's rows go up the levels, are approved as they are, and come out and in again", () => {
  const shop = new Shop();
  story(
    shop,
    [application(rates, { production: 'APPROVERS(APPROVER)' }), entered, throughTest('ROWS(*REPLACE)')],
    [rows('TEST', 'RATE', ...carried), rows('PROD', 'RATE', ...before)],
    ['BCKOUTFORM 1', rows('TEST', 'RATE', ...before), 'BCKINFORM 1', 'APRFORM 2 AS(APPROVER)'],
    [sql('TEST', "INSERT INTO RATE (CODE) VALUES ('XX')"), refused('RUNFORM 2', /^CHG0405/)],
    [
      sql('TEST', "DELETE FROM RATE WHERE CODE = 'XX'"),
      'APRFORM 2 AS(APPROVER)',
      'RUNFORM 2',
      rows('PROD', 'RATE', ...carried),
    ],
    "CPYTOIMPF PROD/RATE 'old.csv' FORM(2)",
    ['BCKOUTFORM 2', rows('PROD', 'RATE', ...before), 'BCKINFORM 2', rows('PROD', 'RATE', ...carried)],
    sql('PROD', "INSERT INTO RATE (CODE) VALUES ('US')"),
    refused(
      'BCKOUTFORM 2',
      /^CHG0501: The rows of RATE have changed since they were installed, and 3 rows would be replaced/,
    ),
    ['BCKOUTFORM 2 *YES', rows('PROD', 'RATE', ...before), lists('WRKARCDTA PROD', 'form rows', '2 1', '2 3')],
  );
  expect(fs.readFileSync(shop.path('old.csv'), 'utf8')).toMatch(/^"GB",1\.0+,,\r?$/m);
});

test('a recovery puts the replaced rows back, or leaves the current ones if asked', () => {
  story(
    new Shop(),
    [application(rates), entered, throughTest('ROWS(*REPLACE)'), 'RUNFORM 2', 'CMTFORM 2'],
    sql('PROD', "DELETE FROM RATE WHERE CODE = 'DE'"),
    gives('ADDRCYFORM 2', {
      warnings: ['The rows of RATE *FILE have changed since form 2 ran, and this form undoes that too.'],
    }),
    ['ADDFORML 3 RATE ROWS(*KEEP)', 'RUNFORM 3', rows('PROD', 'RATE', carried[0])],
    ['ADDRCYFORM 2', 'RUNFORM 4', rows('PROD', 'RATE', ...before)],
  );
});

test('carried rows must be there, fit the source, and leave no row without its parent', () => {
  const orders = { 'SALE.table': 'create table sale (code char(2) references rate)' };
  story(
    new Shop(),
    [application({ ...rates, ...orders }), 'CHKOUT RATE AS(AUTHOR)'],
    refused('ADDFORM ROWS(*REPLACE) AS(AUTHOR)', /^CHG0301.*has no table in DEV/),
    'BLDLIB DEV',
    gives('ADDFORM ROWS(*REPLACE) AS(AUTHOR)', {
      warnings: ['RATE *FILE carries no rows, so it will be empty in TEST.'],
    }),
    [entered, sql('PROD', "INSERT INTO SALE VALUES ('GB')")],
    [
      change({ 'RATE.table': rates['RATE.table'].replace('(2))', '(4))') }),
      refused('RUNFORM 1', /^CHG0502.*have other fields than its source/),
    ],
    [change(rates), 'RUNFORM 1', 'CPYFORMI 1'],
    refused('RUNFORM 2 *YES', /^CHG0502.*1 row of SALE would break a foreign key/),
    rows('PROD', 'RATE', ...before),
  );
});

test('a new control table comes with its rows, and a rejection leaves them where they can be had', () => {
  const row = rows('PROD', 'CODES', ['A']);
  const warnings = story(
    new Shop(),
    [
      application(rates),
      change({ 'CODES.pf': dds('R CODESR', 'CODE 1A') }),
      'BLDLIB DEV',
      sql('DEV', "INSERT INTO CODES VALUES ('A')"),
    ],
    [throughTest('ROWS(*REPLACE)'), "RJTFORM 1 'Too few'", 'BLDLIB DEV', rows('DEV', 'CODES')],
    ["CPYTOIMPF DEV/CODES 'codes.csv' FORM(1)", "CPYFRMIMPF 'codes.csv' DEV/CODES"],
    [promote({}, 'ROWS(*REPLACE)'), row, 'BCKOUTFORM 4', holds('PROD', rates), 'BCKINFORM 4', row],
  );
  expect(warnings).toMatch(/CODES \*FILE goes back without its rows.*chgctl wrkarcdta DEV/);
});
