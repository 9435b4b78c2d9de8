import fs from 'node:fs';
import { expect, test } from 'vitest';
import { at, folders, refusal, runScl } from './support/scl';
import { brief, Shop } from './support/shop';
import { edited, parts, rpg } from './support/source';

const [EDIT, LIST, LIMITS] = ['rpg/EDIT.pgm.rpgle', 'rpg/LIST.pgm.rpgle', 'rpg/LIMITS.rpgleinc'] as const;

function newShop(levels = {}, ...commands: string[]) {
  const shop = new Shop().application(parts, levels);
  shop.script(...folders, ...commands);
  return shop;
}

const locks = (shop: Shop) => brief(shop.ok('WRKCHKOUT'), 'object', 'user', 'action');

test('an element is retrieved, added back and moved to production, on a checkout and forms', () => {
  const shop = newShop();
  expect(runScl(shop, 0, [`RETRIEVE ELEMENT 'LI*' FROM ${at('DEV')} TO DDNAME WORK OPTIONS CCID C1 .`]).rows).toEqual([
    'RETRIEVE LIMITS 0',
    'RETRIEVE LIST 0',
  ]);
  expect(shop.tree('work')).toEqual({ 'LIMITS.rpgleinc': parts[LIMITS], 'LIST.pgm.rpgle': parts[LIST] });

  // The new program comes before the copy member that it needs, in the ADDs and in the MOVEs.
  const added = { 'rpg/AUDIT.rpgle': rpg('/copy RULES'), 'rpg/RULES.rpgleinc': '**free\ndcl-c LEAST 1;\n' };
  shop.write('work', {
    'LIMITS.rpgleinc': edited(LIMITS)[LIMITS],
    audit: added['rpg/AUDIT.rpgle'],
    'rules.txt': added['rpg/RULES.rpgleinc'],
  });
  const { rows, actions } = runScl(shop, 0, [
    `SET FROM DDNAME WORK ${at('DEV')} .`,
    `SET TO ${at('DEV', 'RPGLEINC')} .`,
    "SET OPTIONS CCID C2 COMMENT 'New rules' .",
    'ADD ELEMENT AUDIT TO TYPE RPGLE OPTIONS DELETE INPUT SOURCE .',
    'ADD ELEMENT RULES .',
    'ADD ELEMENT LIMITS .',
    'UPDATE ELEMENT LIST TO TYPE RPGLE OPTIONS CCID C3 .',
    'MOVE ELEMENT AUDIT .',
    'MOVE ELEMENT L THROUGH R* WHERE CCID = C2 .',
    'SIGNIN ELEMENT LIST .',
    'MOVE ELEMENT * FROM ENV TEST OPTIONS SIGNIN WITH HISTORY .',
  ]);
  expect(rows).toEqual([
    ...['ADD AUDIT 0', 'ADD RULES 0', 'ADD LIMITS 0', 'UPDATE LIST 4'],
    ...['MOVE AUDIT 0', 'MOVE LIMITS 0', 'MOVE RULES 0', 'SIGNIN LIST 0'],
    ...['MOVE AUDIT 0', 'MOVE LIMITS 0', 'MOVE RULES 0'],
  ]);
  expect(actions[4].messages).toEqual(['Moved from DEV to TEST: verified, not compiled.']);
  expect(shop.tree('PROD')).toEqual({ ...parts, ...edited(LIMITS), ...added });
  expect(Object.keys(shop.tree('work'))).not.toContain('audit');
  const [forms, form, held] = shop.script('WRKFORM', 'DSPFORM 2', 'WRKCHKOUT', 'VFYAUDIT', 'VFYLIB PROD');
  expect(brief(forms, 'library', 'status', 'ticket', 'reason')).toEqual([
    'TEST RAN-OK C2 New rules',
    'PROD RAN-OK C2 New rules',
  ]);
  expect(brief(form.lines, 'object', 'method')).toContain('EDIT COPR');
  expect(held).toEqual([]);
});

