import { createHash } from 'node:crypto';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { attempts, expectSteps } from './support/attempts';
import { brief, Shop } from './support/shop';
import { dds } from './support/source';

/** A site whose audit has five rows. */
function audited() {
  const shop = new Shop();
  shop.script(...['A', 'B', 'C', 'D', 'E'].map((name) => `CRTLIB ${name}`));
  return shop;
}

function tamper(shop: Shop, sql: string) {
  new Sqlite(shop.path('site/site.db')).exec(sql).close();
}

/** Hashes every row again, as whoever can write the site could. It is written apart from the product, to fix the format. */
function rehash(shop: Shop) {
  const database = new Sqlite(shop.path('site/site.db'));
  const columns = 'id, time, user, actualUser, action, outcome, form, detail, digest';
  let head = '';
  for (const row of database.prepare(`SELECT ${columns} FROM audit ORDER BY id`).raw().all() as unknown[][]) {
    head = createHash('sha256')
      .update(JSON.stringify([head, ...row]))
      .digest('hex');
    database.prepare('UPDATE audit SET hash = ? WHERE id = ?').run(head, row[0]);
  }
  database.close();
  return head;
}

const breaksOf = (shop: Shop, ...head: string[]) => brief(shop.exits(3, 'VFYAUDIT', ...head).breaks, 'id', 'problem');

test('a whole chain gives its head, which goes on vouching for it as it grows', () => {
  const shop = audited();
  const { head, ...report } = shop.ok('VFYAUDIT');
  expect([report, head]).toEqual([{ rows: 5, intact: true, breaks: [] }, rehash(shop)]);
  shop.ok('CRTLIB F', '--text', 'caf\u00e9 \u{1f4be} "\\\n');
  expectSteps(shop, [
    [`VFYAUDIT '${head}'`, { rows: 6, intact: true }],
    [`VFYAUDIT '${head.slice(0, 16).toUpperCase()}'`, { intact: true }],
    [`VFYAUDIT '${head.slice(0, 15)}'`, /^CHG0103/],
    ["VFYAUDIT ''", /^CHG0103/],
  ]);
});

test('where there is no site, the check fails', () => {
  expect(new Shop().refused('VFYAUDIT')).toMatch(/^CHG0301: There is no site in /);
});

test('an edit of any column of a row is found', () => {
  const shop = new Shop();
  const columns = ['time', 'user', 'actualUser', 'action', 'outcome', 'form', 'detail', 'digest', 'hash'];
  shop.script('CRTLIB A', ...columns.map((column) => `CRTUSRGRP ${column}`));
  tamper(shop, columns.map((column, at) => `UPDATE audit SET ${column} = 7 WHERE id = ${at + 2};`).join(''));
  expect(breaksOf(shop)).toEqual(columns.map((_, at) => `${at + 2} edited`));
});

test.each([
  ['the first row removed', 'DELETE FROM audit WHERE id = 1', ['2 removed']],
  ['rows removed', 'DELETE FROM audit WHERE id IN (2, 3)', ['4 removed']],
  [
    'a row removed and the gap closed',
    'DELETE FROM audit WHERE id = 4; UPDATE audit SET id = 4 WHERE id = 5; UPDATE sqlite_sequence SET seq = 4',
    ['4 edited'],
  ],
  ['the tail cut off', 'DELETE FROM audit WHERE id > 3', ['5 cut off']],
  ['every row removed', 'DELETE FROM audit', ['5 cut off']],
])('a chain with %s is broken, and later rows do not mend it', (_, sql, breaks) => {
  const shop = audited();
  tamper(shop, sql);
  expect(breaksOf(shop)).toEqual(breaks);
  shop.ok('CRTLIB F');
  expect(breaksOf(shop)).toHaveLength(1);
});

