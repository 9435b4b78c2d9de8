import { describe, expect, test } from 'vitest';
import { findingsOf, named } from './support/findings';
import { cobol } from './support/source';

const withoutLines = (rows: string[]) => rows.map((row) => row.replace(/^\d+ | PGM-CALL/g, ''));
const program = (storage: string[], ...statements: string[]) =>
  withoutLines(named('COBOL', ...cobol('MAIN', storage, ...statements).split('\n')));

describe('a COBOL call through a data item', () => {
  const storage = ['01 AREA-A.', "   05 NEXT-PGM PIC X(8) VALUE 'FIRST'.", "      88 TO-LAST VALUE 'LAST'."];

  test.each([
    ["DISPLAY 'A'.", ['*PGM FIRST']],
    ["MOVE 'SECOND' TO NEXT-PGM OF AREA-A", ['*PGM SECOND']],
    ["IF A = B MOVE 'SECOND' TO NEXT-PGM END-IF", ['*PGM SECOND', '*PGM FIRST']],
    ['SET TO-LAST TO TRUE', ['*PGM LAST']],
    ["CALL 'LOG' USING BY CONTENT NEXT-PGM.", ['*PGM LOG', '*PGM FIRST']],
    ["CALL 'PICK' USING AREA-A.", ['*PGM PICK', '*PGM ?NEXT-PGM']],
    ["MOVE 'SECOND' TO NEXT-PGM MOVE GIVEN TO AREA-A", ['*PGM ?NEXT-PGM']],
    ['READ CONTROLS INTO AREA-A.', ['*PGM ?NEXT-PGM']],
    ["MOVE 'X' TO NEXT-PGM(1:1).", ['*PGM ?NEXT-PGM']],
  ])('after %s', (statement, expected) => {
    expect(program(storage, statement, 'CALL NEXT-PGM')).toEqual(expected);
  });

  test('is dynamic when the item is redefined', () => {
    expect(program([...storage, '01 AREA-B REDEFINES AREA-A PIC X(8).'], 'CALL NEXT-PGM')).toEqual(['*PGM ?NEXT-PGM']);
  });
});

test('COBOL on IBM i', () => {
  expect(
    program(
      ['COPY DDS-ALL-FORMATS OF FARM/BARNS.'],
      'CALL "MILK" IN LIBRARY "DAIRY".',
      'CALL LINKAGE TYPE IS PROCEDURE "churn".',
      'SET NEXT-STEP TO ENTRY "SKIM".',
      'ACCEPT HERD FROM DATA-AREA FOR "HERDSIZE".',
    ),
  ).toEqual([
    '*FILE FARM/BARNS REF',
    '*PGM DAIRY/MILK',
    '*PROCEDURE CHURN BIND',
    '*PGM SKIM',
    '*DTAARA HERDSIZE Input',
  ]);
});

test('COBOL files, prose, debugging lines, librarians and a change of format', () => {
  expect(
    withoutLines(
      named(
        'COBOL',
        '       PROGRAM-ID. MAIN.',
        '       REMARKS. SALES DIVISION. CALL HOME.',
        '       ENVIRONMENT DIVISION.',
        '           SELECT A ASSIGN TO UT-S-UNSORTED.',
        "           SELECT B ASSIGN TO 'SORTED'.",
        "           SELECT C ASSIGN TO 'out/report.txt'.",
        '           SELECT D ASSIGN TO WS-PATH.',
        '       DATA DIVISION. WORKING-STORAGE SECTION.',
        '       01 WS-PATH PIC X(80).',
        '-INC LAYOUT',
        '       PROCEDURE DIVISION.',
        "           REPLACE ==CALL 'OLD'== BY ==CONTINUE==.",
        "      D    CALL 'TRACE'.",
        '           SORT W ON ASCENDING KEY K USING A GIVING B.',
        '       >>SOURCE FORMAT FREE',
        'CALL Z"LAST".',
      ),
    ),
  ).toEqual(['*FILE UNSORTED Input', '*FILE SORTED Output', '*SRC LAYOUT COPY', '*PGM LAST', '*FILE ?WS-PATH']);
});

test('C names objects through macros, pragmas, CICS and the run-time library', () => {
  expect(
    named(
      'C',
      '#define HEADER "well.h"',
      '#include HEADER',
      '#if 0',
      '#include "dry.h"',
      '#else',
      '#pragma linkage(pump, OS, nowiden)',
      '#endif',
      '#pragma map(pump, "PUMPER")',
      '#pragma linkage(Any, OS)',
      'typedef void (Any)();',
      '#define LEVELS "WATER/LEVELS"',
      'int main(int count, char **words) {',
      '  _Ropen(LEVELS, "rr+"); _Ropen(words, "rr");',
      '  fopen("DD:REPORT", "w"); fopen("notes", "r");',
      '  system("CALL PGM(FLUSH)"); puts("EXEC SQL DELETE FROM TEXT;");',
      '  EXEC CICS LINK PROGRAM("VALVE");',
      '  (*next)(1);',
      '}',
    ),
  ).toEqual([
    '2 *SRC WELL COPY',
    '6 *PGM PUMPER PGM-CALL',
    '13 *FILE WATER/LEVELS Update',
    '14 *FILE REPORT Output',
    '15 *PGM FLUSH PGM-CALL',
    '16 *PGM VALVE PGM-CALL',
    '13 *FILE ?WORDS',
    '17 *PROCEDURE ?next',
  ]);
});

test('C exports what it defines in any style, and binds what it calls or points at', () => {
  const { exports, references } = findingsOf('C', [
    '#define CHECK() verify(1)',
    'extern int compare(int, int);',
    'int old(a) int a; { return a + (depth * (2)); }',
    'static int hidden(void) { CHECK(); }',
    'namespace well { int inner(void) { order(compare); tank->fill(1); } }',
  ]);
  expect(exports).toEqual(['OLD', 'INNER']);
  expect(references.map(({ name }) => name).sort()).toEqual(['CHECK', 'COMPARE', 'ORDER', 'VERIFY']);
});
