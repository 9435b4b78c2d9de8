import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LimitError } from '../src/scan/limits';
import { at, nested, scanned } from './support/scanning';

const fixed = (...lines: string[]) => scanned('RPG4', 'RPGLE', lines);
const free = (...lines: string[]) => fixed('**free', ...lines);
const rpg3 = (...lines: string[]) => scanned('RPG3', 'RPG', lines);
const calc = (opcode: string, factor2 = '', result = '', length = '') =>
  at({ 6: 'C', 26: opcode, 36: factor2, ...(result && { 50: result, 64: length.padStart(5) }) });
const calc3 = (opcode: string, factor2 = '', result = '', length = '') =>
  at({ 6: 'C', 28: opcode, 33: factor2, 43: result, 49: length.padStart(3) });
const define = (name: string, kind: string, keywords = '') => at({ 6: 'D', 7: name, 24: kind, 44: keywords });

describe('calls through variables', () => {
  const prototype = ['dcl-pr step extpgm(next) end-pr;', "dcl-s next char(10) inz('SIEVE');"];

  test('resolve to each value that the source gives', () => {
    const { uses, open } = free(...prototype, 'if wet;', "next = 'DRY' + 'ER';", 'endif;', 'step();');
    expect([uses, open]).toEqual([['SIEVE PGM-CALL', 'DRYER PGM-CALL'], []]);
  });

  test.each([
    'ok = choose(next);',
    "%subst(next:1:2) = 'XX';",
    'place = %addr(next);',
    'exec sql select pgm into :next from table(steps()) s;',
    "next = 'DRY' + kind;",
  ])('are dynamic after %s', (change) => {
    const { uses, open } = free(...prototype, change, 'step();');
    expect([uses, open]).toEqual([[], ['NEXT *PGM 5']]);
  });

  test('are dynamic when a parameter hides the variable', () => {
    const procedure = ['dcl-proc go;', 'dcl-pi *n;', 'next char(10);', 'end-pi;', 'step();', 'end-proc;'];
    expect(free(...prototype, ...procedure).open).toEqual(['NEXT *PGM 8']);
  });

  test('keep both values of an assignment under an indicator or a directive', () => {
    const declared = define('NEXT', 'S', "INZ('SIEVE')");
    const indicated = at({ 6: 'C', 10: '51', 26: 'EVAL', 36: "NEXT = 'DRYER'" });
    const directed = ['      /IF DEFINED(WET)', calc('EVAL', "NEXT = 'DRYER'"), '      /ENDIF'];
    for (const middle of [[indicated], directed])
      expect(fixed(declared, ...middle, calc('CALL', 'NEXT')).uses).toEqual(['SIEVE PGM-CALL', 'DRYER PGM-CALL']);
  });

  test('take no name from a MOVE that fills only part of the field', () => {
    const whole = rpg3(calc3('MOVE', "'MILL01'", 'NEXT', '6'), calc3('CALL', 'NEXT'));
    const part = rpg3(calc3('MOVEL', "'MILL'", 'NEXT', '6'), calc3('MOVE', "'AB'", 'NEXT'), calc3('CALL', 'NEXT'));
    expect([whole.uses, part.uses, part.open]).toEqual([['MILL01 PGM-CALL'], [], ['NEXT *PGM 3']]);
  });

  test('are dynamic through a procedure pointer, and in a copy member that only declares them', () => {
    expect(free('dcl-pr hook extproc(pointer) end-pr;', 'hook();').open).toEqual(['POINTER *PROCEDURE 3']);
    expect(free('dcl-pr step extpgm(next) end-pr;').open).toEqual(['NEXT *PGM 2']);
  });

  test('use the constant of the procedure that they are in', () => {
    const procedure = (name: string) => [
      `dcl-proc to${name};`,
      `dcl-c WHICH '${name}';`,
      'dcl-pr go extpgm(WHICH) end-pr;',
      'end-proc;',
    ];
    expect(free(...procedure('OATS'), ...procedure('RYE')).uses).toEqual(['OATS PGM-CALL', 'RYE PGM-CALL']);
  });
});