test('an action fails alone, until STOPRC is reached, and loses nothing', () => {
  const shop = newShop();
  shop.change(edited(EDIT));
  shop.write('work', { 'EDIT.pgm.rpgle': rpg(), BROKEN: rpg('/copy NOWHERE'), 'MENU.rpgle': rpg() });
  const { rows, said } = runScl(shop, 3, [
    `SET FROM DDNAME WORK ${at('DEV')} .`,
    `SET TO DDNAME WORK ${at('DEV', 'RPGLE')} .`,
    'ADD ELEMENT EDIT .',
    'ADD ELEMENT MISSING .',
    'ADD ELEMENT MENU .',
    'ADD ELEMENT LIST-OLD FROM DDNAME WORK MEMBER MENU .',
    'ADD ELEMENT BROKEN .',
    'RETRIEVE ELEMENT EDIT .',
    'MOVE ELEMENT LIST .',
    'MOVE ELEMENT ZZ* .',
    'SIGNIN ELEMENT LIST OPTIONS SEARCH .',
    'MOVE ELEMENT EDIT .',
    'MOVE ELEMENT BROKEN .',
    'SET STOPRC 12 .',
    'UPDATE ELEMENT NEW FROM MEMBER BROKEN .',
    'DELETE ELEMENT EDIT .',
  ]);
  expect(rows).toEqual([
    ...[
      'ADD EDIT 12 CHG0302',
      'ADD MISSING 12 CHG0301',
      'ADD MENU 12 CHG0302',
      'ADD LIST-OLD 12 CHG0412',
      'ADD BROKEN 12 CHG0407',
    ],
    ...['RETRIEVE EDIT 12 CHG0302', 'MOVE LIST 12 CHG0301', 'MOVE ZZ* 4', 'SIGNIN LIST 4'],
    ...['MOVE EDIT 12 CHG0407', 'MOVE BROKEN 12 CHG0407', 'UPDATE NEW 12 CHG0301', 'DELETE EDIT skipped'],
  ]);
  expect(said).toMatch(/would take the place of cl\/MENU.clle[^]*Skipped, since line 15 reached STOPRC 12/);
  expect(shop.tree('DEV')).toEqual({ ...edited(EDIT), 'rpg/BROKEN.rpgle': rpg('/copy NOWHERE') });
  expect([shop.tree('TEST'), shop.tree('work')['EDIT.pgm.rpgle'], shop.ok('WRKFORM')]).toEqual([{}, rpg(), []]);
});

test("another's signout holds, and only an administrator overrides it", () => {
  const shop = newShop({}, 'CHKOUT EDIT AS(OTHER)');
  shop.write('work', { EDIT: rpg() });
  const add = `ADD ELEMENT EDIT FROM DDNAME WORK TO ${at('DEV', 'RPGLE')}\n OPTIONS UPDATE`;
  const batch = [
    `${add} .`,
    `${add} OVERRIDE SIGNOUT .`,
    `SET FROM ${at('DEV')} .`,
    'RETRIEVE ELEMENT EDIT TO DDNAME WORK MEMBER COPY OPTIONS NO SIGNOUT REPLACE .',
    'SIGNIN ELEMENT EDIT OPTIONS SIGNOUT TO LAST .',
    'DELETE ELEMENT EDIT .',
  ];
  const refused = runScl(shop, 3, batch, '--as', 'THIRD');
  expect(refused.rows).toEqual([
    'ADD EDIT 12 CHG0401',
    'ADD EDIT 12 CHG0401',
    'RETRIEVE EDIT 0',
    'SIGNIN EDIT 12 CHG0401',
    'DELETE EDIT 12 CHG0401',
  ]);
  expect(refused.said).toMatch(/OVERRIDE SIGNOUT takes an administrator/);
  expect(shop.tree('DEV')).toEqual({ [EDIT]: parts[EDIT] });

  expect(runScl(shop, 3, batch).rows).toEqual([
    'ADD EDIT 12 CHG0401',
    'ADD EDIT 4',
    'RETRIEVE EDIT 0',
    'SIGNIN EDIT 0',
    'DELETE EDIT 12 CHG0401',
  ]);
  expect([locks(shop), shop.tree('work')['COPY.pgm.rpgle']]).toEqual([['EDIT LAST replace'], rpg()]);
  expect(brief(shop.ok('WRKAUDIT', '--outcome', 'override'), 'action')).toEqual(['CHGCHKOUT']);
});

