import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { expectSteps } from './support/attempts';
import { CleaningShop, DAY, HOUR, linesOf, MARGIN, program } from './support/cleaning';
import { brief } from './support/shop';
import { dds } from './support/source';

const note = (length: number) => ({ 'NOTE.pf': dds('R NOTER', `TEXT ${length}A`) });
const rowsIn = (shop: CleaningShop) => brief(shop.ok('WRKARCDTA'), 'library', 'file', 'form');

test('by default no form is ever committed, and every backout still works years on', () => {
  const shop = new CleaningShop().compiling(program('one'));
  shop.promote(program('two'));
  shop.promote(program('three'));
  expect(shop.at(3000 * DAY).clean()).toEqual([]);
  expectSteps(shop, [
    'BCKOUTFORM 4',
    'BCKOUTFORM 2',
    ['CALL PROD/SAY', { output: 'one\n' }],
    'BCKINFORM 2',
    ['CALL PROD/SAY', { output: 'two\n' }],
    'VFYSITE',
  ]);
});

test("a committed form's backup goes the next day, and a recovery form and the evidence do without it", () => {
  const shop = new CleaningShop().compiling({ ...program('one'), ...note(5) });
  shop.sql("INSERT INTO NOTE VALUES ('Hello')");
  shop.stage({ ...program('two'), ...note(2) });
  shop.script('RUNFORM 2 ALWDTALOSS(*YES)', 'CMTFORM 2');
  expect(shop.at(12 * HOUR - MARGIN).clean()).toEqual([]);

  const due = ['delete backup archived rows 1, of PROD/NOTE', 'delete backup 1 compiled object of form 2'];
  const { head } = shop.at(12 * HOUR + MARGIN).ok('VFYAUDIT');
  const { stdout } = shop.run(['mdclean', '--dry-run']);
  expect(stdout).toMatch(/^backup +1 compiled object of form 2 +30 B +be deleted +Form 2 is committed\.$/m);
  expect(stdout).toMatch(/^It would delete 2 things, 4\.0 KiB in all\.$/m);
  expect([shop.ok('VFYAUDIT').head, rowsIn(shop)]).toEqual([head, ['PROD NOTE 2']]);
  expect([shop.clean(), shop.clean(), rowsIn(shop)]).toEqual([due, [], []]);

  const [, evidence] = expectSteps(shop, [
    'VFYSITE',
    'PRTEVDRPT 2',
    'ADDRCYFORM 2',
    'RUNFORM *LAST',
    ['CALL PROD/SAY', { output: 'one\n' }],
    'VFYSITE',
  ]);
  const [{ replacedIsArchived, lines, audit }] = evidence.forms;
  expect([replacedIsArchived, lines.at(-1).diff]).toEqual([true, expect.stringContaining('-echo one')]);
  expect(audit.at(-1)).toMatchObject({ action: 'MDCLEAN', detail: expect.stringMatching(/^backup: archived rows 1/) });
});

test('CMTDAYS commits a form by its last run or backin', () => {
  const shop = new CleaningShop().compiling(program('one'));
  shop.promote(program('two'));
  shop.ok('CHGCLNUP CMTDAYS(10)');
  shop.at(5 * DAY).script('BCKOUTFORM 2', 'BCKINFORM 2');
  expect(shop.at(10 * DAY - MARGIN).due()).toEqual([]);
  expect(shop.at(15 * DAY - MARGIN).clean()).toEqual(['commit commit form 1']);
  expect(shop.at(15 * DAY + MARGIN).clean()).toEqual([
    'commit commit form 2',
    'delete backup 1 compiled object of form 2',
  ]);
  expectSteps(shop, [['BCKOUTFORM 2', /^CHG0403: .* is committed/], ['CALL PROD/SAY', { output: 'two\n' }], 'VFYSITE']);
});