test('a file, data area, command or statement in a variable resolves when its value is fixed', () => {
  const member = (value: (text: string) => string) =>
    free(
      'dcl-f sacks disk(80) extfile(file) usropn;',
      'dcl-s count int(10) dtaara(area);',
      "dcl-pr run extpgm('QCMDEXC') end-pr;",
      ...['file', 'area', 'command', 'statement'].map((name) => `dcl-s ${name} char(80);`),
      `file = ${value('MILL/SACKS2')}; area = ${value('LASTSACK')};`,
      `command = ${value('CALL WEIGH')}; run(%trim(command) : %len(command));`,
      `statement = ${value("delete from chaff where kind = ''A''")}; exec sql execute immediate : statement;`,
    );
  const known = member((text) => `'${text}'`);
  expect(known.uses.sort()).toEqual([
    'CHAFF Update',
    'LASTSACK Not given',
    'QCMDEXC PGM-CALL',
    'SACKS2 Input',
    'WEIGH PGM-CALL',
  ]);
  expect(known.open).toEqual([]);
  const unknown = member((text) => `'${text}' + more`);
  expect(unknown.uses).toEqual(['QCMDEXC PGM-CALL']);
  expect(unknown.open.sort()).toEqual(['AREA *DTAARA 3', 'COMMAND *CMD 10', 'FILE *FILE 2', 'STATEMENT *FILE 11']);
});

test('RPG III runs the command in the first parameter of QCMDEXC', () => {
  const constant = at({ 6: 'I', 21: "'CLRPFM CHAFF'", 43: 'C', 53: 'WIPE' });
  expect(rpg3(constant, calc3('CALL', "'QCMDEXC'"), calc3('PARM', 'WIPE', 'CMD', '80')).uses).toContain('CHAFF Output');
});

test('procedures are found wherever an expression can call or point to them', () => {
  const { mayUse } = free(
    'dcl-pr isDry ind end-pr;',
    'dcl-s hook pointer(*proc) inz(%paddr(onFull));',
    'dcl-s bins int(10) dim(5);',
    "hook = %paddr('on_empty');",
    'if isDry and not (bins(1) > 2*tare(1)-loss(2));',
    "  callp update(mill.weight(1) : 'no(call)');",
    '  chain(e) (bins(1)) sacks;',
    'endif;',
  );
  expect(mayUse.sort()).toEqual(['ISDRY', 'LOSS', 'ONFULL', 'ON_EMPTY', 'TARE', 'UPDATE']);
});

test("the prototype of the program's own entry is no call", () => {
  expect(fixed(define('MAIN', 'PR', "EXTPGM('OLDNAME')"), define('MAIN', 'PI'), calc('RETURN')).uses).toEqual([]);
});

test('nested structures hold no calculations', () => {
  const member = free(
    'dcl-ds a qualified;',
    'dcl-ds b;',
    'c char(1);',
    'end-ds;',
    'dcl-ds d likeds(e);',
    'f char(1);',
    'end-ds;',
  );
  expect([member.role, member.references]).toEqual(['fragment', []]);
});

test('a structure that two branches open hides no calls after it', () => {
  const opening = ['/if defined(BIG)', 'dcl-ds a len(9);', '/else', 'dcl-ds a;', '/endif'];
  expect(free(...opening, 'b char(1);', 'end-ds;', 'grind(a);').mayUse).toEqual(['GRIND']);
});

test('a structure that DEFN ties to another data area does not name one itself', () => {
  const tie = at({ 6: 'C', 18: '*NAMVAR', 28: 'DEFN', 33: 'MILLCTL', 43: 'CTL' });
  expect(rpg3(at({ 6: 'I', 7: 'CTL', 18: 'UDS' }), tie).uses).toEqual(['MILLCTL Not given']);
});

test('a special file leads to its program', () => {
  expect(rpg3(at({ 6: 'F', 7: 'SCALE', 15: 'IF', 19: 'F', 40: 'SPECIAL', 54: 'WEIGH' })).uses).toEqual([
    'WEIGH PGM-CALL',
  ]);
});

test('only a file inside a directive is one that the build can do without', () => {
  const file = (name: string) => at({ 6: 'F', 7: name, 17: 'IF', 22: 'E', 36: 'DISK' });
  const { references } = fixed(file('SACKS'), '      /IF DEFINED(LOG)', file('TRAIL'), '      /ENDIF', file('BINS'));
  expect(references.filter(({ lenient }) => lenient).map(({ name }) => name)).toEqual(['TRAIL']);
});

test('a binding directory is reported at its own line', () => {
  expect(fixed('     H DEBUG', '      * note', "     H BNDDIR('MILL')").references).toMatchObject([
    { name: 'MILL', line: 3 },
  ]);
});

test.each([
  'TARES',
  'src,tares note',
  '*libl/src, tares',
  'mill/src(tares)',
  '"my copies/tares.rpgleinc"',
  '../src/tares.rpgle;',
])('/COPY %s names its member', (operand) => {
  expect(free(`/copy ${operand}`).uses).toEqual(['TARES COPY']);
});

test('free form in column 1 is read without **FREE', () => {
  expect(fixed('// Sacks', 'dcl-f sacks;', '/copy tares').uses).toEqual(['SACKS Input', 'TARES COPY']);
});

