import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { expect, test, vi } from 'vitest';
import { allRights } from '../src/change/authority/grants';
import { expectSteps, type Step } from './support/attempts';
import { brief, entry, Shop } from './support/shop';
import { edited, partRows, parts } from './support/source';

const program = 'rpg/EDIT.pgm.rpgle';
const refused = /^CHG0205/;

/** Application APP, and beside it OTHER, with libraries ODEV and OPROD. FREE is in neither. */
function twoApplications(levels = {}) {
  const shop = new Shop().application(parts, levels);
  shop.script(
    ...['ODEV', 'OPROD', 'FREE'].map((name) => `CRTLIB ${name} '${name}'`),
    'CRTAPP OTHER ODEV',
    'ADDAPPLVL OTHER 1 OPROD *PRD',
  );
  return shop;
}

/** A whole change cycle: each command, with the rights that it takes and their level. Without one, any level will do. */
const cycle: [command: string, rights: string, level?: number][] = [
  ['CHKOUT (EDIT LIST MENU) APP', '*CHKOUT'],
  ['MRGOBJ EDIT APP', '*CHKOUT'],
  ['CHKIN MENU APP', '*CHKIN'],
  ['WRKOBJ DEV', '*VIEW', 0],
  ['ADDFORM APP 1 EDIT', '*ADD', 1],
  ['ADDFORML 1 LIST', '*UPDATE', 1],
  ['RMVFORML 1 LIST', '*UPDATE', 1],
  ["CHGFORM 1 'Text'", '*UPDATE', 1],
  ['DSPFORM 1', '*VIEW', 1],
  ['CMPFORM 1', '*VIEW', 1],
  ['RUNFORM 1', '*RUN', 1],
  ['CPYFORMI 1', '*ADD', 2],
  ['DLTFORM 2', '*UPDATE', 2],
  ['CPYFORMI 1', '*ADD', 2],
  ['RUNFORM 3', '*RUN', 2],
  ['BCKOUTFORM 3', '*RUN', 2],
  ['BCKINFORM 3', '*RUN', 2],
  ['CMTFORM 3', '*PURGE', 2],
  ['ADDRCYFORM 3', '*ADD', 2],
  ['WRKAUDIT 3', '*VIEW', 2],
  ['ADDFORM APP 1 LIST', '*ADD', 1],
  ['RUNFORM 5', '*RUN', 1],
  ["RJTFORM 5 'Wrong'", '*RUN', 1],
  ["CHKOUT MENU APP EMERGENCY(*YES) REASON('Down')", '*CHKOUT', 2],
  ['BLDLIB PROD', '*RUN', 2],
  ['VFYLIB PROD', '*VIEW', 2],
  ['RTVOBJVSN EDIT PROD', '*VIEW', 2],
  ["RUNSQL 'SELECT * FROM PART' PROD", '*VIEW', 2],
  ["RUNSQL 'DELETE FROM PART' PROD", '*VIEW *UPDATE *RUN', 2],
  ["CPYTOIMPF PROD/PART 'rows.csv'", '*VIEW', 2],
  ['CHGAPPLVL APP 2 RVWDAYS(3)', '*DEFINE', 2],
  ['ADDAPRGRP APP 1 TESTERS TESTER', '*DEFINE', 1],
  ['ENDCHGCTL PROD', '*DEFINE', 2],
  ['STRCHGCTL PROD', '*DEFINE', 2],
];

test.each(['USER(WORKER)', 'GRP(TEAM)'])('each command takes just its rights, at its level, for %s', (holder) => {
  const shop = twoApplications();
  shop.write('DEV', edited(program));
  const steps = cycle.flatMap(([command, rights, level]): Step[] => {
    const [asWorker, revoke] = [`${command} AS(WORKER)`, `RVKAPPAUT APP ${holder} AUT(*ALL)`];
    const elsewhere = level === undefined ? [] : [0, 1, 2].filter((each) => each !== level);
    const scope = level === undefined ? 'APP' : `level ${level} of APP`;
    return [
      // Every other right, and this one everywhere else, is not enough.
      ...rights
        .split(' ')
        .flatMap((right): Step[] => [
          `GRTAPPAUT APP ${holder} AUT(${allRights.filter((each) => each !== right).join(' ')})`,
          ...elsewhere.map((each) => `GRTAPPAUT APP ${holder} AUT(*ALL) LEV(${each})`),
          [asWorker, new RegExp(`^CHG0205: WORKER may not .* takes \\${right} for ${scope}`)],
          revoke,
        ]),
      `GRTAPPAUT APP ${holder} AUT(${rights}) LEV(${level ?? 1})`,
      asWorker,
      revoke,
    ];
  });
  expectSteps(shop, ['CRTUSRGRP TEAM WORKER', `GRTAPPAUT OTHER ${holder} AUT(*ALL)`, ...steps]);
  expect(shop.tree('PROD')).toEqual({ ...parts, ...edited(program) });
});