test('DELETE, GENERATE and TRANSFER work at the entry stage and at a level', () => {
  const shop = newShop();
  shop.change(edited(EDIT));
  const { rows, said } = runScl(shop, 3, [
    `SET FROM ${at('PROD')} .`,
    'DELETE ELEMENT EDIT FROM ENV DEV .',
    'GENERATE ELEMENT EDIT FROM ENV DEV OPTIONS COPYBACK .',
    'GENERATE ELEMENT LIST FROM ENV TEST OPTIONS NOSOURCE .',
    'GENERATE ELEMENT LIMITS .',
    'DELETE ELEMENT LIMITS .',
    'TRANSFER ELEMENT MENU FROM TYPE CLLE TO ENV DEV ELEMENT MAIN',
    '  OPTIONS BYPASS ELEMENT DELETE .',
    'TRANSFER ELEMENT MAIN FROM ENV DEV TYPE CLLE TO ELEMENT START .',
    'TRANSFER ELEMENT START FROM ENV DEV TO ENV TEST .',
    'DELETE ELEMENT START FROM ENV TEST .',
    'DELETE ELEMENT MENU .',
  ]);
  expect(rows).toEqual([
    ...['DELETE EDIT 0', 'GENERATE EDIT 0', 'GENERATE LIST 0', 'GENERATE LIMITS 0', 'DELETE LIMITS 12 CHG0407'],
    ...['TRANSFER MENU 0', 'TRANSFER MAIN 0', 'TRANSFER START 0', 'DELETE START 0', 'DELETE MENU 0'],
  ]);
  expect(said).toMatch(/LIMITS \*SRC cannot be deleted, since it is still used by EDIT/);
  const rest = Object.fromEntries(Object.entries(parts).filter(([name]) => name !== 'cl/MENU.clle'));
  expect([shop.tree('DEV'), shop.tree('TEST'), shop.tree('PROD')]).toEqual([{ [EDIT]: parts[EDIT] }, {}, rest]);
  expect(locks(shop)).toEqual(['EDIT DEVELOPER replace']);
  const [kept, objects] = shop.script('RTVOBJVSN EDIT DEV', 'WRKOBJ TEST');
  expect([kept.text, brief(objects, 'object', 'built')]).toEqual([edited(EDIT)[EDIT], ['LIST verified']]);
});

test('approval, a locked level and an unmerged change stop a MOVE, and its form goes again', () => {
  const shop = newShop({ production: 'APPROVERS(APPROVER)' });
  shop.change({ ...edited(EDIT), ...edited(LIST) });
  const move = (name: string, environment: string) =>
    `MOVE ELEMENT ${name} FROM ${at(environment)} OPTIONS SYNCHRONIZE .`;
  const first = runScl(shop, 3, [move('EDIT', 'DEV'), move('EDIT', 'TEST')]);
  expect([first.rows, first.said]).toEqual([
    ['MOVE EDIT 0', 'MOVE EDIT 12 CHG0403'],
    expect.stringMatching(/must be in a package/),
  ]);
  shop.write('PROD', edited(LIST, 'fixed'));
  shop.script("ACPDRIFT PROD LIST REASON('A fix')");
  expect(runScl(shop, 3, [move('LIST', 'DEV')]).said).toMatch(
    /SYNCHRONIZE is not honoured, since it would lose that change[^]*mrgobj LIST/,
  );
  shop.script('CHGAPPLVL APP 1 LOCKED(*YES)');
  expect(runScl(shop, 3, [`GENERATE ELEMENT EDIT FROM ${at('TEST')} .`]).rows).toEqual(['GENERATE EDIT 12 CHG0411']);
  expect(brief(shop.ok('WRKFORM'), 'form', 'status')).toEqual(['1 RAN-OK']);
});

