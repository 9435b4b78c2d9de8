import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findingsOf, named } from './support/findings';
import { Shop } from './support/shop';
import { cobol } from './support/source';

const continued = (text: string) => `${text.padEnd(71)}X`;
const member = (...lines: string[]) => `${lines.join('\n')}\n`;

describe('JCL', () => {
  test('an in-stream procedure runs what each step gives it, or else its default', () => {
    expect(
      named(
        'JCL',
        '//KILN JOB',
        '// SET STEM=KILN',
        '//FIRE PROC P=&STEM.LOW',
        '//GO EXEC PGM=&P',
        '// PEND',
        '//A EXEC FIRE',
        '//B EXEC PROC=FIRE,   A REMARK',
        '//* P=KILNOLD',
        '//   P=KILNHIGH',
        '//C EXEC PGM=&LATER',
        '//D EXEC PGM=*.LINK.SYSLMOD',
        '//',
        '//E EXEC PGM=NEVER',
      ),
    ).toEqual(['4 *PGM KILNLOW PGM-CALL', '4 *PGM KILNHIGH PGM-CALL', '10 *PGM ?&LATER', '11 *PGM ?*.LINK.SYSLMOD']);
  });

  test('TSO and IMS run programs of their own', () => {
    expect(
      named(
        'JCL',
        '//A EXEC DBBATCH',
        '//GO.SYSTSIN DD *',
        ' /* RUN PROGRAM(OLD) */',
        ' RUN PLAN(GLAZES) -',
        '     PROGRAM(GLAZE)',
        " CALL 'KILN.LOAD(COOL)'",
        '//B EXEC PGM=DFSRRC00,',
        '//   PARM=(DLI,STACK,STACKPSB)',
        '//SYSIN DD *',
        ' RUN PROGRAM(DATA)',
        '//C EXEC DLIBATCH,MBR=UNLOAD',
      ).map((row) => row.replace(' PGM-CALL', '')),
    ).toEqual([
      '1 *PROC DBBATCH',
      '5 *PGM GLAZE',
      '6 *PGM COOL',
      '7 *PGM DFSRRC00',
      '8 *PGM STACK',
      '11 *PROC DLIBATCH',
      '11 *PGM UNLOAD',
    ]);
  });

  test('data sets are kept apart from references, with the use that DISP shows', () => {
    const lines = [
      '// SET TOP=KILN',
      '//IN DD DSN=&TOP..CLAY(0),DISP=SHR',
      '//   DD DSNAME=&SITE..SAND,DISP=OLD',
      '//GO.OUT DD DISP=(,CATLG),',
      '//   DSN=KILN.POTS(+1)',
      '//WORK DD DSN=&&SCRATCH,DISP=(NEW,PASS)',
      '//NONE DD DUMMY,DSN=KILN.UNUSED',
    ];
    expect(named('JCL', ...lines)).toEqual([]);
    expect(findingsOf('JCL', lines).dataSets).toEqual([
      { name: 'KILN.CLAY', ddName: 'IN', usage: 'Input', line: 2 },
      { name: '&SITE..SAND', ddName: 'IN', usage: 'Update', line: 3 },
      { name: 'KILN.POTS', ddName: 'OUT', usage: 'Output', line: 5 },
    ]);
  });

  test('remarks, continuation and sequence numbers never change which programs a job runs', () => {
    const name = fc.stringMatching(/^[A-Z$#@][A-Z0-9]{1,7}$/);
    const remark = fc.constantFrom('', " IT'S PGM=OTHER", ' (', ' A,');
    const step = fc.record({ name, remark, split: fc.boolean(), numbered: fc.boolean() });
    fc.assert(
      fc.property(fc.uniqueArray(step, { selector: (each) => each.name }), (steps) => {
        const lines = steps.flatMap(({ name, remark, split, numbered }) =>
          (split
            ? [`//S EXEC PGM=${name},${remark}`, `//   PARM='A, PGM=B'${remark}`]
            : [`//S EXEC PGM=${name}${remark}`]
          ).map((line) => (numbered ? `${line.padEnd(72)}00012000` : line)),
        );
        expect(findingsOf('JCL', lines).references.map((each) => each.name)).toEqual(steps.map((each) => each.name));
      }),
      { seed: 390 },
    );
  });
});

describe('PL/I', () => {
  test('only external entries are calls', () => {
    expect(
      named(
        'PLI',
        '*PROCESS MARGINS(2,72);',
        ' LOOM: PROC(GIVEN) OPTIONS(MAIN);',
        " %INCLUDE WARP, SYSLIB(WEFT); %XINCLUDE 'dye.inc';",
        " DCL (SPIN, UNUSED) ENTRY, CARD ENTRY EXT('CARDER') RETURNS(FIXED);",
        " DCL GIVEN ENTRY, LATE ENTRY, WHICH CHAR(8) INIT('FULLER');",
        ' IF CARD(1) > 0 THEN CALL SPIN;',
        ' CALL INNER; CALL PLIRETC(4); CALL GIVEN;',
        ' FETCH LATE TITLE(WHICH); CALL LATE;',
        ' INNER: PROC; END;',
        ' END LOOM;',
      ),
    ).toEqual([
      '3 *SRC WARP COPY',
      '3 *SRC WEFT COPY',
      '3 *SRC DYE COPY',
      '6 *PGM SPIN PGM-CALL',
      '6 *PGM CARDER PGM-CALL',
      '8 *PGM FULLER PGM-CALL',
      '7 *PGM ?GIVEN',
    ]);
  });

  test('an include may stand inside a declaration', () => {
    expect(named('PLI', '1DCL 1 BOLT,', '   %INCLUDE FIELDS;;')).toEqual(['2 *SRC FIELDS COPY']);
  });

  test('files, tables and CICS commands', () => {
    expect(
      named(
        'PLI',
        ' LOOM: PROC;',
        ' DCL YARN FILE RECORD, SYSPRINT FILE PRINT, NEXT CHAR(8);',
        ' READ FILE(YARN) INTO(NEXT);',
        ' EXEC SQL DELETE /* ; */',
        "   FROM BOLTS WHERE A = ';';",
        " EXEC CICS LINK PROGRAM('SHEAR');",
        ' EXEC CICS XCTL PROGRAM(NEXT);',
        ' CALL FOLD;',
        ' END;',
      ),
    ).toEqual([
      '2 *FILE YARN Input',
      '5 *FILE BOLTS Update',
      '6 *PGM SHEAR PGM-CALL',
      '8 *PGM FOLD PGM-CALL',
      '7 *PGM ?NEXT',
    ]);
  });
});

test('assembler names programs by macro, constant and declaration, but not in remarks', () => {
  expect(
    named(
      'ASM',
      'TIDE     CSECT',
      '         ENTRY TIDE2',
      '         EXTRN EBB,FLOW',
      "         MVC   A(L'B),B      IT'S =V(REMARK)",
      '         L     15,=V(SURGE)',
      '         CALL  (15)',
      continued('         LINK  PARAM=(A),     EP=REMARK'),
      '               EP=NEAP',
      '         LOAD  EPLOC=FIXED',
      '         MVC   OPEN,0(1)',
      '         XCTL  EPLOC=OPEN',
      continued('         EXEC CICS LINK'),
      "               PROGRAM('MOON')",
      "FIXED    DC    CL8'SPRING'",
      "OPEN     DC    CL8'SLACK'",
      "         DC    V(TIDE2,BORE),C'V(TEXT)'",
      'CHART    DCB   DDNAME=CHARTS,MACRF=(GM)',
      '         END',
    ).map((row) => row.replace(' PGM-CALL', '')),
  ).toEqual([
    '3 *PGM EBB',
    '3 *PGM FLOW',
    '5 *PGM SURGE',
    '8 *PGM NEAP',
    '9 *PGM SPRING',
    '13 *PGM MOON',
    '16 *PGM BORE',
    '17 *FILE CHARTS Input',
    '6 *PGM ?(15)',
    '11 *PGM ?OPEN',
  ]);
});

test.each([
  ['JCL', `//A EXEC PGM=B,PARM=${'('.repeat(201)}`],
  ['PLI', ` A = ${'('.repeat(201)}`],
  [
    'ASM',
    [' DC A', '(', '(', '(', '(']
      .map((text, at) => continued(at ? ' '.repeat(15) + text.repeat(56) : text.padEnd(71, '(')))
      .join('\n'),
  ],
  ['COBOL', `PROGRAM-ID. A. COMPUTE B = ${'('.repeat(201)}`],
  ['C', `int a = ${'('.repeat(201)}`],
  ['UIM', `:menui action='cmd call ${'('.repeat(201)}'.`],
  ['MNUCMD', `0001 CALL ${'('.repeat(201)}`],
] as const)('%s refuses parentheses nested over 200 deep', (language, text) => {
  expect(() => findingsOf(language, text.split('\n'))).toThrow('nested more than 200 deep');
});

test('names resolve across jobs, procedures, macros, map sets and copy members', () => {
  const shop = new Shop();
  shop.write('lib', {
    'NIGHT.jcl': member(
      '//NIGHT JOB',
      '//A EXEC RUNIT,PROG=SHOW,LABEL=WEAVE',
      '// INCLUDE MEMBER=FILES',
      '//B EXEC NIGHT',
    ),
    'RUNIT.jcl': member(
      '//RUNIT PROC',
      '//GO EXEC PGM=&PROG',
      '//SYSTSIN DD DISP=SHR,DSN=A.CNTL(CARDS)',
      '//L DD DISP=SHR,DSN=A(SHOW)',
    ),
    'FILES.inc': member('//OUT DD SYSOUT=*'),
    'CARDS.ctl': member(' RUN PROGRAM(TIDE)'),
    'TIDE.asm': member('TIDE CSECT', ' SAVEALL 14', ' GETMAIN R', ' END'),
    'SAVEALL.mac': member(' MACRO', ' SAVEALL &R', ' MEND'),
    'SCREENS.bms': member('SCRSET DFHMSD TYPE=MAP', 'FIRST DFHMDI SIZE=(24,80)'),
    'SHOW.cbl': cobol(
      'SHOW',
      ['COPY SCRSET.', 'COPY NAMES.'],
      "    EXEC CICS SEND MAP('FIRST') END-EXEC",
      '    CALL NEXT-ONE',
    ),
    'NAMES.cpy': member("       01 NEXT-ONE PIC X(8) VALUE 'WEAVE'."),
    'WEAVE.pli': member(' WEAVE: PROC;', ' %INCLUDE ENTRIES;', ' X = DEPTH(SUBSTR(Y, 1));', ' END;'),
    'ENTRIES.inc': member(" DCL DEPTH ENTRY EXT('TIDE'), OTHER ENTRY;"),
  });
  shop.ok('CRTLIB', 'LIB', shop.path('lib'));
  const rows = shop
    .ok('WRKOBJREF *ALL DIRECTION(*USES) REFRESH(*YES)')
    .map((row) => `${row.object} ${row.type} ${row.usage} ${row.refPath ?? `no ${row.refObject}`}`);
  expect(rows.sort()).toEqual([
    'CARDS *SRC PGM-CALL TIDE.asm',
    'NIGHT *JCL COPY FILES.inc',
    'NIGHT *JCL PGM-CALL RUNIT.jcl',
    'NIGHT *JCL PGM-CALL SHOW.cbl',
    'NIGHT *JCL PGM-CALL no NIGHT',
    'RUNIT *JCL Input CARDS.ctl',
    'SHOW *PGM COPY NAMES.cpy',
    'SHOW *PGM COPY SCREENS.bms',
    'SHOW *PGM Output SCREENS.bms',
    'SHOW *PGM PGM-CALL WEAVE.pli',
    'TIDE *PGM COPY SAVEALL.mac',
    'WEAVE *PGM COPY ENTRIES.inc',
    'WEAVE *PGM PGM-CALL TIDE.asm',
  ]);
  const built = Object.fromEntries(shop.ok('BLDLIB LIB').objects.map((line) => [line.object, line.built]));
  expect(built).toMatchObject({ TIDE: 'verified', WEAVE: 'verified', SCREENS: 'verified' });
});
