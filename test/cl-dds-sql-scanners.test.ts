import { describe, expect, test } from 'vitest';
import { LimitError } from '../src/scan/limits';
import { at, nested, scanned } from './support/scanning';

const cl = (...lines: string[]) => scanned('CL', 'CLLE', lines);
const dds = (...lines: string[]) => scanned('DDS', 'DSPF', lines);
const sql = (...lines: string[]) => scanned('SQL', 'SQL', lines);
const keywords = (text: string) => at({ 6: 'A', 45: text });

describe('CL', () => {
  test.each([
    ['ELSE CALL PGM(WEIGH)', ['WEIGH PGM-CALL']],
    ['IF &FULL THEN(?CALL MILL/WEIGH)', ['WEIGH PGM-CALL']],
    ['MONMSG CPF0000 *N CLRPFM SACKS', ['SACKS Output']],
    ['CALL PGM("WEIGH")', ['WEIGH PGM-CALL']],
    ["CALL PGM('WE' *CAT 'IGH')", ['WEIGH PGM-CALL']],
    ['call pgm(§weighà)', ['§WEIGHà PGM-CALL']],
    ['ALCOBJ OBJ((SACKS *FILE *EXCL) (MILL/LAST *DTAARA *SHRRD))', ['SACKS Not given', 'LAST Not given']],
    ['ADDPFCST FILE(SACKS) TYPE(*REFCST) PRNFILE(BINS)', ['SACKS Not given', 'BINS Not given']],
    ['RTVDTAARA DTAARA(LAST (1 5)) RTNVAR(&A)', ['LAST Input']],
    ['ADDRTGE SBSD(MILL) SEQNBR(1) PGM(WEIGH)', ['WEIGH PGM-CALL']],
    ["CALL QSNDDTAQ ('ORDERS' '*LIBL' &LEN &DATA)", ['QSNDDTAQ PGM-CALL', 'ORDERS Output']],
    ["CALL QCMDEXC PARM(('CLRPFM SACKS') (12 (*DEC 15 5)))", ['QCMDEXC PGM-CALL', 'SACKS Output']],
    ["RUNSQL SQL('DELETE FROM ' *CAT &LIB *TCAT '/SACKS')", ['SACKS Update']],
  ])('%s', (command, uses) => {
    expect(cl(command)).toMatchObject({ uses, open: [] });
  });

  test.each([
    ['CALL PGM(%SST(&BOTH 11 10)/%SST(&BOTH 1 10))', '&BOTH *PGM 1'],
    ["CALL PGM('MILL' *CAT &STEP)", '&STEP *PGM 1'],
    ["RUNSQL SQL('DELETE FROM SACKS' *TCAT &YEAR)", '&YEAR *FILE 1'],
    ['RUNSQL SQL(&TEXT)', '&TEXT *FILE 1'],
    ['SBMJOB RQSDTA(&TEXT)', '&TEXT *CMD 1'],
  ])('%s is dynamic', (command, open) => {
    expect(cl(command)).toMatchObject({ uses: [], open: [open] });
  });

  test('a command or statement in a variable is read when the source fixes it', () => {
    const member = cl(
      'DCL &TEXT *CHAR 80',
      "CHGVAR &TEXT ('CALL' *BCAT 'WEIGH')",
      'CALL QCMDEXC (&TEXT 80)',
      "CHGVAR &TEXT 'DELETE FROM SACKS'",
      'RUNSQL &TEXT',
    );
    expect(member).toMatchObject({ uses: ['QCMDEXC PGM-CALL', 'WEIGH PGM-CALL', 'SACKS Update'], open: [] });
  });

  test("a variable that one of the shop's commands is given can come back changed", () => {
    const member = cl("DCL &NEXT *CHAR 10 'WEIGH'", 'PICKàSTEP RESULT(&NEXT)', 'DONE:', 'CALL &NEXT');
    expect(member).toMatchObject({ uses: [], mayUse: ['PICKàSTEP'], open: ['&NEXT *PGM 4'] });
  });

  test('a plus inside quoted text continues nothing, unless it ends the line', () => {
    const { uses } = cl(
      "SNDPGMMSG MSG('1 + 1 +')",
      'CALL WEIGH',
      "SNDPGMMSG MSG('Then +",
      "CALL CHAFF')",
      'CALL SIEVE',
    );
    expect(uses).toEqual(['WEIGH PGM-CALL', 'SIEVE PGM-CALL']);
  });

  test('a blank line does not end a command whose parentheses are open', () => {
    const { uses, warnings } = cl('SBMJOB CMD(CALL +', '', '  WEIGH)', 'DLYJOB 1 +', '', 'CALL SIEVE');
    expect([uses, warnings]).toEqual([['WEIGH PGM-CALL', 'SIEVE PGM-CALL'], undefined]);
  });

  test('a create command is read over all its continued lines', () => {
    const lines = [
      '!DLTSRVPGM &O/&N',
      'CRTSRVPGM SRVPGM(&O/&N) +',
      '  MODULE(&O/GRIND +',
      '    SIEVE) -',
      'BNDSRVPGM((SCALES *DEFER))',
    ];
    expect(scanned('CL', 'ILESRVPGM', lines).uses).toEqual(['GRIND BIND', 'SIEVE BIND', 'SCALES BIND']);
    expect(scanned('CL', 'ILEPGM', ['CRTPGM PGM(&O/GRIND)']).uses).toEqual(['GRIND BIND']);
  });

  test.each(['CHGVAR &A', 'IF'])('%s is refused past 200 parentheses', (command) => {
    expect(cl(`${command} ${nested(200)}`).warnings).toBeUndefined();
    expect(() => cl(`${command} ${nested(201)}`)).toThrow(LimitError);
  });
});

