import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ChangeError } from '../src/base/error';
import { readCond, readIf } from '../src/endevor/jcl/conditions';
import { covers } from '../src/endevor/masks';
import { parseScl } from '../src/endevor/scl/parse';

const parse = (...texts: string[]) => parseScl(texts.map((text, index) => ({ text, file: 'a.scl', line: index + 1 })));
const meaning = (...texts: string[]) => parse(...texts).map((action) => ({ ...action, line: 0 }));

function fault(...texts: string[]) {
  try {
    parse(...texts);
  } catch (error) {
    const { id, message, details, hint } = error as ChangeError;
    return [`${id}: ${message}`, ...details, hint].join('\n');
  }
  return 'It was accepted.';
}

const from = 'FROM ENV DEV SYS S SUB B TYPE T STAGE 1';
const settings = { seed: 5, numRuns: 200 };

describe('statements', () => {
  test('SET gives defaults, adds up, is overridden by a clause, and is undone by CLEAR', () => {
    const [first, second, third] = parse(
      "SET FROM ENV 'dev' SYS S SUB B TYPE T STAGE NUMBER 1 .",
      "SET OPTIONS CCID 'c1' COMMENTS \"It's mixed. Case\" .",
      'SET OPTIONS WITH HISTORY REPLACE MEMBER .',
      'SET STOPRC 12.',
      'MOVE ELEMENT A.',
      'MOVE ELEMENT B THRU C% FROM TYPE U STAGE Q',
      '* A comment may stand within a statement.',
      "  WHERE CCID OF ALL = ('X', Y*) OPTIONS CCID C2 .",
      'CLEAR OPTIONS .',
      'GENERATE ELEMENT D . and this is a remark',
      'EOF.',
      "nothing here is read '",
    );
    const options = { ccid: 'C1', comment: "It's mixed. Case", withHistory: true };
    const location = { environment: 'DEV', system: 'S', subsystem: 'B', type: 'T', stage: 1 };
    expect(first).toMatchObject({ verb: 'MOVE', name: 'A', line: 5, stopCode: 12, from: location });
    expect(first.options).toEqual(options);
    expect(second).toMatchObject({
      through: 'C%',
      from: { ...location, type: 'U', stage: 'Q' },
      where: { of: 'ALL', masks: ['X', 'Y*'] },
      options: { ...options, ccid: 'C2' },
    });
    expect([third.verb, third.options]).toEqual(['GENERATE', {}]);
  });

  test('a package takes its window, notes and kind', () => {
    const [define, remove] = parse(
      "DEFINE PACKAGE 'p#1' IMPORT SCL FROM DSNAME A.B.SCL MEMBER M DO NOT APPEND DESCRIPTION 'It''s'",
      '  OPTIONS EMERGENCY PACKAGE SHARABLE PACKAGE BACKOUT IS NOT ENABLED',
      "  EXECUTION WINDOW FROM 15MAY81 00:00 TO 31DEC79 23:59 NOTES=('one','two').",
      'DELETE PACKAGE P* OPTIONS WHERE OLDER THAN 30 DAYS WHERE PACKAGE STATUS IS DENIED OR EXECF .',
    );
    expect(define).toMatchObject({ name: 'P#1', subject: 'PACKAGE' });
    expect(define.options).toEqual({
      importFrom: { file: { kind: 'DSN', name: 'A.B.SCL' }, member: 'M' },
      append: false,
      description: "It's",
      emergency: true,
      sharable: true,
      backoutEnabled: false,
      window: {
        notBefore: new Date(1981, 4, 15).toISOString(),
        notAfter: new Date(2079, 11, 31, 23, 59).toISOString(),
      },
      notes: ['one', 'two'],
    });
    expect(remove.options).toEqual({ olderThanDays: 30, statuses: ['DENIED', 'EXEC-FAILED'] });
  });

  test('columns 73 to 80 are dropped where they are a sequence field, and nowhere else', () => {
    const start = `RETRIEVE ELEMENT A ${from} TO DDN X`;
    const numbered = [`${start.padEnd(72)}00010000`, `${' OPTIONS'.padEnd(72)}JOB02096`, ' .'];
    expect(parse(...numbered)[0].options).toEqual({});
    expect(parse(start, `${' OPTIONS'.padEnd(72)}NOSEARCH`, ' .')[0].options).toEqual({ search: false });
    const full = `${start.padEnd(71)}.PAY00200`;
    expect(parse(`${'* A job'.padEnd(72)}PAY00100`, full)).toHaveLength(1);
    expect(fault(`${'* A job'.padEnd(72)}JOB00100`, full)).toMatch(/'.PAY00200' stands/);
  });

  test('SHAREABLE is SHARABLE', () => {
    expect(parse('DEFINE PACKAGE P OPTIONS NONSHAREABLE PACKAGE .')[0].options).toEqual({ sharable: false });
  });

  test('CLEAR takes single parts away, and a data set may name its member', () => {
    const [action] = parse(
      `SET ${from} .`,
      "SET OPTIONS CCID C COMMENT 'Why' REPLACE NOSIGNOUT .",
      'CLEAR OPTIONS CCID REPLACE MEMBER .',
      'CLEAR FROM STAGE .',
      "RETRIEVE ELEMENT A TO DSN 'A.B(M)' .",
    );
    expect(action.options).toEqual({ comment: 'Why', noSignout: true });
    expect(action).toMatchObject({ to: { file: { name: 'A.B' }, member: 'M' } });
    expect(action).not.toHaveProperty('from.stage');
    expect(fault(`SET ${from} .`, 'CLEAR FROM TYPE .', 'MOVE ELEMENT A .')).toMatch(/lacks FROM TYPE/);
  });

  test.each([
    [`MOVE ELEMENT A ${from}`, /CHG0105: a.scl, line 1: The statement has no period/],
    [`MOVE ELEMENT 'A ${from} .`, /quotation is not closed/],
    [`MOOVE ELEMENT A ${from} .`, /'MOOVE' stands where an action should be.*\n.*\n\^\nDid you mean MOVE\?/],
    [`MOVE A ${from} .`, /where ELEMENT or PACKAGE should be/],
    [`MOVE ELEMENT A ${from} OPTIONS REPLACE .`, /'REPLACE' stands where a clause of MOVE/],
    [`MOVE ELEMENT A ${from} TO ENV QA .`, /'TO' stands where/],
    ['MOVE ELEMENT A FROM ENV DEV .', /MOVE lacks FROM SYSTEM and TYPE/],
    [`RETRIEVE ELEMENT A ${from} .`, /RETRIEVE lacks TO DDNAME, DSNAME or PATH/],
    [`RETRIEVE ELEMENT A* ${from} TO DDN X MEM M .`, /TO names M alone/],
    [`RETRIEVE ELEMENT A ${from} TO DDN X OPT SEARCH NOSEARCH .`, /contradicts an earlier clause/],
    [`MOVE ELEMENT U*PD* ${from} .`, /\* is not last/],
    [`MOVE ELEMENT '../A' ${from} .`, /is not an element name/],
    [`MOVE ELEMENT &NAME ${from} .`, /SYMBOLS=JCLONLY/],
    ['CAST PACKAGE P . DELETE PACKAGE P .', /reads as a statement/],
    ['CAST PACKAGE P OPT EXECUTION WINDOW FROM 30FEB27 10:00 .', /no such time as 30FEB27/],
    ['CAST PACKAGE P OPT EXECUTION WINDOW FROM 02FEB27 10:00 TO 01FEB27 10:00 .', /close before it opens/],
    ['BACKOUT PACKAGE P* .', /takes one package/],
    ['SET STOPRC 0 .', /from 4 to 99/],
    [`${'A'.repeat(5000)} .`, /longer than 4096/],
  ])('%s is a mistake', (text, pattern) => expect(fault(text)).toMatch(pattern));

  test.each([
    [`RETRIEVE ELEMENT A VERSION 1 LEVEL 2 ${from} TO DDN X .`, 'VERSION'],
    [`RETRIEVE ELEMENT A ${from} TO DDN X OPTIONS EXPAND INCLUDES .`, 'EXPAND INCLUDE'],
    ['SET OPTIONS AUTOGEN SPAN ALL .', 'AUTOGEN'],
    ['ADD ELEMENT A OPTIONS NEW VERSION 2 .', 'NEW VERSION'],
    [`DELETE ELEMENT A ${from} OPTIONS ONLY COMPONENTS .`, 'ONLY COMPONENT'],
    [`MOVE ELEMENT A ${from} WHERE CCID X PROC GROUP = G .`, 'WHERE PROCESSOR GROUP'],
    [`GENERATE ELEMENT A ${from} WHERE GENERATE FAILED .`, 'WHERE GENERATE'],
    ['TRANSFER ELEMENT A FROM ARCHIVE DDN X .', 'ARCHIVE'],
    ['BACKOUT PACKAGE P STATEMENT NUMBER 2 .', 'STATEMENT'],
    [`LIST ELEMENT * ${from} .`, 'LIST'],
    ['SUBMIT PACKAGE P JOBCARD DDN J .', 'SUBMIT'],
    ['SET ACTION MOVE .', 'SET ACTION'],
    ["DEFINE TYPE 'X' TO ENV DEV .", 'SCL that defines the inventory'],
  ])('%s is refused by name', (text, name) =>
    expect(fault(text)).toContain(`CHG0106: a.scl, line 1: ${name} is not honoured.`),
  );

  test('text without periods is refused before it is all read', () => {
    expect(fault(...Array<string>(5000).fill(' A B C'))).toMatch(/line 1: The statement has more than 10000 words/);
  });

  test('every faulty statement is told of at once', () => {
    expect(fault('CAST P .', 'CAST PACKAGE P .', 'PRINT ELEMENT A .')).toMatch(
      /line 1: 'P' stands[^]*line 3: PRINT is not/,
    );
  });
});