test('each developer stores into a library of their own', () => {
  const shop = newShop({}, "CHGAPP APP DEVTPL('DEV&USER') DEVDIR('own/&USER')");
  shop.write('work', { EDIT: edited(EDIT)[EDIT], FRESH: rpg() });
  const { actions } = runScl(shop, 0, [`ADD ELEMENT * FROM DDNAME WORK TO ${at('DEV', 'RPGLE')} .`], '--as', 'ANN');
  expect(brief(actions as never, 'name', 'library')).toEqual(['EDIT DEVANN', 'FRESH DEVANN']);
  const move = [`MOVE ELEMENT EDIT THRU FRESH FROM ${at('DEV')} .`];
  expect(runScl(shop, 0, move, '--as', 'BOB').rows).toEqual(['MOVE EDIT THROUGH FRESH 4']);
  expect(runScl(shop, 0, move, '--as', 'ANN').rows).toEqual(['MOVE EDIT 0', 'MOVE FRESH 0']);
  expect([shop.tree('DEV'), shop.tree('TEST')]).toEqual([{}, { ...edited(EDIT), 'rpg/FRESH.rpgle': rpg() }]);
});

test('each action takes the authority of the matching command, and a refusal is audited as that', () => {
  const shop = newShop(
    {},
    'GRTAPPAUT APP WRITER AUT(*CHKOUT *VIEW *UPDATE)',
    'GRTAPPAUT APP LISTER AUT(*CHKOUT *VIEW *UPDATE *ADD)',
    'GRTAPPAUT APP READER *VIEW',
    'SECSITE',
  );
  shop.write('work', { EDIT: edited(EDIT)[EDIT], LIST: edited(LIST)[LIST] });
  const as = (user: string, name: string) => {
    shop.env.CHGCTL_USER = user;
    return runScl(shop, 3, [
      `SET FROM DDNAME WORK ${at('DEV')} .`,
      `RETRIEVE ELEMENT MENU TO PATH 'out/${user}' OPTIONS NO SIGNOUT .`,
      `ADD ELEMENT ${name} TO ${at('DEV', 'RPGLE')} .`,
      `MOVE ELEMENT ${name} .`,
      `SIGNIN ELEMENT ${name} .`,
    ]).rows.map((row) => row.split(' ').slice(2).join(' '));
  };
  const no = '12 CHG0205';
  expect([as('READER', 'EDIT'), as('WRITER', 'EDIT'), as('LISTER', 'LIST')]).toEqual([
    ['0', no, no, no],
    ['0', '4', no, no],
    ['0', '4', no, no],
  ]);
  shop.env.CHGCTL_USER = 'DEVELOPER';
  const [audit, forms] = shop.script('WRKAUDIT OUTCOME(refused)', 'WRKFORM');
  expect(brief(audit, 'user', 'action')).toEqual([
    ...[
      'READER CHKOUT',
      'READER ADDFORM',
      'READER CHKIN',
      'WRITER ADDFORM',
      'WRITER CHKIN',
      'LISTER RUNFORM',
      'LISTER CHKIN',
    ],
  ]);
  expect([forms, shop.tree('TEST')]).toEqual([[], {}]);
});

test('no file is written into a controlled library or the site, or read from the site', () => {
  const shop = newShop();
  const { rows } = runScl(shop, 3, [
    `SET FROM ${at('PROD')} .`,
    `SET TO ${at('DEV', 'RPGLE')} .`,
    'SET OPTIONS REPLACE DELETE INPUT SOURCE .',
    "RETRIEVE ELEMENT EDIT TO PATH 'PROD/rpg' USSFILE 'LIST.pgm.rpgle' .",
    "RETRIEVE ELEMENT EDIT TO PATH 'site' .",
    "ADD ELEMENT SECRET FROM PATH 'site' USSFILE 'site.db' .",
    "ADD ELEMENT EDIT FROM PATH 'PROD/rpg' .",
  ]);
  expect(rows).toEqual([
    'RETRIEVE EDIT 12 CHG0205',
    'RETRIEVE EDIT 12 CHG0205',
    'ADD SECRET 12 CHG0205',
    'ADD EDIT 12 CHG0106',
  ]);
  expect([shop.tree('PROD'), shop.tree('DEV'), locks(shop)]).toEqual([parts, {}, []]);
});

