import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { expectSteps } from './support/attempts';
import { brief, Shop } from './support/shop';
import { edited, parts } from './support/source';

const folders = (shop: Shop) => fs.readdirSync(shop.path('site/environments'));

test('an environment is made, described, listed and deleted, and shares nothing meanwhile', () => {
  const shop = new Shop().library('PROD', parts);
  expectSteps(shop, [
    'ADDSITEADM MANAGER',
    ["CRTTOENV training 'For new developers'", { environment: 'TRAINING', administrators: ['DEVELOPER', 'MANAGER'] }],
    ['CRTTOENV TRAINING', /^CHG0302/],
    ['CRTTOENV *DFT', /^CHG0302/],
    ["CRTTOENV '../up'", /cannot be the name of an environment/],
    ['CRTTOENV *ALL', /cannot be the name of an environment/],
    ['CRTTOENV INNER ENV(TRAINING)', /managed from the main site/],
    ['CRTTOENV INNER ENV(INNER)', /^CHG0208/],
    ['WRKLIB ENV(TRAINING)', []],
    'CRTLIB SCRATCH ENV(TRAINING)',
    ['WRKOBJ SCRATCH', /^CHG0301/],
    "CHGTOENV *DFT 'Live'",
    "CHGTOENV TRAINING 'Für Neue'",
    ["CHGTOENV TRAINNIG 'x'", /^CHG0208/],
  ]);
  shop.write('site/environments', { '.DS_Store': '', NOTES: '' });
  expect(brief(shop.ok('WRKTOENV ENV(TRAINING)'), 'environment', 'text', 'current', 'libraries')).toEqual([
    '*DFT Live false 1',
    'TRAINING Für Neue true 1',
  ]);
  expectSteps(shop, [
    ['DLTTOENV TRAINING', /^CHG0104.*gone for good/],
    ['DLTTOENV TRAINING CONFIRM(OTHER)', /CONFIRM is OTHER/],
    ['DLTTOENV *DFT CONFIRM(*DFT)', /main site cannot be deleted/],
    ['DLTTOENV TRAINING DRYRUN(*YES)', { libraries: [{ library: 'SCRATCH', deleted: true }] }],
    'WRKLIB ENV(TRAINING)',
    'DLTTOENV TRAINING CONFIRM(training)',
    ['WRKLIB ENV(TRAINING)', /^CHG0208/],
  ]);
  expect(folders(shop)).toEqual(['.DS_Store', 'NOTES']);
  expect(brief(shop.ok('WRKAUDIT OUTCOME(done)'), 'action').slice(2)).toEqual([
    'CRTTOENV',
    'CHGTOENV',
    'CHGTOENV',
    'DLTTOENV',
  ]);
});

test('a slip in ENV makes no environment, and a new name is announced', () => {
  const shop = new Shop().library('A', {});
  expect(shop.run(['crtlib', 'b', '--env', 'training']).stderr).toMatch(/TRAINING did not exist, and is made now/);
  expect(shop.refused('CRTLIB C ENV(TRIANING)')).toMatch(/^CHG0208.*Did you mean TRAINING\?.*crttoenv TRIANING/s);
  expect(folders(shop)).toEqual(['TRAINING']);
  expect(brief(shop.ok('WRKAUDIT ACTION(CRTTOENV)'), 'detail')).toEqual(['TRAINING, by CRTLIB']);
});

test("no library gets the folder of another environment's", () => {
  const shop = new Shop().library('PROD', parts);
  fs.symlinkSync(shop.path('PROD'), shop.path('link'));
  shop.write('.', { 'shared.yaml': 'libraries: [{ library: Y, dir: PROD }]' });
  const shared = /^CHG0304.*overlaps library PROD of the main site/;
  expectSteps(shop, [
    'CRTTOENV TRAINING',
    ...['PROD', 'PROD/rpg', 'PROD/new', '.', 'link'].map((dir): [string, RegExp] => [
      `CRTLIB X '${dir}' ENV(TRAINING)`,
      shared,
    ]),
    ["APYSITEDFN 'shared.yaml' ENV(TRAINING)", shared],
    "CRTLIB X 'PROD2' ENV(TRAINING)",
    ["CHGLIB X 'PROD' ENV(TRAINING)", shared],
    ["CRTLIB X 'PROD2'", /overlaps library X of environment TRAINING/],
    ["CRTLIB X 'site/environments/TRAINING/mine'", /is inside environment TRAINING/],
  ]);
  fs.rmdirSync(shop.path('PROD2'));
  fs.symlinkSync(shop.path('PROD'), shop.path('PROD2'));
  expect(shop.run(['wrktoenv']).stderr).toMatch(/Library X of environment TRAINING overlaps library PROD/);
});

