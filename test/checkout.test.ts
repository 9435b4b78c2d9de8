import fs from 'node:fs';
import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { edited, parts, rpg } from './support/source';

test('a checkout copies the bytes and mode, and locks all or none', () => {
  const shop = new Shop().application({ ...parts, 'run.sh': Buffer.from([0xc1, 0x25, 0xff]) });
  fs.chmodSync(shop.path('PROD/run.sh'), 0o750);
  shop.ok('CHKOUT PART', '--dry-run');
  expect([shop.tree('DEV'), shop.ok('WRKCHKOUT')]).toEqual([{}, []]);
  shop.ok('CHKOUT (RUN LIST)');
  expect([shop.tree('DEV')['run.sh'], fs.statSync(shop.path('DEV/run.sh')).mode & 0o777]).toEqual(['\xc1%\xff', 0o750]);
  expect(shop.refused('CHKOUT (EDIT LIST)', '--as', 'OTHER')).toMatch(
    /^CHG0401: LIST \*PGM has been checked out by DEVELOPER/,
  );
  expect(brief(shop.ok('WRKCHKOUT APP'), 'object', 'user')).toEqual(['LIST DEVELOPER', 'RUN DEVELOPER']);
  expect(fs.readdirSync(shop.path('DEV')).sort()).toEqual(['rpg', 'run.sh']);
});

test("a developer's copy is kept, and a name that is only there is new", () => {
  const shop = new Shop().application(parts);
  const own = { ...edited('rpg/LIST.pgm.rpgle'), 'NEW.rpgle': rpg() };
  shop.write('DEV', own);
  const { stdout, stderr } = shop.run(['CHKOUT (LIST NEW)', '--json']);
  expect(brief(JSON.parse(stdout), 'object', 'action', 'copiedFrom')).toEqual(['LIST replace ', 'NEW add ']);
  expect([shop.tree('DEV'), stderr]).toEqual([
    own,
    expect.stringMatching(/LIST\.pgm\.rpgle is in DEV already, and is kept/),
  ]);
});

test('a name of several objects is refused until the type says which', () => {
  const shop = new Shop().application({ ...parts, 'PART.rpgle': rpg() });
  expect(shop.refused('CHKOUT PART')).toMatch(/^CHG0303.*\*FILE +dds\/PART\.pf/s);
  expect(brief(shop.ok('CHKOUT PART TYPE(PF)'), 'path')).toEqual(['dds/PART.pf']);
});

test('only the holder or an administrator gives up a lock, and the member stays', () => {
  const shop = new Shop().application(parts);
  shop.script('CHKOUT LIST', 'CHKOUT EDIT AS(OTHER)');
  expect(shop.refused('CHKIN LIST', '--as', 'OTHER')).toMatch(/^CHG0401/);
  expect(brief(shop.ok('CHKIN *ALL'), 'object')).toEqual(['LIST']);
  expect(brief(shop.ok('CHKIN EDIT'), 'user')).toEqual(['OTHER']);
  expect(Object.keys(shop.tree('DEV'))).toHaveLength(2);
});

test('a change that is in test is checked out again from there', () => {
  const shop = new Shop().application(parts);
  shop.stage(edited('rpg/LIST.pgm.rpgle'));
  expect(shop.ok('CHKOUT LIST')).toMatchObject([{ copiedFrom: 'TEST', level: 1 }]);
  expect(shop.tree('DEV')).toEqual(edited('rpg/LIST.pgm.rpgle'));
});

test('applications that share production share its locks', () => {
  const shop = new Shop().application(parts);
  shop.script('CRTLIB FIX', 'CRTAPP URGENT FIX', 'ADDAPPLVL URGENT 1 PROD *PRD', 'CHKOUT LIST APP');
  expect(shop.refused('CHKOUT LIST URGENT')).toMatch(/^CHG0401.*in application APP/);
  expect(shop.failure(2, 'CHKOUT EDIT')).toMatch(/APP is required/);
});

test('a link in the way of a member is refused', () => {
  const shop = new Shop().application(parts);
  fs.mkdirSync(shop.path('outside'));
  fs.symlinkSync(shop.path('outside'), shop.path('DEV/rpg'));
  expect(shop.refused('CHKOUT LIST')).toMatch(/DEV\/rpg is a symbolic link/);
  expect([shop.tree('outside'), shop.ok('WRKCHKOUT')]).toEqual([{}, []]);
});

test('definitions that contradict each other are refused, and change nothing', () => {
  const shop = new Shop().application(parts);
  shop.script("CRTLIB INNER 'PROD/dds'", 'CRTLIB SPARE', 'CRTAPP OTHER INNER');
  const before = shop.ok('WRKAPP');
  expect(shop.refused('ADDAPPLVL APP 3 SPARE')).toMatch(/Level 2 of APP is production/);
  expect(shop.refused('CHGAPPLVL APP 1 DEV')).toMatch(/DEV would be in application APP twice/);
  expect(shop.refused('CHGAPPLVL APP 2 APPROVERS(A) QUORUM(2)')).toMatch(/2 approvals from 1 approver/);
  expect(shop.refused('ADDAPPLVL OTHER 1 PROD')).toMatch(/folder of library INNER lies in that of PROD/);
  expect(shop.refused('RMVLIB TEST')).toMatch(/^CHG0304/);
  expect(shop.ok('WRKAPP')).toEqual(before);
  shop.script('RMVAPPLVL APP 1', 'DLTAPP OTHER', 'RMVLIB TEST');
  expect(shop.ok('WRKAPP')).toMatchObject([{ app: 'APP', levels: [{ library: 'PROD' }] }]);
});