test("RETRIEVE writes into no level and over no other's work, and what it replaces stays in the history", () => {
  const shop = newShop({}, 'CHKOUT EDIT AS(OTHER)', 'CHKOUT LIST');
  const work = { ...edited(EDIT), ...edited(LIST) };
  shop.write('DEV', work);
  const { rows } = runScl(shop, 3, [
    `SET FROM ${at('PROD')} .`,
    'SET OPTIONS REPLACE NO SIGNOUT .',
    "RETRIEVE ELEMENT EDIT TO PATH 'TEST/rpg' .",
    "RETRIEVE ELEMENT EDIT TO PATH 'DEV/rpg' .",
    "RETRIEVE ELEMENT LIST TO PATH 'DEV/rpg' .",
  ]);
  expect(rows).toEqual(['RETRIEVE EDIT 12 CHG0205', 'RETRIEVE EDIT 12 CHG0401', 'RETRIEVE LIST 0']);
  expect([shop.tree('TEST'), shop.tree('DEV')]).toEqual([{}, { ...work, [LIST]: parts[LIST] }]);
  shop.ok("RTVOBJVSN OBJ(LIST) LIB(DEV) VSN(1) TOFILE('work.txt')");
  expect(fs.readFileSync(shop.path('work.txt'), 'latin1')).toBe(work[LIST]);
});

test('what was signed in at the entry stage can still be moved, and stays signed in if that fails', () => {
  const shop = newShop();
  shop.write('work', { GOOD: rpg(), BAD: rpg('/copy NOWHERE') });
  const { rows, said } = runScl(shop, 3, [
    `SET FROM DDNAME WORK ${at('DEV')} .`,
    `SET TO ${at('DEV', 'RPGLE')} .`,
    'SET OPTIONS BYPASS GENERATE PROCESSOR DELETE INPUT SOURCE .',
    ...['ADD ELEMENT * .', 'ADD ELEMENT TWIN FROM MEMBER GOOD .'],
    ...['SIGNIN ELEMENT * .', 'MOVE ELEMENT GOOD .'],
    ...['SIGNIN ELEMENT GOOD FROM ENV TEST .', 'MOVE ELEMENT GOOD FROM ENV TEST .'],
    'MOVE ELEMENT BAD .',
  ]);
  expect(rows.filter((row) => !row.startsWith('SIGNIN'))).toEqual([
    ...['ADD BAD 0', 'ADD GOOD 0', 'ADD TWIN 0'],
    ...['MOVE GOOD 0', 'MOVE GOOD 12 CHG0402', 'MOVE BAD 12 CHG0407'],
  ]);
  expect(said).toMatch(/signed in on the way.* chkout GOOD APP --form N/);
  expect([Object.keys(shop.tree('TEST')), shop.tree('work'), locks(shop)]).toEqual([['rpg/GOOD.rpgle'], {}, []]);
});

test('a deleted application or object code leaves a map that can be exported and applied', () => {
  const shop = new Shop();
  const map = shop
    .script(
      "CRTLIB DEV 'DEV'",
      'CRTAPP GONE DEV',
      'ADDOBJCDE SHELL SH *PGM LANG(NONE) CRTCMD(*COPY)',
      'ADDSCLMAP SYSTEM FIN APP(GONE)',
      'ADDSCLMAP TYPE SCRIPT OBJCODE(SHELL)',
      'ADDSCLMAP TYPE JOB OBJCODE(SHELL CLLE)',
      'DLTAPP GONE',
      'RMVOBJCDE SHELL',
      "EXPSITEDFN 'site.yaml'",
      'WRKSCLMAP',
    )
    .at(-1);
  expect(brief(map, 'name', 'objectCodes')).toEqual(['JOB CLLE']);
  shop.env.CHGCTL_HOME = shop.path('second');
  expect(shop.script("APYSITEDFN 'site.yaml'", 'WRKSCLMAP')[1]).toEqual(map);
});

