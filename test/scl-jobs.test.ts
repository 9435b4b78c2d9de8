import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { charactersOf } from '../src/base/decode';
import { at, briefly, lines, refusal, runScl } from './support/scl';
import { needs, root, Shop } from './support/shop';
import { parts, rpg } from './support/source';

const job = "//TEST     JOB (0000),'A TEST',CLASS=A,NOTIFY=&SYSUID";
const step = (name: string, more = '') => `//${name.padEnd(8)} EXEC PGM=NDVRC1,PARM='C1BM3000'${more}`;
const retrieve = (name: string, to = 'DDNAME OUT') => [
  ` RETRIEVE ELEMENT ${name} FROM ${at('PROD')}`,
  `   TO ${to} OPTIONS NO SIGNOUT REPLACE .`,
];

test('the example carries a change from two jobs to production and back', (context) => {
  needs(context, 'cobc', 'gnucobol');
  const shop = new Shop();
  fs.cpSync(`${root}/examples/endevor`, shop.folder, { recursive: true });
  const [, changed, , , week, , before] = shop.script(
    "RUNSCRIPT 'set-up.clp'",
    "RUNSCL 'change.jcl'",
    "RUNSCL 'approve.scl' AS(APPROVER)",
    "RUNSCL 'execute.scl'",
    'CALL PROD/PAYWEEK',
    "RUNSCL 'backout.scl'",
    'CALL PROD/PAYWEEK',
  );
  expect(changed.actions.map(briefly)).toEqual([
    'ADD PAYDAY 0',
    'ADD PAYRATE 0',
    'MOVE PAYDAY 0',
    'MOVE PAYRATE 0',
    'DEFINE PAY0001 0',
    'CAST PAY0001 0',
  ]);
  expect([week.output, before.output]).toEqual(['A WEEK:  860.00\n', 'A WEEK:  800.00\n']);
});

test("a job's own DD statements, symbols, includes, COND and IF hold", () => {
  const shop = new Shop().application(parts);
  shop.write('sets', {
    'MY.JCL/LIBS.jcl': lines('//STEPLIB  DD DISP=SHR,DSN=NOT.MAPPED.LOADLIB', '//OUT      DD DSN=&HLQ..OUT,DISP=OLD'),
    'MY.SCL/FIRST': lines(`SET FROM ${at('PROD')} .`),
  });
  const statements = [
    job,
    '//  JCLLIB ORDER=(MY.JCL)',
    '//  SET HLQ=MY,NAME=LIST',
    '//GET      EXEC PGM=NDVRC1,',
    "//         PARM='C1BM3000,SCL'     A REMARK",
    '//  INCLUDE MEMBER=LIBS',
    '//SCL      DD DSN=MY.SCL(FIRST),DISP=SHR',
    '//         DD *,SYMBOLS=JCLONLY',
    ' RETRIEVE ELEMENT &NAME TO DDNAME OUT OPTIONS NO SIGNOUT REPLACE .',
    ' RETRIEVE ELEMENT NONE TO DDNAME OUT .',
    step('SKIPPED', ',COND=(4,LT,GET)'),
    '//BSTIPT01 DD *',
    ...retrieve('EDIT', 'DSN MY.OUT'),
    '//CHECK    IF (GET.RC <= 4) THEN',
    step('WELL'),
    '//BSTIPT01 DD *',
    ...retrieve('PART', 'DSN MY.OUT'),
    '//         ELSE',
    step('PUT', ',COND=(12,NE)'),
    '//SOURCE   DD DATA,DLM=@@',
    ...rpg('// Not JCL').trimEnd().split('\n'),
    '@@',
    '//BSTIPT01 DD *',
    ` ADD ELEMENT FRESH FROM DDNAME SOURCE TO ${at('DEV', 'RPGLE')} .`,
    ` ADD ELEMENT PART FROM DDNAME SOURCE MEMBER M TO ${at('DEV', 'RPGLE')} .`,
    '/*',
    '//         ENDIF',
    '//',
  ];
  const first = runScl(shop, 3, statements, '--dsn', '*=sets');
  expect(first.rows).toEqual([
    ...['RETRIEVE LIST 0', 'RETRIEVE NONE 12 CHG0301', 'RETRIEVE EDIT skipped', 'RETRIEVE PART skipped'],
    ...['ADD FRESH 0', 'ADD PART 12 CHG0103'],
  ]);
  expect([Object.keys(shop.tree('sets/MY.OUT')), shop.tree('DEV')]).toEqual([
    ['LIST.pgm.rpgle'],
    { 'rpg/FRESH.rpgle': rpg('// Not JCL') },
  ]);
  const second = runScl(
    shop,
    3,
    statements,
    '--dsn',
    '*=sets',
    '--step',
    'get',
    '--symbol',
    'name=MENU',
    '--dd',
    'OUT=Other',
  );
  expect([second.rows, Object.keys(shop.tree('Other'))]).toEqual([
    ['RETRIEVE MENU 0', 'RETRIEVE NONE 12 CHG0301'],
    ['MENU.clle'],
  ]);
});

