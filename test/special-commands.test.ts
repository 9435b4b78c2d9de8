import fs from 'node:fs';
import { expect, test } from 'vitest';
import { quote } from '../src/cl/print';
import { expectSteps } from './support/attempts';
import { linesOf } from './support/background';
import { brief, Shop } from './support/shop';
import { edited, partFile, partRows, parts, rpg } from './support/source';

function noting(shop: Shop) {
  const note = (text: string, then = '') => `QSH CMD(${quote(`echo ${text} >>'${shop.path('notes')}'${then}`)})`;
  const taken = () => {
    const lines = linesOf(shop, 'notes');
    fs.rmSync(shop.path('notes'), { force: true });
    return lines;
  };
  return { note, taken };
}

const times = ['*BEFORE', '*AFTEROK', '*AFTERFAIL'];

test("a level's, a form's and a line's commands nest around the compile and the move, each in sequence", () => {
  const shop = new Shop().application(parts);
  const { note, taken } = noting(shop);
  shop.change(edited('rpg/EDIT.pgm.rpgle'));
  const owners = { level: 'LEV(1)', form: 'FORM(1)', line: 'FORM(1) OBJ(EDIT)' };
  const installed = `$(ls '${shop.path('TEST')}')`;
  shop.script(
    `ADDFORM PRECMD(${note('PRECMD')})`,
    ...times.flatMap((when) => [
      `ADDSPCCMD CMD(${note(`compile ${when.slice(1)}`)}) LEV(1) ACTION(*COMPILE) WHEN(${when})`,
      ...Object.entries(owners).map(
        ([name, owner]) => `ADDSPCCMD CMD(${note(`${name} ${when.slice(1)} ${installed}`)}) ${owner} WHEN(${when})`,
      ),
    ]),
    `ADDSPCCMD CMD(${note('early #RQSNBR #FRMLIB #TGTLIB')}) LEV(1) WHEN(*BEFORE) SEQ(0.5)`,
    `ADDSPCCMD CMD(${note('elsewhere')}) LEV(2) WHEN(*BEFORE)`,
    'RUNFORM 1 DRYRUN(*YES)',
  );
  expect(taken()).toEqual([]);
  expect(shop.ok('WRKSPCCMD FORM(1)')).toHaveLength(13);
  expect(shop.ok('RUNFORM 1').status).toBe('RAN-OK');
  expect(taken()).toEqual([
    ...[
      'compile BEFORE',
      'compile AFTEROK',
      'early 1 DEV TEST',
      'level BEFORE',
      'form BEFORE',
      'PRECMD',
      'line BEFORE',
    ],
    ...['line AFTEROK rpg', 'form AFTEROK rpg', 'level AFTEROK rpg'],
  ]);
  expect(shop.ok('CPYFORMI 1').specialCommands).toHaveLength(6);
});

test('the commands for failure are those of the action that failed, and one that fails before it stops it', () => {
  const shop = new Shop().application(parts);
  const { note, taken } = noting(shop);
  shop.change({ 'rpg/EDIT.pgm.rpgle': rpg('/copy NOWHERE') });
  expectSteps(shop, [
    'ADDFORM',
    ...['COMPILE', 'MOVE'].flatMap((action) =>
      times.map(
        (when) => `ADDSPCCMD CMD(${note(`${action} ${when.slice(1)} &MSGID`)}) LEV(1) ACTION(${action}) WHEN(${when})`,
      ),
    ),
    ['RUNFORM 1', /CHG0407/],
  ]);
  expect(taken()).toEqual(['COMPILE BEFORE ', 'COMPILE AFTERFAIL CHG0407']);
  shop.write('DEV', edited('rpg/EDIT.pgm.rpgle'));
  expectSteps(shop, [
    "ADDSPCCMD CMD(QSH 'sleep 30') FORM(1) WHEN(*BEFORE) TIMEOUT(1)",
    ['RUNFORM 1', /Special command 10 of form 1: .*stopped after 1 second/],
    ['DSPFORM 1', { status: 'FAILED' }],
  ]);
  expect(taken().slice(1)).toEqual(['COMPILE AFTEROK ', 'MOVE BEFORE ', 'MOVE AFTERFAIL CHG0506']);
  expect(shop.tree('TEST')).toEqual({});
  expectSteps(shop, [
    "CHGSPCCMD FORM(1) CMD(QSH 'exit 4') WHEN(*AFTEROK)",
    ['RUNFORM 1', { status: 'RAN-WRN', warnings: [expect.stringMatching(/Special command 10 of form 1.*status 4/)] }],
  ]);
  expect(taken().at(-1)).toBe('MOVE AFTEROK ');
});