test('a dry run checks all that it can, and changes nothing', () => {
  const shop = newShop();
  shop.change(edited(EDIT));
  shop.write('work', { LIST: edited(LIST)[LIST] });
  const state = () => [
    shop.tree('DEV'),
    shop.tree('TEST'),
    shop.tree('work'),
    ...shop.script('WRKAUDIT', 'WRKFORM', 'WRKCHKOUT'),
  ];
  const before = state();
  const { rows } = runScl(
    shop,
    3,
    [
      `SET FROM DDNAME WORK ${at('DEV')} .`,
      `ADD ELEMENT LIST TO ${at('DEV', 'RPGLE')} OPTIONS DELETE INPUT SOURCE .`,
      "RETRIEVE ELEMENT PART FROM ENV PROD TO PATH 'fresh' .",
      'MOVE ELEMENT EDIT .',
      'MOVE ELEMENT NONE .',
      'MOVE ELEMENT LIST .',
      'DELETE ELEMENT MENU FROM ENV PROD .',
      'MOVE ELEMENT EDIT FROM ENV TEST .',
    ],
    '--dry-run',
  );
  expect(rows).toEqual([
    ...[
      'ADD LIST 0',
      'RETRIEVE PART 0',
      'MOVE EDIT 0',
      'MOVE NONE 12 CHG0301',
      'MOVE LIST unchecked',
      'DELETE MENU 0',
      'MOVE EDIT unchecked',
    ],
  ]);
  expect([state(), fs.existsSync(shop.path('fresh'))]).toEqual([before, false]);
});

test('an exit refuses an action as it does the command, and a dry run calls none', () => {
  const shop = newShop({}, 'CHKOUT EDIT');
  const refusing = `CMD('QSH CMD(''touch ${shop.path('called')}; echo Not today >&2; exit 1'')')`;
  shop.script(`ADDEXITPGM *PRECHKOUT ${refusing}`, `ADDEXITPGM *ADDLINE ${refusing}`);
  shop.write('work', { FRESH: rpg() });
  const statements = [
    `MOVE ELEMENT EDIT FROM ${at('DEV')} .`,
    `ADD ELEMENT FRESH FROM DDN WORK TO ${at('DEV', 'RPGLE')} .`,
  ];
  expect(runScl(shop, 0, statements, '--dry-run').rows).toEqual(['MOVE EDIT 0', 'ADD FRESH 0']);
  expect(fs.existsSync(shop.path('called'))).toBe(false);
  const { rows, said } = runScl(shop, 3, statements);
  expect([rows, said]).toEqual([['MOVE EDIT 12 CHG0703', 'ADD FRESH 12 CHG0703'], expect.stringMatching(/Not today/)]);
  expect(shop.tree('DEV')).toEqual({ [EDIT]: parts[EDIT] });
});

test('a name that stands for nothing, or a clause that its place cannot honour, stops the whole file', () => {
  const shop = newShop();
  const good = `RETRIEVE ELEMENT EDIT FROM ${at('PROD')} TO DDNAME WORK .`;
  const unknown = refusal(shop, 1, [
    good,
    `MOVE ELEMENT A FROM ${at('UAT')} STAGE U .`,
    `MOVE ELEMENT A FROM ${at('DEV', 'LNK')} .`,
    'MOVE ELEMENT A FROM ENV DEV SYS GL SUB X TYPE RPGLE .',
    `RETRIEVE ELEMENT A FROM ${at('PROD')} TO DSN A.B .`,
    `MOVE ELEMENT A FROM ${at('PROD')} .`,
    `MOVE ELEMENT A FROM ${at('TEST')} STAGE 1 .`,
    `MOVE ELEMENT A FROM ${at('TEST')} STAGE 2 .`,
  ]);
  for (const part of [
    'Nothing was run.',
    'stage UAT/U --lev',
    'type LNK --objcode',
    'system GL --app APP',
    '--dsn A.B=PATH',
    'follows library PROD',
    'line 8: Nothing tells stage 2 of environment TEST from its stage 1',
  ])
    expect(unknown).toContain(part);
  const unhonoured = refusal(shop, 2, [
    good,
    `SET FROM DDNAME WORK ${at('DEV')} .`,
    'MOVE ELEMENT A OPTIONS SIGNIN .',
    'MOVE ELEMENT A FROM ENV TEST OPTIONS RETAIN SIGNOUT .',
    'MOVE ELEMENT A OPTIONS BYPASS ELEMENT DELETE .',
    'TRANSFER ELEMENT A TO ENV PROD .',
    'GENERATE ELEMENT A FROM TYPE RPGLE OPTIONS PROC GROUP = SPECIAL .',
    `ADD ELEMENT A TO ${at('PROD', 'RPGLE')} .`,
  ]);
  expect(unhonoured.match(/line \d: .* is not honoured/g)).toEqual([
    'line 3: SIGNIN on the way into TEST is not honoured',
    'line 4: RETAIN SIGNOUT on the way into PROD is not honoured',
    'line 5: BYPASS ELEMENT DELETE on the way into TEST is not honoured',
    'line 6: A TRANSFER from the development library of APP to library PROD is not honoured',
    'line 7: PROCESSOR GROUP SPECIAL is not honoured',
    'line 8: ADD straight into library PROD is not honoured',
  ]);
  expect([locks(shop), fs.existsSync(shop.path('work'))]).toEqual([[], false]);
});