test("a library around the site's folder does not claim the environments in it", () => {
  const shop = new Shop();
  shop.script("CRTLIB ALL '.'", 'CRTTOENV TRAINING', 'CRTLIB OWN ENV(TRAINING)', "CRTLIB X '.hidden' ENV(TRAINING)");
  expect(shop.run(['wrktoenv']).stderr).toBe('');
});

test("deleting leaves a user's folders, follows no link, and loses no member unasked", () => {
  const shop = new Shop();
  shop.write('mine', parts);
  shop.script('CRTTOENV T', "CRTLIB MINE 'mine' ENV(T)", 'CRTLIB OWN ENV(T)', 'CRTLIB OLD ENV(T)', 'RMVLIB OLD ENV(T)');
  shop.write('site/environments/T/libraries', { 'OWN/A.rpgle': 'a', 'OLD/B.rpgle': 'b', '../notes/.plan': 'c' });
  fs.symlinkSync(shop.path('mine'), shop.path('site/environments/T/libraries/OWN/link'));
  fs.symlinkSync(shop.path('mine'), shop.path('site/environments/LINKED'));
  shop.write('site/environments', { '.deleting-00000000-0000-0000-0000-000000000000/site.db': 'left by a kill' });
  expectSteps(shop, [
    ['DLTTOENV T CONFIRM(T)', /^CHG0501.*holds 3 files/],
    ['DLTTOENV LINKED CONFIRM(LINKED) ALWDTALOSS(*YES)', /is a link/],
    [
      'DLTTOENV T CONFIRM(T) ALWDTALOSS(*YES)',
      {
        files: ['libraries/OLD/B.rpgle', 'libraries/OWN/A.rpgle', 'notes/.plan'],
        libraries: [{ deleted: false }, { deleted: true }],
      },
    ],
  ]);
  expect([shop.tree('mine'), folders(shop)]).toEqual([parts, ['LINKED']]);
});

test('an environment in use is not deleted', () => {
  const shop = new Shop();
  shop.write('.', { '.chgctlrc.json': '{"lockWait": 0.1}' });
  shop.ok('CRTTOENV T');
  fs.mkdirSync(shop.path('site/environments/T/run'), { recursive: true });
  const holders = { 'site.db': 'SELECT * FROM site', 'lock.db': 'BEGIN EXCLUSIVE', 'run/a.lock': 'BEGIN EXCLUSIVE' };
  for (const [file, statement] of Object.entries(holders)) {
    const holder = new Sqlite(shop.path('site/environments/T', file));
    onTestFinished(() => void holder.close());
    holder.exec(statement);
    expect(shop.failure(4, 'DLTTOENV T CONFIRM(T)')).toMatch(file.startsWith('run') ? /endsbs/ : /another command/);
    holder.close();
  }
  shop.ok('DLTTOENV T CONFIRM(T)');
  expect(folders(shop)).toEqual([]);
});

test('an environment is not deleted under its subsystem, and CHGCTL_ENV never says which to delete', () => {
  const shop = new Shop();
  shop.write('.', { '.chgctlrc.json': '{"lockWait": 1}' });
  shop.script('CRTTOENV T', 'STRSBS ENV(T)');
  onTestFinished(() => void shop.run(['endsbs', '--env', 't']));
  expect(shop.failure(4, 'DLTTOENV T CONFIRM(T)')).toMatch(/subsystem.*chgctl endsbs '\*ALL' --env T/s);
  shop.ok('ENDSBS ENV(T)');
  shop.env.CHGCTL_ENV = 'T';
  expect(shop.failure(2, 'DLTTOENV CONFIRM(T)')).toMatch(/needs NAME/);
  expect(shop.refused('DLTTOENV T CONFIRM(T)')).toMatch(/--env '\*DFT'/);
  shop.ok('DLTTOENV T CONFIRM(T) ENV(*DFT)');
});

test('an environment neither comes nor goes without its audit row', () => {
  const shop = new Shop();
  shop.ok('CRTTOENV T');
  const database = new Sqlite(shop.path('site/site.db'));
  database.exec("CREATE TRIGGER full BEFORE INSERT ON audit BEGIN SELECT RAISE(ABORT, 'no room'); END").close();
  expectSteps(shop, [['DLTTOENV T CONFIRM(T)', /no room/], ['CRTTOENV OTHER', /no room/], 'WRKLIB ENV(T)']);
  expect(folders(shop)).toEqual(['T']);
});