test.each([
  ['cut off with its counter', 'DELETE FROM audit WHERE id > 3; UPDATE sqlite_sequence SET seq = 3'],
  ['written anew', "UPDATE audit SET user = 'OTHER' WHERE id = 2"],
])('a chain that was %s is shown only by a head that was kept elsewhere', (_, sql) => {
  const shop = audited();
  const { head } = shop.ok('VFYAUDIT');
  tamper(shop, sql);
  rehash(shop);
  expect(shop.script('CRTLIB F', 'CRTLIB G', 'VFYAUDIT').at(-1).intact).toBe(true);
  expect(shop.run(['vfyaudit', '--head', head])).toEqual({
    status: 3,
    stdout: expect.stringContaining(
      `No row has the hash ${head}: the chain has been cut off before it, or written anew.`,
    ),
    stderr: '',
  });
});

test('a refused change or a want of authority is recorded once, and a slip or a dry run is not', () => {
  const shop = new Shop().application({ 'A.txt': 'old' }, { production: 'APPROVERS(APPROVER1)' });
  shop.stage({ 'A.txt': 'new' });
  attempts(shop, [
    'RUNFORM *LAST',
    'RUNFORM 2 DRYRUN(*YES)',
    'RUNFORM 2 ALWDTALOSS(PERHAPS)',
    'DSPFORM 9',
    'CHKOUT A AS(OTHER)',
    'GRTAPPAUT APP OPERATOR *RUN',
    'DSPFORM 2 AS(OTHER)',
  ]);
  shop.write('.', { 'step.clp': 'CMTFORM 1' });
  shop.refused('RUNSCRIPT', 'step.clp', '--as', 'OTHER');
  attempts(shop, ['APRFORM 2 AS(APPROVER1)'], 'OTHER');
  const rows = shop.ok('WRKAUDIT OUTCOME(*REFUSED)').map((row) => ({ ...row, id: row.detail.slice(0, 7) }));
  expect(brief(rows, 'action', 'id', 'user', 'actualUser', 'form')).toEqual([
    'RUNFORM CHG0403 DEVELOPER DEVELOPER 2',
    'CHKOUT CHG0401 OTHER DEVELOPER ',
    'DSPFORM CHG0205 OTHER DEVELOPER 2',
    'CMTFORM CHG0205 OTHER DEVELOPER 1',
    'APRFORM CHG0205 APPROVER1 OTHER 2',
  ]);
  expect(shop.ok('VFYAUDIT').intact).toBe(true);
});

test('each safeguard that is set aside is recorded as an override, with its reason', () => {
  const file = (length: number) => ({ 'NOTE.pf': dds('R NOTER', `TEXT ${length}A`) });
  const shop = new Shop().application({ ...file(5), 'A.txt': 'old' });
  shop.sql("INSERT INTO NOTE VALUES ('Hello')");
  shop.stage(file(2));
  shop.write('PROD', { 'A.txt': 'night fix' });
  expectSteps(shop, [
    ['RUNFORM 2', /^CHG0501/],
    "CHGFORM 2 NOTAFTER('2001-01-01')",
    "RUNFORM 2 ALWDTALOSS(*YES) OVRWINDOW(*YES) REASON('Agreed')",
    "ACPDRIFT PROD A REASON('Night fix')",
    'CHKOUT A AS(AUTHOR)',
    "CHKOUT A EMERGENCY(*YES) REASON('Down')",
    "CHKIN A EMERGENCY(*NO) REASON('On leave')",
    'ENDCHGCTL PROD',
    'SECSITE',
    "SECSITE *NO 'Training'",
    ['VFYAUDIT', { intact: true }],
  ]);
  expect(brief(shop.ok('WRKAUDIT OUTCOME(*OVERRIDE)'), 'action', 'detail').sort()).toEqual(
    [
      /^ACPDRIFT PROD: A\.txt changed\. Night fix$/,
      /^ALWDTALOSS PROD: .*TEXT/,
      /^CHKIN .* of AUTHOR released\. On leave$/,
      /^CHKOUT .*Down/,
      /^ENDCHGCTL PROD/,
      /^OVRWINDOW .*Agreed$/,
      /^SECSITE Opened again\. Training$/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(shop.ok('WRKAUDIT OUTCOME(*REFUSED)')).toMatchObject([{ action: 'RUNFORM', form: 2 }]);
});