test('a form whose status was edited keeps its backup, and a commit does not make that good', () => {
  const shop = new CleaningShop().compiling(program('one'));
  shop.promote(program('two'));
  shop.script('CHGCLNUP CMTDAYS(1)');
  shop.tamper("UPDATE forms SET status = 'COMMITTED' WHERE form = 2; UPDATE forms SET user = 'X' WHERE form = 1");
  expect(linesOf(shop.at(2 * DAY).exits(3, 'MDCLEAN SBMJOB(*NO)'))).toEqual([
    'failed commit form 1',
    'failed backup 1 compiled object of form 2',
  ]);
  shop.tamper("UPDATE forms SET status = 'RAN-OK' WHERE form = 2");
  expectSteps(shop, ['BCKOUTFORM 2', ['CALL PROD/SAY', { output: 'one\n' }]]);
});

test('a file that left production keeps its rows for a recovery form, and its test copy does not', () => {
  const shop = new CleaningShop().application({ 'A.txt': 'a' });
  shop.stage(note(5));
  shop.script("RUNSQL 'INSERT INTO NOTE VALUES (''Test'')' TEST", 'RUNFORM 2');
  shop.sql("INSERT INTO NOTE VALUES ('Live')");
  shop.stage({ 'NOTE.pf': null });
  shop.script('RUNFORM 4 ALWDTALOSS(*YES)', 'CMTFORM 2', 'CMTFORM 4');
  expect(shop.at(999 * DAY).clean()).toEqual(['delete backup archived rows 1, of TEST/NOTE']);
  shop.script('ADDRCYFORM 4', 'RUNFORM *LAST');
  expect(shop.sql('SELECT * FROM NOTE')).toEqual([['Live']]);
});

test('a backup stays while a recovery form draws on it', () => {
  const shop = new CleaningShop().compiling(program('one'));
  shop.promote(program('two'));
  shop.script('CMTFORM 2', 'ADDRCYFORM 2');
  expect(shop.at(DAY).clean()).toEqual(['keep backup 1 compiled object of form 2']);
  shop.ok('DLTFORM 3');
  expect(shop.clean()).toEqual(['delete backup 1 compiled object of form 2']);
});

test("a backed-out form's rollback stays until its backout is final and no checkout draws on it", () => {
  const shop = new CleaningShop().compiling(program('one'));
  shop.promote({ ...program('two'), ...note(5) });
  shop.sql("INSERT INTO NOTE VALUES ('Live')");
  shop.script('BCKOUTFORM 2 ALWDTALOSS(*YES)', 'CMTFORM 1');
  expect(shop.at(999 * DAY).due()).toEqual([]);
  shop.at(0).script('CHGCLNUP CMTDAYS(3)', 'CHKOUT SAY FORM(2)');
  expect(shop.at(3 * DAY - MARGIN).due()).toEqual([]);
  const things = ['rollback archived rows 1, of PROD/NOTE', 'rollback 1 compiled object of form 2'];
  expect(shop.at(3 * DAY + MARGIN).clean()).toEqual(things.map((thing) => `keep ${thing}`));
  shop.script('BCKINFORM 2 DRYRUN(*YES)', 'CHKIN SAY');
  expect(shop.clean()).toEqual(things.map((thing) => `delete ${thing}`));
  expect(shop.refused('BCKINFORM 2 DRYRUN(*YES)')).toMatch(/^CHG0403: .* MDCLEAN deleted/);
  expectSteps(shop, [['CALL PROD/SAY', { output: 'one\n' }], 'CHKOUT NOTE FORM(2)', 'VFYSITE']);
  expect(shop.tree('DEV')).toEqual({ ...program('two'), ...note(5) });
});

test('a backin is refused once its rows are gone, and does not make the file empty', () => {
  const shop = new CleaningShop().application({ 'A.txt': 'a' });
  shop.promote(note(5));
  shop.sql("INSERT INTO NOTE VALUES ('Live')");
  shop.script('BCKOUTFORM 2 ALWDTALOSS(*YES)', 'CHGCLNUP CMTDAYS(1)');
  expect(shop.at(2 * DAY).clean()).toContain('delete rollback archived rows 1, of PROD/NOTE');
  expect(shop.refused('BCKINFORM 2')).toMatch(/^CHG0403: Form 2 cannot be backed in, since MDCLEAN deleted/);
  expect([shop.tree('PROD'), shop.ok('VFYSITE')]).toEqual([{ 'A.txt': 'a' }, []]);
  shop.ok("CHKOUT '*ALL' FORM(2)");
});