test('what a job would do beside its SCL is refused by name, and nothing runs', () => {
  const shop = new Shop().application(parts);
  const good = [step('GET'), "//OUT DD PATH='out'", '//BSTIPT01 DD *', ...retrieve('EDIT'), '/*'];
  const other = [
    '//COPY EXEC PGM=IEBGENER',
    '//RUN EXEC MYPROC',
    "//CSV EXEC PGM=NDVRC1,PARM='BC1PCSV0'",
    step('MAYBE', ',COND=ONLY'),
  ];
  const steps = [
    ...other,
    step('LOG'),
    '//C1MSGS1 DD DSN=MY.LOG,DISP=OLD',
    step('TEMP'),
    '//BSTIPT01 DD DSN=&&SCL,DISP=OLD',
    step('GONE'),
    '//BSTIPT01 DD DSN=A.B,DISP=(OLD,DELETE)',
  ];
  expect(refusal(shop, 2, [job, ...good, ...steps]).match(/(?<=line \d+: ).*(?= is not honoured)/g)).toEqual([
    ...[
      'Program IEBGENER',
      'Procedure MYPROC',
      'Program BC1PCSV0',
      'COND=ONLY',
      'C1MSGS1 as a data set',
      'DSN=&&SCL',
      'DISP=(OLD,DELETE)',
    ],
  ]);
  expect(refusal(shop, 2, [`${job},TYPRUN=SCAN`, ...good])).toMatch(/line 1: TYPRUN=SCAN is not honoured/);
  expect(refusal(shop, 2, [job, ...good, ...retrieve('LIST')])).toMatch(
    /line 8: The line is neither JCL nor in-stream data/,
  );
  expect(refusal(shop, 1, [job, '// INCLUDE MEMBER=LIBS', ...good])).toMatch(/INCLUDE member LIBS is in none/);
  shop.write('jcl', { LOOP: lines('// INCLUDE MEMBER=LOOP') });
  expect(refusal(shop, 2, [job, '// INCLUDE MEMBER=LOOP', ...good], '--dd', 'PROCLIB=jcl')).toMatch(
    /nested more than 15 deep/,
  );
  expect(refusal(shop, 2, ['* Only a comment'])).toMatch(/holds no action/);
  expect(fs.existsSync(shop.path('out'))).toBe(false);
  expect(runScl(shop, 0, [job, ...good, ...steps], '--step', 'GET').rows).toEqual(['RETRIEVE EDIT 0']);
});

test('a job gives the same report however it was saved', () => {
  const shop = new Shop().application({ ...parts, 'rpg/PAY#1.pgm.rpgle': rpg() });
  const plain = [job, step('GET'), "//OUT DD PATH='out'", '//BSTIPT01 DD *', '* A comment', ...retrieve('PAY#1'), '/*'];
  const cards = plain.map((text, index) => text.padEnd(72) + String(index * 100).padStart(8, '0'));
  const ebcdic = (text: string, ccsid: number) =>
    Buffer.from([...text].map((each) => charactersOf(ccsid)!.indexOf(each)));
  const files = {
    plain: lines(...plain),
    windows: `\ufeff${plain.join('\r\n')}\r\n\x1a`,
    wide: Buffer.from(`\ufeff${lines(...plain)}`, 'utf16le'),
    lower: lines(...plain).toLowerCase(),
    numbered: lines(...cards),
    records: ebcdic(cards.join(''), 37),
    danish: ebcdic(plain.map((text) => text.padEnd(80)).join(''), 277),
  };
  shop.write('.', files);
  const reports = shop.script(
    ...Object.keys(files).map((name) => `RUNSCL '${name}' ${name === 'danish' ? 'CCSID(277)' : ''}`),
  );
  for (const { actions } of reports)
    expect(actions).toMatchObject([{ step: 'GET', line: 6, name: 'PAY#1', returnCode: 0 }]);
});

test('a job can execute a package by its PARM, and a busy site is one to try again', () => {
  const shop = new Shop().application(parts);
  shop.write('.', {
    'p.scl': lines(`GENERATE ELEMENT EDIT FROM ${at('PROD')} .`),
    '.chgctlrc.json': '{ "lockWait": 0 }',
  });
  runScl(shop, 0, ['DEFINE PACKAGE P1 IMPORT SCL FROM DDNAME IN .', 'CAST PACKAGE P1 .'], '--dd', 'IN=p.scl');
  const statements = [job, "//RUN EXEC PGM=NDVRC1,PARM='C1BM3000,,P1'"];
  const holder = new Sqlite(shop.path('site/lock.db')).exec('BEGIN EXCLUSIVE');
  expect(refusal(shop, 4, statements)).toMatch(/^CHG0204/);
  holder.close();
  expect(runScl(shop, 0, statements).rows).toEqual(['EXECUTE P1 0']);
});

test('the report is text or CSV too', () => {
  const shop = new Shop().application(parts);
  shop.write('.', { 'a.scl': lines(...retrieve('EDIT'), ...retrieve('EDTI')) });
  const { status, stdout, stderr } = shop.run(['runscl', 'a.scl', '--dd', 'OUT=out']);
  expect([status, stderr, stdout.replace(shop.folder, '')]).toEqual([
    3,
    '',
    lines(
      'LINE  ACTION            NAME  TYPE   LIBRARY    RC  OUTCOME',
      '   1  RETRIEVE ELEMENT  EDIT  RPGLE  PROD     0000  done',
      '   3  RETRIEVE ELEMENT  EDTI                  0012  failed',
      '',
      'Line 1, RETRIEVE ELEMENT EDIT: To /out/EDIT.pgm.rpgle.',
      'Line 3, RETRIEVE ELEMENT EDTI (CHG0301): There is no element EDTI of type * in library PROD or above.',
      '    Did you mean EDIT? List what a library holds with: chgctl wrkobj LIBRARY',
      '',
      '2 actions: 1 done, 1 failed. The highest return code is 0012.',
    ),
  ]);
  expect(shop.run(['runscl', 'a.scl', '--dd', 'OUT=out', '--csv']).stdout).toMatch(
    /^step,file,line,action,name,type,library,forms,outcome,returnCode,id,messages\r\n,a.scl,1,RETRIEVE ELEMENT,EDIT,RPGLE,PROD,,done,0,,/,
  );
});