test('a comment inside embedded SQL moves no line and hides no table', () => {
  const { references } = free(
    'exec sql select 1 into :n // from chaff;',
    "  -- it's not from husks",
    '  /* nor',
    '  from bran; */ from sacks;',
  );
  expect(references).toMatchObject([{ name: 'SACKS', line: 5 }]);
});

test('fixed embedded SQL ends at END-EXEC, past comments and blank lines', () => {
  const sql = [
    '     C/EXEC SQL',
    '     C+ SELECT CASE WHEN A = 1 THEN 2 END',
    '     C* FROM CHAFF',
    '',
    '     C+ FROM SACKS',
    '     C/END-EXEC',
  ];
  expect(fixed(...sql, calc('CALL', "'WEIGH'")).references).toMatchObject([
    { name: 'SACKS', line: 5 },
    { name: 'WEIGH', line: 7 },
  ]);
});

test('a line is read to its end in **FREE, and to column 80 otherwise', () => {
  expect(free(at({ 1: 'exec sql select 1 into :n', 140: 'from sacks;' })).uses).toEqual(['SACKS Input']);
  expect(fixed(at({ 8: 'dcl-f sacks;', 81: 'dcl-f chaff;' })).uses).toEqual(['SACKS Input']);
});

test('a not sign is an operator, and no part of a name', () => {
  expect(free('exec sql delete from sacks where a¬=(select b from bins);').uses).toEqual([
    'SACKS Update',
    'BINS Input',
  ]);
});

test.each([
  ['dropped', '修', "'終了'"],
  ['left as blanks', ' 修 ', "' 終了 '"],
])('double-byte text keeps its host columns, with the shift characters %s', (_, tag, literal) => {
  // On the host the tag took 4 columns, and the literal 8.
  const call = `${tag} C${' '.repeat(19)}CALL      'WEIGH'`;
  const commented = `       note = ${literal};${' '.repeat(57)}chaff(1);`;
  const { uses, mayUse } = fixed(call, commented);
  expect([uses, mayUse]).toEqual([['WEIGH PGM-CALL'], []]);
});

test('names hold national characters, in either case of a to z', () => {
  const character = fc.constantFrom(...'$#@£§ÑÅÆØÄÖàÐ¥');
  fc.assert(
    fc.property(character, character, (first, last) => {
      const [name, folded] = [`${first}mill${last}`, `${first}MILL${last}`];
      const member = free(
        `dcl-f ${name}1;`,
        `/copy src,${name}2`,
        `x = ${name}3(1);`,
        `exec sql delete from ${name}4;`,
        `${name}5;`,
      );
      expect(member.references.map((each) => each.name)).toEqual([1, 2, 3, 4, 5].map((digit) => folded + digit));
      expect(rpg3(calc3('MOVEL', `'${name}'`, `${last}P`, '8'), calc3('CALL', `${last}p`)).uses).toEqual([
        `${folded} PGM-CALL`,
      ]);
    }),
    { seed: 400, numRuns: 60 },
  );
});

test('a name or literal may be continued at any point', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 8 }), fc.constantFrom('+', '-'), (cut, sign) => {
      const [head, tail] = ['WEIGHSACK'.slice(0, cut), 'WEIGHSACK'.slice(cut)];
      expect(free(`dcl-pr go extpgm('${head}${sign}`, `${tail}') end-pr;`).uses).toEqual(['WEIGHSACK PGM-CALL']);
      expect(fixed(define('GO', 'PR', `EXTPGM('${head}${sign}`), define('', '', `${tail}')`)).uses).toEqual([
        'WEIGHSACK PGM-CALL',
      ]);
      expect(free(`x = ${head}...`, `  ${tail}(1);`).mayUse).toEqual(['WEIGHSACK']);
      expect(fixed(calc('EVAL', `X = ${head}...`), calc('', `${tail}(1)`)).mayUse).toEqual(['WEIGHSACK']);
    }),
    { seed: 400, numRuns: 40 },
  );
});

test('parentheses are refused past 200 deep, but not inside a literal', () => {
  const continued = (depth: number) => [calc('EVAL', 'X ='), ...[...nested(depth)].map((mark) => calc('', mark))];
  expect(free(`x = ${nested(200)} + '${nested(300)}';`).uses).toEqual([]);
  expect(fixed(...continued(200)).uses).toEqual([]);
  expect(() => free(`x = ${nested(201)};`)).toThrow(LimitError);
  expect(() => free(`dcl-s x int(10) inz${nested(201)};`)).toThrow(LimitError);
  expect(() => fixed(...continued(201))).toThrow(LimitError);
});