test('an application is open until its first grant, which closes it alone, and for good', () => {
  const shop = twoApplications();
  expectSteps(shop, [
    'CHKOUT EDIT APP AS(ANYONE)',
    ['CHGAPPLVL APP 2 LOCKED(*YES) AS(ANYONE)', refused],
    ['ENDCHGCTL PROD AS(ANYONE)', refused],
    ['GRTAPPAUT APP ANYONE *ALL AS(ANYONE)', /ANYONE is not an administrator/],
  ]);
  expect(shop.run(['grtappaut', 'app', 'operator', 'run,view', '--lev', '2'])).toEqual({
    status: 0,
    stdout: 'APP  LEVEL  USER      RIGHTS\nAPP      2  OPERATOR  *VIEW *RUN\n',
    stderr: 'Warning: Application APP is now open only to administrators, and to those who have a grant.\n',
  });
  expect(shop.refused('ADDFORM APP AS(ANYONE)')).toBe(
    'CHG0205: ANYONE may not add forms in level 1 of APP: that takes *ADD for level 1 of APP.\n' +
      'Ask DEVELOPER to run: chgctl grtappaut APP --lev 1 --user ANYONE --aut add',
  );
  const libraries = (...names: string[]) => names.map((library) => ({ library }));
  expectSteps(shop, [
    ['WRKLIB AS(OPERATOR)', libraries('FREE', 'ODEV', 'OPROD', 'PROD')],
    ['RVKAPPAUT APP OPERATOR *ALL', []],
    ['WRKLIB AS(OPERATOR)', libraries('FREE', 'ODEV', 'OPROD')],
    ['CRTLIB MINE AS(OPERATOR)', /takes \*DEFINE for every application/],
    'GRTAPPAUT *ALL AUDITOR *VIEW',
    ['WRKLIB AS(OPERATOR)', []],
    ['WRKLIB AS(AUDITOR)', libraries('DEV', 'FREE', 'ODEV', 'OPROD', 'PROD', 'TEST')],
    'VFYAUDIT AS(AUDITOR)',
    'GRTAPPAUT APP *PUBLIC *VIEW LEV(1)',
    ['WRKLIB AS(ANYONE)', libraries('TEST')],
    'CHKOUT MENU APP',
  ]);
});

test('rights follow the members of a group, and go with the group, the level or the application', () => {
  const shop = twoApplications();
  expectSteps(shop, [
    ['CRTUSRGRP TEAM (B A A)', { group: 'TEAM', users: ['A', 'B'] }],
    ['CRTUSRGRP TEAM', /^CHG0302/],
    ['GRTAPPAUT APP GRP(TAEM) AUT(*VIEW)', /Group TAEM does not exist/],
    ['GRTAPPAUT APP A *VIEW 7', /has no level 7/],
    ['GRTAPPAUT APP AUT(*VIEW)', /^CHG0104/],
    'WRKOBJ PROD AS(C)',
    'GRTAPPAUT APP GRP(TEAM) AUT(*VIEW)',
    ['CHGUSRGRP TEAM ADD(C) RMV(A)', { users: ['B', 'C'] }],
    ['CHGUSRGRP TEAM RMV(A)', /user A does not exist/],
    ['WRKOBJ PROD AS(A)', refused],
    'WRKOBJ PROD AS(C)',
    ['RVKAPPAUT APP GRP(TEAM) AUT(*VIEW) LEV(2)', /There is no such grant/],
    'GRTAPPAUT OTHER A *RUN 1',
    ['WRKAPPAUT AS(A)', [{ app: 'OTHER', level: 1, user: 'A', rights: ['*RUN'] }]],
    ['WRKAPPAUT USER(C)', [{ app: 'APP', level: null, user: null, group: 'TEAM', rights: ['*VIEW'] }]],
    'GRTAPPAUT APP C *VIEW',
  ]);
  expect(shop.run(['rvkappaut', 'app', 'c', 'view']).stderr).toMatch(/C still has some of that, by another grant/);
  expectSteps(shop, [
    'DLTUSRGRP TEAM',
    'CRTUSRGRP TEAM C',
    ['WRKOBJ PROD AS(C)', refused],
    'RMVAPPLVL OTHER 1',
    ['WRKAPPAUT', []],
    'GRTAPPAUT OTHER A *RUN',
    'DLTAPP OTHER',
    ['WRKAPPAUT', []],
    ['WRKUSRGRP', [{ group: 'TEAM', users: ['C'] }]],
  ]);
});

