import fs from 'node:fs';
import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { edited, partFile, partRows, parts, rpg } from './support/source';

const withBin = { 'dds/PART.pf': partFile('BIN 3A') };

test('a form adds its dependents in build order, each with its reason, and no caller', () => {
  const shop = new Shop().application(parts);
  shop.change(withBin);
  expect(shop.run(['addform', '--text', 'Bins']).stdout).toMatchInlineSnapshot(`
    "Form 1, APP level 1 (TEST): READY. Bins
    OBJECT  TYPE   ATTRIBUTE  ACTION   METHOD  REASON
    PART    *FILE  PF         replace  CSCO
    PARTL1  *FILE  LF         replace  COPR    is built over PART
    EDIT    *PGM   RPGLE      replace  COPR    uses PART
    LIST    *PGM   RPGLE      replace  COPR    uses PARTL1
    To run it: chgctl runform 1
    "
  `);
});

test('a change goes level by level, and leaves nothing behind', () => {
  const shop = new Shop().application(parts);
  const { form } = shop.stage(withBin);
  expect([shop.tree('DEV'), shop.tree('TEST'), shop.tree('PROD')]).toEqual([{}, withBin, parts]);
  expect(shop.ok(`RUNFORM ${form}`, '--dry-run').changes).toMatchObject([
    { library: 'TEST', after: null },
    { library: 'PROD', path: 'dds/PART.pf' },
  ]);
  expect(shop.ok(`DSPFORM ${form}`).status).toBe('READY');
  expect(brief(shop.ok(`RUNFORM ${form}`).lines, 'object', 'status', 'built')).toEqual([
    'PART OK created',
    'PARTL1 OK created',
    'EDIT OK verified',
    'LIST OK verified',
  ]);
  expect([shop.tree('PROD'), shop.ok('WRKOBJ TEST'), shop.ok('WRKCHKOUT'), shop.ok('VFYLIB PROD')]).toEqual([
    { ...parts, ...withBin },
    [],
    [],
    [],
  ]);
  expect(shop.ok('BLDLIB PROD').objects).toEqual([]);
  expect(shop.refused(`RUNFORM ${form}`)).toMatch(/^CHG0403: Form 2 has run/);
  expect(shop.refused(`CPYFORMI ${form}`)).toMatch(/no next one/);
  expect(brief(shop.ok(`WRKAUDIT ${form}`), 'action', 'outcome')).toEqual([
    'CPYFORMI done',
    'RUNFORM done',
    'RUNFORM refused',
    'CPYFORMI refused',
  ]);
});

test('one bad line fails the form and changes nothing, and the mended form runs', () => {
  const shop = new Shop().application(parts);
  const edits = { ...withBin, 'rpg/LIST.pgm.rpgle': rpg('/copy NOSUCH') };
  shop.change(edits);
  shop.ok('ADDFORM');
  expect(shop.exits(3, 'CHKFORM 1').errors).toEqual([
    expect.stringMatching(/^LIST \*PGM: rpg\/LIST\.pgm\.rpgle:2 needs copy member NOSUCH/),
  ]);
  expect(shop.refused('RUNFORM 1')).toMatch(/^CHG0407.*NOSUCH/);
  expect([shop.tree('DEV'), shop.ok('WRKOBJ TEST')]).toEqual([edits, []]);
  expect(shop.ok('DSPFORM 1')).toMatchObject({
    status: 'FAILED',
    lines: [{ built: null }, {}, {}, { status: 'FAILED' }],
  });
  shop.write('DEV', edited('rpg/LIST.pgm.rpgle'));
  expect(shop.ok('RUNFORM 1').status).toBe('RAN-OK');
});

test('CPYFORMI honours DROPCOPRS and CHKXREF, and production adds what is still missing', () => {
  const shop = new Shop().application(parts);
  shop.change(withBin);
  shop.script('ADDFORM CHKXREF(*NO)', 'ADDFORML 1 MENU METHOD(COPR)');
  expect(shop.ok('CPYFORMI 1').level).toBe(1);
  shop.ok('RUNFORM 1');
  const objects = (options: string) => brief(shop.ok(`CPYFORMI 1 ${options}`).lines, 'object').join();
  expect([objects(''), objects('DROPCOPRS(*NO)'), objects('CHKXREF(*NO)')]).toEqual([
    'PART,PARTL1,EDIT,LIST',
    'PART,PARTL1,EDIT,LIST,MENU',
    'PART',
  ]);
  const { status, lines } = shop.ok('RUNFORM *LAST');
  expect([status, lines.length, lines[1].messages]).toEqual([
    'RAN-WRN',
    4,
    ['It was missing from the form, and has been added: it is built over PART.'],
  ]);
});