describe('properties', () => {
  const statements = [
    "SET OPTion CCId 'C1' COMment 'A b' OVErride SIGNOut",
    "ADD ELEment 'A' FROm DSName 'P.Q' MEMber 'M' TO ENVironment 'D' SYStem 'S' SUBsystem 'B' TYPe 'T' OPTion UPDate IF PREsent BYPass GENerate PROcessor",
    "RETrieve ELEment 'A*' THRough 'B*' FROm ENVironment 'D' SYStem 'S' TYPe 'T' STAge NUMber 2 TO DDName 'X' OPTion REPlace MEMber NO SIGNOut NOSearch",
    "MOVe ELEment 'A' FROm ENVironment 'D' SYStem 'S' TYPe 'T' STAge 'Q' WHEre CCId EQual 'C1' OPTion WITh HIStory RETAin SIGNOut SYNchronize",
    "CASt PACkage 'P' OPTion BACKOut IS ENAbled VALidate COMPonent WITh WARning",
  ].map((statement) => statement.match(/'[^']*'|\S+/g)!);
  const spelling = (word: string) =>
    word.startsWith("'")
      ? fc.constantFrom(word, word.replaceAll("'", '"'), word.includes(' ') ? word : word.slice(1, -1))
      : fc
          .tuple(fc.integer({ min: word.replace(/[a-z]+$/, '').length, max: word.length }), fc.boolean())
          .map(([length, lower]) => word.slice(0, length)[lower ? 'toLowerCase' : 'toUpperCase']());
  const gap = fc.constantFrom(' ', '   ', '\n ', '\n* MOVE ELEMENT X .\n ', '\n\n  ');

  test('abbreviations, case, quotes, line breaks, comments and sequence numbers change no meaning', () => {
    const wanted = meaning(...statements.map((words) => `${words.join(' ')} .`));
    const written = statements.map((words) =>
      fc.tuple(...words.map((word, at) => fc.tuple(at % 4 === 3 ? fc.constant('\n ') : gap, spelling(word)))),
    );
    fc.assert(
      fc.property(
        fc.tuple(...written),
        fc.boolean(),
        fc.constantFrom('.', ' .', '\n . a remark'),
        (all, numbered, end) => {
          const texts = all.flatMap((words) => (words.flat().join('') + end).split('\n'));
          const cards = texts.map((text, index) =>
            numbered ? text.padEnd(72) + String(index * 100).padStart(8, '0') : text,
          );
          expect(meaning(...cards)).toEqual(wanted);
        },
      ),
      settings,
    );
  });

  test('whatever the text, it is parsed or refused with a place', () => {
    const piece = fc.oneof(
      fc.constantFrom(...statements.flat(), '.', '(', ')', ',', '=', "'", 'CLEAR', '\n'),
      fc.string(),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
        expect(fault(...pieces.join(' ').split('\n'))).toMatch(/^(It was accepted|CHG010[56]: a.scl, line \d+: )/);
      }),
      { ...settings, numRuns: 1000 },
    );
  });
});