test('a special value or a generic name is not taken for a user', () => {
  const commands = [
    'GRTAPPAUT APP *ALL *VIEW',
    'ADDSITEADM *PUBLIC',
    "ADDSITEADM 'A,B'",
    'CRTUSRGRP OTHERS DEV*',
    'CHGUSRGRP TEAM ADD(*PUBLIC)',
    'CHGAPPLVL APP 2 APPROVERS(*PUBLIC)',
    'ADDAPRGRP APP 2 AUDIT A REQUIRED(AUD*)',
  ];
  expectSteps(new Shop().application({}), [
    'CRTUSRGRP TEAM',
    ...commands.map((command): Step => [command, /^CHG0103: .* is not the name of one user/]),
  ]);
});

test('a library that applications share is seen through either, changed through both, and joins none unasked', () => {
  expectSteps(twoApplications(), [
    'GRTAPPAUT APP OPERATOR *RUN',
    'GRTAPPAUT OTHER OWNER *ALL',
    ['CHGAPPLVL OTHER 1 LIB(PROD) AS(OWNER)', /takes \*DEFINE for level 2 of APP/],
    ['CHGAPP OTHER DEVLIB(DEV) AS(OWNER)', /takes \*DEFINE for level 0 of APP/],
    ['CHGAPP OTHER EMGLIB(TEST) AS(OWNER)', /takes \*DEFINE for level 1 of APP/],
    'RMVAPPLVL OTHER 1 AS(OWNER)',
    ['ADDAPPLVL OTHER 2 PROD *PRD AS(OWNER)', /takes \*DEFINE for level 2 of APP/],
    'ADDAPPLVL OTHER 1 FREE AS(OWNER)',
    'ADDAPPLVL OTHER 2 PROD *PRD',
    'WRKOBJ PROD AS(OWNER)',
    ['BLDLIB PROD AS(OWNER)', /takes \*RUN for level 2 of APP/],
    ['BLDLIB PROD AS(OPERATOR)', /takes \*RUN for level 2 of OTHER/],
  ]);
});

test("an approver sees the level's forms without a grant, but not its libraries or rows", () => {
  const shop = new Shop().application(parts, { production: 'APPROVERS(APPROVER1)' });
  shop.stage(edited(program));
  shop.sql(partRows);
  shop.ok('SECSITE');
  const steps: Step[] = [
    ['WRKFORM', [{ form: 2 }]],
    ['WRKAPP', [{ app: 'APP' }]],
    ['CMPFORM 2', { lines: [{ diff: expect.stringContaining('+// edited') }] }],
    ['CMPFORM 1', refused],
    ["RUNSQL 'SELECT * FROM PART' PROD", /takes \*VIEW for level 2 of APP/],
    ['WRKLIB', []],
    ['APRFORM 2', { status: 'READY' }],
    ['RUNFORM 2', refused],
  ];
  expectSteps(shop, steps, 'APPROVER1');
});

test('a stored command has the rights of whoever runs the form, and a hardened site lets only definers store one', () => {
  const shop = new Shop().application(parts);
  shop.sql(partRows);
  shop.change(edited(program));
  shop.script('GRTAPPAUT APP OPERATOR (*RUN *UPDATE *ADD) 1', 'GRTAPPAUT APP DEVELOPER *ALL');
  shop.script("ADDFORM PRECMD(RUNSQL SQL('DELETE FROM PART') LIB(PROD))", 'SECSITE');
  const shell = "POSTCMD(QSH CMD('touch ran'))";
  const steps: Step[] = [
    ['RUNFORM 1', /^CHG0205: The PRECMD of EDIT.*OPERATOR may not .* in library PROD/],
    [`ADDFORML 1 MENU METHOD(*NULL) ${shell}`, /takes \*DEFINE for level 1 of APP/],
    [`ADDFORM OBJ(MENU) METHOD(*NULL) ${shell}`, /takes \*DEFINE for level 1 of APP/],
    ["QSH CMD('touch ran')", /OPERATOR is not an administrator/],
  ];
  expectSteps(shop, steps, 'OPERATOR');
  expect([shop.sql('SELECT count(*) FROM PART'), fs.existsSync(shop.path('ran'))]).toEqual([[[2]], false]);
  shop.ok(`ADDFORML 1 EDIT PRECMD(*NONE) ${shell}`);
  expectSteps(shop, [['RUNFORM 1', { status: 'RAN-OK' }]], 'OPERATOR');
  expect(fs.existsSync(shop.path('ran'))).toBe(true);
});