describe('DDS', () => {
  test('names may be quoted, or hold national characters', () => {
    expect(dds(keywords('PFILE("sacks" mill/§bins£)')).uses).toEqual(['SACKS PF->LF', '§BINS£ PF->LF']);
  });

  test('a message file in a field is dynamic', () => {
    expect(dds(keywords('MSGID(&ID &LIB/&MSGF)'))).toMatchObject({ uses: [], open: ['&MSGF *MSGF 1'] });
  });

  test('double-byte text ends at the host column 80, and stays as it was written', () => {
    const text = '粉'.repeat(13);
    const record = `${at({ 6: 'A', 17: 'R', 19: 'PANEL', 45: `TEXT('${text}')` })}REF(CHAFF)`;
    expect(dds(record, keywords('FORMAT(SACKS)'))).toMatchObject({ uses: ['SACKS REF'], text });
  });

  test('parentheses are refused past 200 deep', () => {
    const lines = (depth: number) => [...nested(depth)].map(keywords);
    expect(dds(...lines(200)).uses).toEqual([]);
    expect(() => dds(...lines(201))).toThrow(LimitError);
  });
});

describe('SQL', () => {
  test.each([
    [
      "create function f() returns int no final call disallow parallel external name 'MILL/SCALES(tare)'",
      ['SCALES PGM-CALL'],
    ],
    ['revoke select, update on sacks from miller', []],
    ['select * from sacks for system_time from early to late', ['SACKS Input']],
    ['create alias qtemp/part for mill/sacks (may); select * from part', ['SACKS REF']],
    ['create table qtemp/sacks as (select * from mill/sacks) with data', ['SACKS Input']],
    ['create unique where not null index byweight for system name sacksl1 on sacks (weight)', ['SACKS PF->LF']],
    ['create permission own on sacks for rows where 1 = 1', ['SACKS REF']],
    ['alter table sacks add versioning use history table sacksold', ['SACKS Not given', 'SACKSOLD Not given']],
    ["begin execute immediate 'delete from ' || 'sacks'; end", ['SACKS Update']],
    ['CL: CALL PGM(MILL/WEIGH); cl:clrpfm file(*libl/sacks);', ['WEIGH PGM-CALL', 'SACKS Output']],
    ['for c as select a from sacks do fetch from other into b; end for', ['SACKS Input']],
    [
      'create trigger t after insert on sacks referencing new table as added begin set a = 1; insert into trail select * from added; end',
      ['SACKS REF', 'TRAIL Output'],
    ],
  ])('%s', (statement, uses) => {
    expect(sql(statement)).toMatchObject({ uses, open: [] });
  });

  test('a statement that a routine builds is dynamic', () => {
    expect(sql('create procedure p() begin', 'prepare s from text;', 'end').open).toEqual(['TEXT *FILE 2']);
  });

  test('a function is called with or without its schema, and a column list calls nothing', () => {
    const member = sql(
      'create view v (a) as select mill.tare(a) from table(mill/bins(1)) as b (a);',
      "label on column sacks (a is 'A')",
    );
    expect(member.mayUse).toEqual(['TARE', 'BINS']);
  });
});