test('a damaged environment is listed as such, stops no other, and can be deleted', () => {
  const shop = new Shop();
  shop.ok("CRTTOENV T 'Broken'");
  shop.write('site/environments/T', { 'site.db': 'not a database'.repeat(100) });
  expectSteps(shop, [
    ['WRKTOENV', [{ problem: null }, { text: 'Broken', problem: expect.stringMatching(/damaged/) }]],
    "CRTLIB A 'a'",
    'SECSITE',
    ['DLTTOENV T CONFIRM(T)', /^CHG0501.*cannot be told/],
    'DLTTOENV T CONFIRM(T) ALWDTALOSS(*YES)',
  ]);
  expect(folders(shop)).toEqual([]);
});

test("a hardened site's environments are hardened from the start, and answer to their own administrators", () => {
  const shop = new Shop().library('A', {});
  expectSteps(shop, ['SECSITE', ['CRTTOENV SAFE', { hardened: true }], 'ADDSITEADM LATER']);
  expectSteps(
    shop,
    ['WRKAUDIT ENV(SAFE)', 'WRKTOENV', 'CRTTOENV MINE'].map((command) => [command, /^CHG0205/]),
    'STRANGER',
  );
  expectSteps(
    shop,
    [
      ['DLTTOENV SAFE CONFIRM(SAFE)', /only its own administrators/],
      ['CRTTOENV COPY FROMENV(SAFE)', /may not copy environment SAFE/],
    ],
    'LATER',
  );
  expect(shop.run(['crttoenv', 'open', '--harden', 'no']).stderr).toMatch(/Environment OPEN is not hardened/);
  expect(brief(shop.ok('WRKAUDIT').slice(-1), 'action', 'outcome')).toEqual(['CRTTOENV override']);
  expect(folders(shop)).toEqual(['OPEN', 'SAFE']);
});

test("a copy has the other's definitions and libraries of its own, and a form runs in it alone", () => {
  const shop = new Shop().application(parts, { production: 'APPROVERS(MANAGER)' });
  shop.script('GRTAPPAUT APP OPERATOR *RUN', 'CRTTOENV COPY FROMENV(*DFT)');
  const [main, copy] = shop.script('EXPSITEDFN', 'EXPSITEDFN ENV(COPY)');
  expect(copy).toEqual({ ...main, libraries: main.libraries.map((each) => ({ ...each, dir: undefined })) });

  const change = edited('rpg/EDIT.pgm.rpgle');
  shop.write('site/environments/COPY/libraries/PROD', parts);
  shop.script('STRCHGCTL PROD ENV(COPY)', 'BLDLIB PROD ENV(COPY)', 'CHKOUT EDIT ENV(COPY)');
  shop.write('site/environments/COPY/libraries/DEV', change);
  shop.script('ADDFORM ENV(COPY)', 'RUNFORM *LAST ENV(COPY)');
  expect([shop.tree('site/environments/COPY/libraries/TEST'), shop.tree('TEST')]).toEqual([change, {}]);
  expect(shop.script('WRKFORM', 'WRKCHKOUT')).toEqual([[], []]);
  expect(shop.refused('CRTTOENV OTHER FROMENV(NOWHERE)')).toMatch(/^CHG0208/);
  expect(folders(shop)).toEqual(['COPY']);
});

test("a copy makes its developer libraries apart from the original's, and no library lies among the site's own files", () => {
  const shop = new Shop().application({ 'A.txt': 'one\n' });
  const devDir = `DEVDIR('${shop.path('people')}/&user')`;
  shop.script(`CHGAPP APP DEVTPL('DEV&USER') ${devDir}`, "SAVSITE 'copy'", 'CHKOUT A');
  shop.ok('RSTSITE', 'copy', '--env', 'TRAIN', '--libdir', 'train');
  expectSteps(shop, [
    ['WRKAPP ENV(TRAIN)', [{ devDir: null }]],
    `CHGAPP APP ${devDir} ENV(TRAIN)`,
    ['CHKOUT A ENV(TRAIN)', /environments share nothing/],
    ["CRTLIB OWN 'site'", /keeps files of its own/],
    ["CRTLIB OWN 'site/logs/mine'", /keeps files of its own/],
  ]);
});