test('administrators come and go, but never the last, and in a hardened site they too need grants to make a change', () => {
  const shop = new Shop().application(parts);
  expectSteps(shop, [
    ['RMVSITEADM DEVELOPER', /is the only administrator/],
    ['ADDSITEADM MANAGER', { administrators: ['DEVELOPER', 'MANAGER'] }],
    ['SECSITE AS(MANAGER)', /cannot be hardened by someone who acts as another/],
    'CHKOUT EDIT AS(AUTHOR)',
    'ADDFORM AS(AUTHOR)',
    ['DLTFORM 1 AS(ANYONE)', /takes \*PURGE/],
    ['SECSITE', { hardenedSince: expect.stringMatching(/^\d{4}-/) }],
    ['WRKLIB AS(MANAGER)', /hardened, so DEVELOPER may not act as MANAGER/],
    ['CHKOUT MENU', /takes \*CHKOUT/],
    ['RUNFORM 1', /takes \*RUN/],
    'DSPFORM 1',
    'DLTFORM 1',
    'CHKIN EDIT',
    'CHGAPPLVL APP 2 LOCKED(*YES)',
    ['RMVSITEADM DEVELOPER', { administrators: ['MANAGER'] }],
    ['SECSITE *NO', refused],
  ]);
  expectSteps(shop, [["SECSITE *NO 'Training'", { hardenedSince: null }], 'CHKOUT MENU AS(AUTHOR)'], 'MANAGER');
});

test('hardening names what still leads round it, and only an administrator then makes an environment', () => {
  const shop = new Shop().library('A', {});
  shop.ok('CRTLIB B ENV(TRIAL)');
  const warnings = (mode: number, ...flags: string[]) => {
    fs.chmodSync(shop.path('site'), mode);
    return shop.run(['secsite', ...flags]).stderr;
  };
  expect(warnings(0o700, '--env', 'trial')).toMatch(/^Warning: The main site is not hardened.*chgctl secsite\n$/);
  expect(warnings(0o775)).toMatch(/^Warning: Other accounts can change .*chmod go-rwx \S+site\n$/);
  expect(warnings(0o755)).toMatch(/^Warning: Other accounts can read /);
  expectSteps(shop, [['CRTLIB B ENV(MINE)', /may not make an environment in a hardened site/]], 'STRANGER');
  const open = /^Warning: Environment NEW is not hardened.*chgctl secsite --env NEW\n$/;
  expect(shop.run(['crtlib', 'b', '--env', 'new']).stderr).toMatch(open);
  expect(warnings(0o700)).toMatch(open);
  expect(fs.readdirSync(shop.path('site/environments'))).toEqual(['NEW', 'TRIAL']);
});

test.runIf(process.platform === 'linux')(
  '*LAST stays the form that was authorised while it waits for the site',
  async () => {
    const shop = new Shop().application(parts);
    shop.stage(edited(program));
    shop.script('GRTAPPAUT APP OPERATOR (*ADD *RUN) 1', 'ADDFORM OBJ(MENU) METHOD(COPR) AS(OPERATOR)', 'CPYFORMI 2');
    const lock = shop.path('site/lock.db');
    const holder = new Sqlite(lock).exec('BEGIN EXCLUSIVE');
    const child = spawn(process.execPath, [entry, 'RUNFORM *LAST AS(OPERATOR)'], { env: shop.env, stdio: 'ignore' });
    const [ended, descriptors] = [once(child, 'exit'), `/proc/${child.pid}/fd`];
    const opened = () => fs.readdirSync(descriptors).map((name) => fs.readlinkSync(`${descriptors}/${name}`));
    await vi.waitFor(() => expect(opened()).toContain(lock), { timeout: 50_000 });
    // As if the command that holds the site were the same user's, making a production form.
    new Sqlite(shop.path('site/site.db')).exec("UPDATE forms SET user = 'OPERATOR' WHERE form = 4").close();
    holder.close();
    expect([(await ended)[0], shop.tree('PROD')]).toEqual([0, parts]);
    expect(brief(shop.ok('WRKFORM USER(OPERATOR)'), 'form', 'status')).toEqual(['3 RAN-OK', '4 READY']);
  },
);

test("no library is pointed at another's folder, and no emergency is declared, without the right to", () => {
  expectSteps(twoApplications(), [
    'GRTAPPAUT OTHER OWNER *ALL',
    'GRTAPPAUT APP CLERK *ADD',
    ["CHGLIB ODEV DIR('PROD') AS(OWNER)", /takes \*DEFINE for every application/],
    ["CHGLIB FREE DIR('PROD') AS(ANYONE)", /takes \*DEFINE for every application/],
    ['ADDFORM APP OBJ(MENU) METHOD(COPR) EMERGENCY(*YES) AS(CLERK)', /takes \*CHKOUT for level 2/],
    'ADDFORM APP OBJ(MENU) METHOD(COPR) EMERGENCY(*YES)',
    ['CPYFORMI 1 DROPCOPRS(*NO) AS(CLERK)', /takes \*CHKOUT for level 2/],
  ]);
});