test('forms can be edited, listed and deleted until they run', () => {
  const shop = new Shop().application(parts);
  shop.script('CHKOUT (PART MENU)', 'ADDFORM OBJ(MENU)');
  expect(shop.refused('ADDFORML 1 EDIT')).toMatch(/^CHG0402: EDIT \*PGM is not checked out/);
  expect(shop.ok('ADDFORML 1 PART').lines).toHaveLength(5);
  expect(brief(shop.ok('RMVFORML 1 PART').lines, 'object')).toEqual(['MENU']);
  expect(shop.refused('RMVFORML 1 MENU')).toMatch(/^CHG0404/);
  shop.script("CHGFORM 1 'Menu'", 'ADDFORM', 'DLTFORM 2', 'RUNFORM 1');
  expect(brief(shop.ok('WRKFORM'), 'form', 'status', 'text')).toEqual(['1 RAN-OK Menu']);
  expect(shop.refused('DLTFORM 1')).toMatch(/^CHG0403/);
  expect(shop.refused('ADDFORM', '--as', 'OTHER')).toMatch(/^CHG0404/);
  expect(shop.refused('ADDFORM OBJ(PART)', '--as', 'OTHER')).toMatch(/^CHG0401/);
  expect(shop.refused('ADDFORM LEV(2) OBJ(PART)')).toMatch(
    /No form has taken.*into TEST.*Promote it to level 1 first/s,
  );
});

test('approval needs a quorum of listed people who had no hand in the form', () => {
  const shop = new Shop().application(parts, { production: 'APPROVERS(DEVELOPER A B C) QUORUM(2)' });
  expect(shop.stage(withBin).status).toBe('APL-PN');
  shop.ok('ADDFORML 2 MENU METHOD(COPR) AS(C)');
  for (const user of ['DEVELOPER', 'OUTSIDER', 'C'])
    expect(shop.refused('APRFORM 2', '--as', user)).toMatch(/^CHG0205/);
  expect(shop.ok('APRFORM 2 AS(A)').status).toBe('APL-PN');
  expect(shop.refused('APRFORM 2 AS(A)')).toMatch(/already/);
  expect(shop.refused('RUNFORM 2')).toMatch(/awaits approval/);
  expect(shop.ok('APRFORM 2 AS(B)').status).toBe('READY');
  shop.ok('CPYFORMI 2 AS(OUTSIDER)');
  expect(shop.refused('APRFORM 3')).toMatch(/DEVELOPER checked out or listed PART/);
  expect(shop.ok("DNYFORM 3 'Twice' AS(A)").status).toBe('DENIED');
  expect(shop.refused('APRFORM 3 AS(B)')).toMatch(/was denied/);
  expect(shop.ok('WRKAUDIT 3 OUTCOME(*DONE)').at(-1)).toMatchObject({ user: 'A', detail: 'Twice' });
});

test('an edit of the source or of a command voids approval', () => {
  const shop = new Shop().application(parts, { production: 'APPROVERS(A)' });
  shop.stage(withBin);
  shop.ok('APRFORM 2 AS(A)');
  shop.write('TEST', { 'dds/PART.pf': partFile('BIN 9A') });
  expect(shop.refused('RUNFORM 2')).toMatch(/^CHG0405.*dds\/PART\.pf changed/);
  expect([shop.ok('DSPFORM 2').status, shop.tree('PROD')]).toEqual(['APL-PN', parts]);
  shop.ok('APRFORM 2 AS(A)');
  expect(shop.ok("ADDFORML 2 PART POSTCMD(QSH CMD('true'))")).toMatchObject({ status: 'APL-PN', approvals: [] });
});

test('an edit made straight in production is found, and not overwritten until it is accepted and merged', () => {
  const shop = new Shop().application(parts);
  const { form } = shop.stage(edited('rpg/LIST.pgm.rpgle'));
  shop.write('PROD', { ...edited('rpg/LIST.pgm.rpgle', 'night fix'), 'cl/MENU.clle': null, 'x.txt': '' });
  expect(brief(shop.exits(3, 'VFYLIB PROD'), 'object', 'state')).toEqual(['MENU removed', 'LIST changed', 'X added']);
  expect(shop.refused(`RUNFORM ${form}`)).toMatch(
    /^CHG0406.*LIST\.pgm\.rpgle in library PROD was changed outside chgctl/,
  );
  shop.ok("ACPDRIFT PROD *ALL REASON('Seen')");
  expect(shop.refused(`RUNFORM ${form}`)).toMatch(/^CHG0409.*mrgobj LIST/s);
  shop.script('MRGOBJ LIST KEEP(*MINE)', `RUNFORM ${form}`, 'VFYLIB PROD');
  expect(shop.run(['rtvobjvsn', 'LIST', 'PROD', 'previous']).stdout).toMatch(/night fix/);
  expect(brief(shop.ok('WRKAUDIT OUTCOME(*OVERRIDE)'), 'action')).toEqual(['ACPDRIFT', 'MRGOBJ']);
});