test("the map gives a shop's own names their meaning", () => {
  const shop = newShop(
    {},
    "ADDSCLMAP STAGE 'UNIT/A' LEV(*DEV) STGNBR(1)",
    "ADDSCLMAP STAGE 'UNIT/B' LEV(1) STGNBR(2)",
    "ADDSCLMAP SYSTEM 'STOCK/CODE' APP(APP) PATH('rpg')",
    'ADDSCLMAP TYPE PROGRAM OBJCODE(CLLE)',
    "CHGSCLMAP TYPE PROGRAM OBJCODE(RPGLE CLLE) PROCGRP(BATCH) PATH('new')",
    "ADDSCLMAP DSN 'MY.*' PATH('sets')",
  );
  shop.write('sets/src/rpg', { 'fresh.txt': rpg() });
  const { rows, said } = runScl(shop, 3, [
    'SET FROM ENV UNIT STAGE A SYS STOCK SUB CODE TYPE PROGRAM .',
    'RETRIEVE ELEMENT * TO DSN MY.OUT OPTIONS NO SIGNOUT .',
    'RETRIEVE ELEMENT * FROM SYS APP SUB CL TO DSN MY.OUT OPTIONS NO SIGNOUT .',
    'RETRIEVE ELEMENT * FROM SYS APP SUB OTHER TO DSN MY.OUT .',
    'ADD ELEMENT FRESH FROM DSN MY.SRC.RPG',
    '  TO ENV UNIT SYS STOCK SUB CODE TYPE PROGRAM OPTIONS PROC GROUP BATCH .',
    'MOVE ELEMENT FRESH FROM STAGE NUMBER 1 .',
  ]);
  expect(rows).toEqual([
    'RETRIEVE EDIT 0',
    'RETRIEVE LIST 0',
    'RETRIEVE MENU 0',
    'RETRIEVE * 12 CHG0301',
    'ADD FRESH 0',
    'MOVE FRESH 0',
  ]);
  expect(said).toMatch(/Nothing says which members of APP are in subsystem OTHER/);
  expect([Object.keys(shop.tree('TEST')), Object.keys(shop.tree('sets/OUT')).length]).toEqual([
    ['rpg/new/FRESH.rpgle'],
    3,
  ]);
  expect(refusal(shop, 1, ['MOVE ELEMENT A FROM ENV UNIT STAGE C SYS APP TYPE RPGLE .'])).toMatch(
    /environment UNIT, stage C/,
  );
  expect(shop.failure(2, "ADDSCLMAP TYPE X OBJCODE(CBL) PATH('../out')")).toMatch(/folder within each library/);
  expect(shop.failure(2, 'ADDSCLMAP DD X APP(APP)')).toMatch(/takes no APP/);
  expect(shop.refused('ADDSCLMAP TYPE PROGRAM OBJCODE(CBL)')).toMatch(/chgsclmap type 'PROGRAM'/);
  expect(shop.refused('RMVSCLMAP TYPE PROGRAM AS(OTHER)')).toMatch(/^CHG0205/);
  expect(brief(shop.script("RMVSCLMAP STAGE 'UNIT/B'", 'WRKSCLMAP STAGE')[1], 'name', 'level')).toEqual([
    'UNIT/A *DEV',
  ]);
});