test('a checkout, a backout and a backin have commands of their own', () => {
  const shop = new Shop().application({ 'A.txt': 'one\n' });
  const { note, taken } = noting(shop);
  shop.script(
    ...['*BEFORE', '*AFTEROK'].flatMap((when) => [
      `ADDSPCCMD CMD(${note('#OBJECT #FRMLIB &LIB $(cat &DIR/&PATH 2>/dev/null)')}) LEV(2) ACTION(*CHKOUT) WHEN(${when})`,
      ...['BACKOUT', 'BACKIN'].map(
        (action) =>
          `ADDSPCCMD CMD(${note(`${action} &STATUS $(cat &DIR/A.txt)`)}) LEV(2) ACTION(${action}) WHEN(${when})`,
      ),
    ]),
    'CHKOUT A',
  );
  expect(taken()).toEqual(['A PROD DEV', 'A PROD DEV one']);
  shop.promote({ 'A.txt': 'two\n' });
  taken();
  shop.script('BCKOUTFORM 2 DRYRUN(*YES)', 'BCKOUTFORM 2', 'BCKINFORM 2');
  expect(taken()).toEqual(['BACKOUT RAN-OK two', 'BACKOUT BACKOUT one', 'BACKIN BACKOUT one', 'BACKIN RAN-OK two']);
});

test("IEXCRQSDTL saves each changed file's rows before the move, and sees the lines that the run itself has added", () => {
  const shop = new Shop().application(parts);
  const { note, taken } = noting(shop);
  shop.sql(partRows);
  shop.change({ 'dds/PART.pf': partFile('BIN 4A'), 'rpg/NEW.pgm.rpgle': rpg(), 'cl/MENU.clle': null });
  const each = (rest: string) => `ADDSPCCMD CMD(IEXCRQSDTL ${rest}) LEV(2) WHEN(*BEFORE)`;
  shop.script(
    each(
      `OBJCODE(PF) ACTION(*CHANGE) COMMAND(CPYTOIMPF FROMFILE(#TGTLIB/#OBJECT) TOSTMF('${shop.folder}/#OBJECT-#RQSNBR.csv'))`,
    ),
    each(`ACTION(*CREATE *DELETE) COMMAND(${note('&ACTION #OBJECT')})`),
    each(`OBJCODE(RPG* LF) ACTION(*RECOMPILE) COMMAND(${note('#OBJECT #OBJTYP')})`),
    'ADDFORM',
    'RUNFORM 1',
    'CPYFORMI 1 CHKXREF(*NO)',
    'RUNFORM 2',
  );
  expect(linesOf(shop, 'PART-2.csv').map((line) => line.trim())).toEqual([
    'PARTNO,NAME,PRICE',
    '"A1","Washer",0.10',
    '"B2","Bolt",1234567.89',
  ]);
  expect(taken().sort()).toEqual(['EDIT *PGM', 'LIST *PGM', 'PARTL1 *FILE', 'add NEW', 'delete MENU']);
  expectSteps(shop, [
    [
      "IEXCRQSDTL PF COMMAND(RUNSQL 'SELECT COUNT(*) AS N FROM PART' #TGTLIB) FORM(2)",
      [{ object: 'PART', result: [{ N: 2 }] }],
    ],
    ['IEXCRQSDTL FP COMMAND(WRKLIB) FORM(2)', /No object code, attribute or type is FP/],
    ['IEXCRQSDTL COMMAND(WRKLIB)', /needs FORM/],
    ["IEXCRQSDTL LF COMMAND(QSH 'false') FORM(2)", /^CHG0506: PARTL1 \*FILE/],
  ]);
});