test('deleting what is still used fails; a rename on one form does not', () => {
  const shop = new Shop().application(parts);
  shop.change({ 'rpg/LIST.pgm.rpgle': null });
  shop.ok('ADDFORM');
  expect(shop.refused('RUNFORM 1')).toMatch(
    /LIST \*PGM cannot be deleted, since it is still used by MENU \*PGM \(cl\/MENU\.clle:2\)/,
  );
  const renamed = { 'rpg/REPORT.pgm.rpgle': parts['rpg/LIST.pgm.rpgle'], 'cl/MENU.clle': 'CALL REPORT\n' };
  const { form, lines } = shop.promote({ 'rpg/LIST.pgm.rpgle': null, ...renamed });
  expect(brief(lines, 'object', 'action')).toEqual(['LIST delete', 'REPORT add', 'MENU replace']);
  expect([brief(shop.ok('WRKOBJ PROD TYPE(*PGM)'), 'object'), shop.ok('WRKCHKOUT')]).toEqual([
    ['EDIT', 'MENU', 'REPORT'],
    [],
  ]);
  shop.ok(`BCKOUTFORM ${form}`);
  expect([shop.tree('PROD'), shop.ok('BLDLIB PROD').objects]).toEqual([parts, []]);
});

test('a deleted file with rows needs leave, and a backout brings its rows back', () => {
  const shop = new Shop().application({ 'PART.pf': partFile() });
  shop.sql(partRows);
  const { form } = shop.stage({ 'PART.pf': null });
  expect(shop.refused(`RUNFORM ${form}`)).toMatch(/^CHG0501.*holds 2 rows/);
  shop.script(`RUNFORM ${form} *YES`, `BCKOUTFORM ${form}`);
  expect(shop.sql('SELECT PARTNO FROM PART')).toEqual([['A1'], ['B2']]);
});

test('a member that is moved and retyped replaces its old self', () => {
  const shop = new Shop().application(parts);
  shop.ok('CHKOUT LIST');
  shop.write('DEV', { 'rpg/LIST.pgm.rpgle': null, 'sql/LIST.pgm.sqlrpgle': rpg() });
  shop.script('ADDFORM', 'RUNFORM 1', 'CPYFORMI 1', 'RUNFORM 2', 'VFYLIB PROD');
  expect(brief(shop.ok('WRKOBJ PROD LIST'), 'path')).toEqual(['sql/LIST.pgm.sqlrpgle']);
  expect(brief(shop.ok('WRKOBJHST LIST PROD'), 'version', 'path')).toEqual([
    '1 rpg/LIST.pgm.rpgle',
    '2 sql/LIST.pgm.sqlrpgle',
  ]);
  shop.ok('BCKOUTFORM 2');
  expect([shop.tree('PROD'), fs.existsSync(shop.path('PROD/sql'))]).toEqual([parts, false]);
});

test('members stay in a git work tree and under DLTFROM(*NO), and a newer one keeps its lock', () => {
  const shop = new Shop().application(parts, { production: 'DLTFROM(*NO)' });
  fs.mkdirSync(shop.path('DEV/.git'));
  const edits = { ...edited('rpg/LIST.pgm.rpgle'), ...edited('rpg/EDIT.pgm.rpgle') };
  shop.stage(edits);
  expect(shop.tree('DEV')).toEqual(edits);
  shop.write('DEV', edited('rpg/EDIT.pgm.rpgle', 'and again'));
  expect(shop.ok('RUNFORM 2').warnings).toEqual([
    'EDIT *PGM stays checked out to DEVELOPER, since DEV holds another version of it.',
  ]);
  expect([shop.tree('TEST'), brief(shop.ok('WRKCHKOUT'), 'object', 'level')]).toEqual([edits, ['EDIT 0']]);
});

test('dependents in another application are reported, not added', () => {
  const shop = new Shop().application(parts).library('SALES', { 'QUOTE.clle': 'PGM\nDCLF PROD/PARTL1\nRCVF\n' });
  shop.script(
    'CRTLIB SALESDEV',
    'CRTAPP SALES SALESDEV',
    'ADDAPPLVL SALES 1 SALES *PRD',
    'CHKOUT PART APP',
    'ADDFORM APP',
    'RUNFORM 1',
  );
  const { lines, warnings } = shop.ok('CPYFORMI 1');
  expect([lines.length, warnings]).toEqual([
    4,
    ['QUOTE *PGM in library SALES, of application SALES, is compiled against PARTL1. Rebuild it there.'],
  ]);
});

test('a copy member is moved as a rename', () => {
  const shop = new Shop().application(parts);
  const moved = { 'copy/LIMITS.rpgleinc': parts['rpg/LIMITS.rpgleinc'] };
  expect(brief(shop.promote({ 'rpg/LIMITS.rpgleinc': null, ...moved }).lines, 'path', 'action')).toEqual([
    'rpg/LIMITS.rpgleinc delete',
    'copy/LIMITS.rpgleinc add',
    'rpg/EDIT.pgm.rpgle replace',
  ]);
});

test('a change of mode alone is promoted, and backed out', () => {
  const shop = new Shop().application({ 'run.sh': 'true\n' });
  const mode = () => fs.statSync(shop.path('PROD/run.sh')).mode & 0o777;
  const before = mode();
  shop.ok('CHKOUT RUN');
  fs.chmodSync(shop.path('DEV/run.sh'), 0o751);
  shop.script('ADDFORM', 'RUNFORM 1', 'CPYFORMI 1', 'RUNFORM 2');
  expect(mode()).toBe(0o751);
  shop.ok('BCKOUTFORM 2');
  expect(mode()).toBe(before);
});