test('masks and ranges go by the order of the host, where letters come before digits', () => {
  const names = ['PAY', 'PAYA', 'PAYB', 'PAYBX', 'PAY1', 'PAZ'];
  const chosen = (name: string, through?: string) => names.filter((each) => covers({ name, through }, each)).join(' ');
  expect([
    chosen('PAY%'),
    chosen('PAYB*'),
    chosen('PAYA', 'PAYB'),
    chosen('PAYA', 'PAYB*'),
    chosen('PAYB', 'PAY9'),
  ]).toEqual(['PAYA PAYB PAY1', 'PAYB PAYBX', 'PAYA PAYB', 'PAYA PAYB PAYBX', 'PAYB PAYBX PAY1']);
});

test('COND and IF go by the steps that have run', () => {
  const ended = [
    { step: 'A', returnCode: 4 },
    { step: 'B', returnCode: 0 },
  ];
  const conditions = ['(4,LT)', '(4,LE)', '(0,NE,B)', '((8,LT),(4,EQ,A),EVEN)', 'EVEN'];
  const steps = ['A', 'B', 'C'];
  expect(conditions.map((text) => readCond(text, steps)(ended))).toEqual([false, true, false, true, false]);
  expect(() => readCond('(4,LESS)', steps)).toThrow(ChangeError);
  const holding = ['RC = 4', '(B.RC LT 4 & A.RUN)', '¬ABEND', 'C.RUN=FALSE', 'A.RC ¬> 4', 'RC=0 AND ABEND OR B.RUN'];
  const failing = ['RC < 4', 'C.RC = 0', 'NOT (RC GE 4 | ABEND)', 'B.RUN OR RC=0 AND ABEND'];
  expect([...holding, ...failing].filter((text) => readIf(`${text} THEN A REMARK`, steps)(ended))).toEqual(holding);
  for (const text of ['RC = 4', 'D.RC = 0 THEN', '(RC = 4 THEN', 'ABENDCC=S0C4 THEN'])
    expect(() => readIf(text, steps)).toThrow(ChangeError);
});