test('a substituted name is one argument, however deep the command that it stands in', () => {
  const name = `a b'; $(touch x) ") TOUSR(YOU) #OBJECT &FORM.txt`;
  const shop = new Shop().application({ [name]: 'one\n' });
  const { note, taken } = noting(shop);
  const send = 'SNDMSG MSG(&PATH) TOUSR(ME)';
  const print = note('').replace('echo ', `printf "[%s]\\n" &PATH`);
  shop.ok('CHKOUT *ALL');
  shop.ok('ADDFORM');
  for (const command of [send, print, `SBMJOB CMD(${send}) WAIT(*YES)`, `SBMJOB CMD(${print}) WAIT(*YES)`]) {
    shop.ok(`ADDSPCCMD CMD(${command}) FORM(1) OBJ(*ALL)`);
    shop.ok(`ADDSPCCMD CMD(IEXCRQSDTL COMMAND(${command})) LEV(1)`);
  }
  expect(shop.ok('RUNFORM 1').warnings).toEqual([]);
  expect(brief(shop.ok('DSPMSG AS(ME)'), 'text')).toEqual(Array(4).fill(name));
  expect(taken()).toEqual(Array(4).fill(`[${name}]`));
});

test("a form's commands are shown to its approvers, void their approval, and make an author of whoever adds one", () => {
  const shop = new Shop().application({ 'A.txt': 'one\n', 'B.txt': 'one\n' }, { production: 'APPROVERS(ANNE BERT)' });
  shop.stage({ 'A.txt': 'two\n', 'B.txt': 'two\n' });
  expectSteps(shop, [
    'APRFORM 2 AS(ANNE)',
    'ADDSPCCMD CMD(WRKLIB) FORM(2) AS(BERT)',
    'ADDSPCCMD CMD(WRKFORM) FORM(2) OBJ(B)',
    ['DSPFORM 2', { status: 'APL-PN', approvals: [] }],
    ['APRFORM 2 AS(BERT)', /BERT edited form 2/],
    ['RMVFORML 2 B', { specialCommands: [{ command: 'WRKLIB' }] }],
    ['ADDSPCCMD CMD(WRKOBJ OBJ(#OBJECT)) LEV(2)', /&OBJ has no value in a command for a whole level/],
    ['ADDSPCCMD CMD(WRKLIB) FORM(2) ACTION(*CHKOUT)', /checks nothing out/],
    ['ADDSPCCMD CMD(WRKLIB) FORM(2) LEV(2)', /Say whose command/],
    ['ADDSPCCMD CMD(WRKLIB) FORM(1)', /has run/],
    ['ADDSPCCMD CMD(WRKLIB) LEV(2) AS(ANNE)', /CHG0205/],
  ]);
  expect(shop.run(['cmpform', '2']).stdout).toContain('Special command *MOVE *AFTEROK 10: WRKLIB\n');
  expectSteps(shop, ['RMVSPCCMD FORM(2)', ['RMVSPCCMD FORM(2)', /Form 2 has no command/]]);
});

test('in a hardened site a definition may reach a shell through IEXCRQSDTL, and a user may not', () => {
  const shop = new Shop().application({ 'A.txt': 'one\n' });
  const { note, taken } = noting(shop);
  const each = `IEXCRQSDTL COMMAND(${note('#OBJECT')})`;
  shop.script(
    'CHKOUT A',
    'ADDFORM',
    `ADDSPCCMD CMD(${each}) LEV(1)`,
    'GRTAPPAUT APP OPERATOR (*RUN *VIEW *UPDATE)',
    'SECSITE',
  );
  expectSteps(
    shop,
    [
      [`${each} FORM(1)`, /CHG0205/],
      [`IEXCRQSDTL COMMAND(${each}) FORM(1)`, /CHG0205/],
      [`IEXCRQSDTL COMMAND(SBMJOB CMD(${note('job')}) WAIT(*YES)) FORM(1)`, /CHG0205/],
      [`ADDSPCCMD CMD(${each}) FORM(1)`, /CHG0205/],
      ['RUNFORM 1', { status: 'RAN-OK' }],
    ],
    'OPERATOR',
  );
  expect(taken()).toEqual(['A']);
});