test('a rollback goes once a committed form has taken its place, but not on the day of the backout', () => {
  const shop = new CleaningShop().compiling(program('one'));
  shop.promote(program('two'));
  shop.at(DAY).script('BCKOUTFORM 2', 'CMTFORM 1');
  shop.promote(program('three'));
  expect(shop.at(9 * DAY).due()).toEqual([]);
  shop.at(DAY + HOUR).ok('CMTFORM 4');
  expect(shop.at(DAY + 12 * HOUR - MARGIN).due()).toEqual([]);
  expect(shop.at(DAY + 12 * HOUR + MARGIN).clean()).toEqual([
    'delete rollback 1 compiled object of form 2',
    'delete backup 1 compiled object of form 4',
  ]);
  shop.ok('VFYSITE');
});

test('content that nothing refers to goes, its space comes back, and what a merge or a repair reads stays', () => {
  const shop = new CleaningShop().compiling({ ...program('one'), 'A.txt': 'a\nb\nc\n' });
  shop.script('ENDCHGCTL PROD');
  // Only the checkout's base names this version, and only the inventory that of B.
  shop.write('PROD', { 'A.txt': 'a\nb\nc\nd\n', 'B.txt': 'noted' });
  shop.change({ 'A.txt': 'mine\nb\nc\nd\n', 'B.txt': 'mine', ...program('two') });
  shop.tamper("DELETE FROM checkouts WHERE path = 'B.txt'");
  shop.write('PROD', { 'A.txt': 'a\nb\nc\ntheirs\n', 'B.txt': 'edited' });
  shop.ok('ACPDRIFT PROD A');
  const size = () => fs.statSync(shop.path('site/archive.db')).size;
  // The first time the file is rewritten, and from then on it is cut.
  for (const round of [1, 2]) {
    for (const padding of [`#${randomBytes(500_000).toString('hex')}`, `#${round}`]) {
      shop.write('DEV', program('two', padding));
      shop.ok('BLDLIB DEV');
    }
    const [before, { items, bytes }] = [size(), shop.ok('MDCLEAN SBMJOB(*NO)')];
    expect(brief(items, 'rule')).toEqual(Array(round).fill('archive'));
    expect([bytes > 1e6, before - size() > 950_000]).toEqual([true, true]);
  }
  shop.script('MRGOBJ A', 'RSTDRIFT PROD B', 'VFYSITE');
  expect([shop.tree('DEV')['A.txt'], shop.tree('PROD')['B.txt']]).toEqual(['mine\nb\nc\ntheirs\n', 'noted']);
});

test("the diff of a test level's form keeps the side that lay in production", () => {
  const shop = new CleaningShop().application({ 'A.txt': 'first\n' });
  shop.ok('ENDCHGCTL PROD');
  shop.write('PROD', { 'A.txt': 'second\n' });
  shop.stage({ 'A.txt': 'third\n' });
  shop.script('DLTFORM 2', 'CMTFORM 1');
  shop.tamper('DELETE FROM checkouts; DELETE FROM lineages; DELETE FROM inventory');
  expect(shop.at(DAY).clean()).toEqual([]);
  expect(shop.ok('CMPFORM 1').lines[0].diff).toContain('-second\n+third');
});

test('an object that is built again just as it lies is archived again', () => {
  const shop = new CleaningShop().compiling({ 'A.txt': 'a' });
  shop.write('OTHER', program('one'));
  shop.script('BLDLIB OTHER', 'RMVLIB OTHER', 'MDCLEAN SBMJOB(*NO)', "CRTLIB OTHER 'OTHER'", 'BLDLIB OTHER', 'VFYSITE');
});
