import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Member } from '../src/library/members';
import { readSpecs } from '../src/xref/fields/rpg-reader';
import { brief, Shop, type Files } from './support/shop';
import { cobol, dds, rpg } from './support/source';

/** A fixed-form line, from each piece's first column. */
const at = (pieces: Record<number, string>) =>
  Object.entries(pieces).reduce((line, [column, text]) => line.padEnd(Number(column) - 1) + text, '');
const lines = (...each: string[]) => `${each.join('\n')}\n`;

const files = {
  'CRATE.pf': dds('R CRATER', 'CRATNO 5A', 'WEIGHT 7P2 ALIAS(NET_WEIGHT)', 'BAY 3A', 'K CRATNO'),
  'TRUCK.pf': dds('R TRUCKR', 'TRUKNO 5A', 'WEIGHT 7P2', 'BAY 3A'),
};

/** The uses in the given members, as object, line and name. */
function uses(members: Files, query = 'CRATE WEIGHT') {
  const rows = new Shop().library('PROD', { ...files, ...members }).ok(`WRKFLDREF ${query}`);
  return brief(
    rows.filter(({ path }: { path: string }) => path in members),
    'object',
    'line',
    'name',
  );
}

test('reference fields are followed through chains, new names, and display and printer files', () => {
  const shop = new Shop().library('PROD', {
    'REFS.pf': dds('R REFSR', 'MASS 7P2', 'TARE R REFFLD(MASS *SRC)', 'OTHER 1A'),
    'BOX.pf': dds('+REF(REFS)', 'R BOXR', 'BXTARE R', '+REFFLD(TARE)', 'OTHER R'),
    'BOXD.dspf': dds('R ONE', 'SCTARE R REFFLD(BOXR/BXTARE *LIBL/BOX)', "MASS 5A TEXT('BXTARE')"),
    'BOXP.prtf': dds('+REF(BOX)', 'R LINE', 'BXTARE R'),
    'SHOW.pgm.rpgle': rpg('dcl-f BOXD workstn;', "MASS = '';", 'scTare = 0;'),
  });
  expect(brief(shop.ok('WRKFLDREF REFS MASS'), 'object', 'line', 'use', 'name')).toEqual([
    'REFS 2 defines MASS',
    'REFS 3 defines TARE',
    'BOX 3 defines BXTARE',
    'BOX 4 names TARE',
    'BOXD 2 defines SCTARE',
    'BOXP 3 defines BXTARE',
    'SHOW 4 names scTare',
  ]);
  expect(shop.ok('WRKFLDREF REFS MASS').at(-1)).toEqual({
    object: 'SHOW',
    library: 'PROD',
    type: '*PGM',
    attribute: 'RPGLE',
    path: 'SHOW.pgm.rpgle',
    line: 4,
    name: 'scTare',
    use: 'names',
    field: 'MASS',
    via: 'REFS.MASS > REFS.TARE (REFFLD) > BOX.BXTARE (REFFLD) > BOXD.SCTARE (REFFLD)',
    text: 'scTare = 0;',
  });
  expect(brief(shop.ok('WRKFLDREF BOX *ALL'), 'field', 'object')).toEqual([
    'BXTARE BOX',
    'BXTARE BOXD',
    'BXTARE BOXP',
    'BXTARE SHOW',
    'OTHER BOX',
  ]);
  expect(shop.refused('WRKFLDREF BOX BXTRAE')).toMatch(/BOX has no field BXTRAE.*Did you mean BXTARE/s);
  expect(shop.refused('WRKFLDREF BOXX BXTARE')).toMatch(/Did you mean BOX/);
});

test('logical files', () => {
  expect(
    uses(
      {
        'SHARED.lf': dds('R CRATER PFILE(CRATE)', 'K BAY', "S CRATNO COMP(EQ 'BAY')", "BAY COMP(NE ' ')"),
        'LISTED.lf': dds(
          'R LISTR PFILE(CRATE)',
          'SPOT RENAME(BAY)',
          'BOTH CONCAT(CRATNO BAY)',
          'AISLE SST(SPOT 1 1)',
          'K AISLE',
        ),
        'WITHOUT.lf': dds('R LESSR PFILE(CRATE)', 'CRATNO'),
        'JOINED.lf': dds(
          'R JOINR JFILE(TRUCK CRATE)',
          'J JOIN(TRUCK CRATE)',
          '+JFLD(TRUKNO BAY)',
          '+JFLD(BAY CRATNO)',
          'BAY JREF(1)',
          'CRBAY RENAME(BAY) JREF(CRATE)',
        ),
        'LIKEIT.lf': dds('R LISTR PFILE(CRATE) FORMAT(LISTED)', 'K SPOT'),
        'LESS.pgm.rpgle': rpg('dcl-f WITHOUT;', 'dcl-s BAY char(3);', "BAY = '';"),
      },
      'CRATE BAY',
    ),
  ).toEqual([
    'JOINED 3 BAY',
    'JOINED 6 CRBAY',
    'LIKEIT 1 SPOT',
    'LIKEIT 1 BOTH',
    'LIKEIT 1 AISLE',
    'LIKEIT 2 SPOT',
    'LISTED 2 SPOT',
    'LISTED 3 BOTH',
    'LISTED 4 AISLE',
    'LISTED 5 AISLE',
    'SHARED 1 BAY',
    'SHARED 2 BAY',
    'SHARED 4 BAY',
  ]);
});

test('free RPG: prefixes, structures, scopes, comments and literals', () => {
  expect(
    uses({
      'PREFIXED.pgm.rpgle': rpg(
        'dcl-f CRATE prefix(C_);',
        'dcl-f TRUCK;',
        "dcl-f SECOND extdesc('CRATE') prefix('XX':2) rename(CRATER:SECONDR);",
        "dcl-f THIRD extdesc('CRATE') prefix('ROW.') rename(CRATER:THIRDR);",
        "dcl-f FOURTH extdesc('CRATE') alias rename(CRATER:FOURTHR);",
        "dcl-ds row extname('CRATE') qualified end-ds;",
        'weight = 2 *c_weight; // xxight',
        "text = 'c_weight +",
        "  c_weight' + %char(xxight);",
        'row.weight = net_...',
        '  weight;',
      ),
      'SHAPES.pgm.rpgle': rpg(
        'dcl-ds list likeds(model) dim(9);',
        'dcl-ds model likerec(CRATE.CRATER);',
        'dcl-f CRATE qualified;',
        'dcl-ds own qualified;',
        '  weight packed(7:2);',
        '  inner likeds(model);',
        'end-ds;',
        "dcl-ds renamed extname('CRATE') prefix(R_);",
        "  kilos extfld('WEIGHT');",
        'end-ds;',
        'own.weight = weight + r_weight;',
        'list(i + 1).weight = 1;',
        'own.inner.Weight = kilos;',
      ),
      'SCOPED.pgm.rpgle': rpg(
        'dcl-f CRATE;',
        '/copy SUMS',
        'dcl-pr other;',
        '  weight int(10);',
        'end-pr;',
        'dcl-proc hides;',
        '  dcl-s weight int(10);',
        '  weight = 1;',
        'end-proc;',
        'dcl-proc sees;',
        '  dcl-s copy like(weight);',
        'end-proc;',
      ),
      'SUMS.rpgleinc': '**free\ndcl-s total like(WEIGHT);\n',
    }),
  ).toEqual([
    'PREFIXED 8 c_weight',
    'PREFIXED 10 xxight',
    'PREFIXED 11 weight',
    'PREFIXED 11 NET_WEIGHT',
    'SCOPED 12 weight',
    'SHAPES 10 kilos',
    'SHAPES 13 weight',
    'SHAPES 14 Weight',
    'SHAPES 14 kilos',
    'SUMS 2 WEIGHT',
  ]);
});

test('fixed RPG IV and RPG III', () => {
  expect(
    uses({
      'FOUR.rpgle': lines(
        at({ 6: 'FCRATE', 17: 'IF', 22: 'E', 36: 'DISK', 44: 'PREFIX(P_)' }),
        at({ 6: 'DCOPY', 22: 'E DS', 44: 'EXTNAME(CRATE)' }),
        at({ 6: 'D', 44: 'PREFIX(Q:1)' }),
        at({ 6: 'ICRATER' }),
        at({ 6: 'I', 21: 'WEIGHT', 49: 'FOURTEENLETTER' }),
        at({ 6: 'C', 12: 'FOURTEENLETTERADD', 36: 'P_WEIGHT', 50: 'SUM', 81: 'QEIGHT' }),
        at({ 6: 'C*', 12: 'QEIGHT' }),
        at({ 6: 'C', 26: 'EVAL', 36: 'SUM = 1 +' }),
        at({ 6: 'C', 36: 'QEIGHT' }),
        at({ 6: 'O', 30: 'QEIGHT' }),
        '**',
        at({ 6: 'C', 12: 'QEIGHT' }),
      ),
      'THREE.rpg': lines(
        at({ 6: 'FCRATE', 15: 'IF', 19: 'E', 40: 'DISK' }),
        at({ 6: 'ICOPY', 17: 'E DSCRATE' }),
        at({ 6: 'I', 21: 'WEIGHT', 53: 'DSWGHT' }),
        at({ 6: 'C', 28: 'Z-ADDWEIGHT', 43: 'DSWGHT', 60: 'WEIGHT' }),
        at({ 6: 'C', 28: "MOVEL'WEIGHT'", 43: 'NOTE' }),
        at({ 6: 'O', 32: 'WEIGHTJ' }),
      ),
      'INSIDE.rpg': lines(
        at({ 6: 'FCRATE', 15: 'IF', 19: 'F', 40: 'DISK' }),
        at({ 6: 'C', 28: 'Z-ADD0', 43: 'WEIGHT' }),
      ),
    }),
  ).toEqual([
    'FOUR 5 FOURTEENLETTER',
    'FOUR 6 FOURTEENLETTER',
    'FOUR 9 QEIGHT',
    'FOUR 10 QEIGHT',
    'THREE 3 DSWGHT',
    'THREE 4 WEIGHT',
    'THREE 4 DSWGHT',
    'THREE 6 WEIGHT',
  ]);
});

test('SQL: long and system names, views, and the table that each name belongs to', () => {
  const members = {
    'PALLET.table': lines(
      'create table loading_pallet for system name pallet (',
      '  gross_weight for column weight decimal(7, 2),',
      '  stacking_height integer,',
      '  check (gross_weight > 0));',
      "label on column loading_pallet (gross_weight is 'weight');",
    ),
    'HEAVY.view': lines(
      'create view heavy (kilos, high) as',
      'select p.gross_weight * 2,',
      'stacking_height from pallet p;',
    ),
    'EVERY.view': 'create view every as select * from loading_pallet;\n',
    'WATCH.sqltrg': lines(
      'create trigger watch before insert on pallet referencing new as n for each row',
      'begin',
      'set n.weight = 0;',
      'end;',
    ),
    'QUERY.pgm.sqlrpgle': rpg(
      "dcl-ds row extname('PALLET') qualified end-ds;",
      'exec sql select weight into :other from truck;',
      'exec sql select t.weight -- p.weight',
      '  into : row.weight from truck t',
      '  join pallet p on p.weight = 1',
      "  where exists (select * from truck where weight = 'weight');",
      'exec sql declare c cursor for with w (k) as (select kilos from heavy)',
      '  select k from w;',
      'exec sql update every set gross_weight = 1;',
      'exec sql insert into truck (weight)',
      '  select weight from pallet;',
      'row.stack00001 = 1;',
    ),
  };
  expect(uses(members, 'LOADING_PALLET WEIGHT')).toEqual([
    'PALLET 2 gross_weight',
    'PALLET 4 gross_weight',
    'PALLET 5 gross_weight',
    'EVERY 1 *',
    'HEAVY 1 kilos',
    'HEAVY 2 gross_weight',
    'QUERY 5 weight',
    'QUERY 6 weight',
    'QUERY 8 kilos',
    'QUERY 8 k',
    'QUERY 9 k',
    'QUERY 10 gross_weight',
    'QUERY 12 weight',
    'WATCH 3 weight',
  ]);
  expect(uses(members, 'PALLET STACKING_HEIGHT')).toContain('QUERY 13 stack00001');
});

test('CL and COBOL', () => {
  expect(
    uses({
      'PLAIN.clle': lines(
        'PGM',
        'DCLF CRATE',
        "/* &WEIGHT */ SNDPGMMSG MSG('&WEIGHT')",
        'IF (&WEIGHTS *GT +',
        '  &Weight) THEN(RETURN)',
        'ENDPGM',
      ),
      'TWO.clle': lines(
        'PGM',
        'DCLF TRUCK',
        'DCLF FILE(CRATE) OPNID(C)',
        'CHGVAR &WEIGHT &C_WEIGHT',
        "RUNSQL SQL('delete from crate +",
        "  where weight = 0')",
        'ENDPGM',
      ),
      'LOAD.cblle': cobol(
        'LOAD',
        [
          '01 CRATE-REC.',
          '   COPY DDS-CRATER OF CRATE.',
          '01 TRUCK-REC.',
          '   COPY DDS-ALL-FORMATS OF TRUCK.',
          '01 LONG-REC.',
          '   COPY DD-CRATER OF CRATE.',
          '01 OWN.',
          '   05 WEIGHT PIC 9.',
        ],
        '    MOVE WEIGHT OF TRUCK-REC TO WEIGHT OF OWN.',
        '    MOVE 1 TO WEIGHT IN CRATER OF CRATE-REC.',
        '    DISPLAY "WEIGHT" NET-WEIGHT.',
        '    EXEC SQL SELECT NET_WEIGHT',
        '      INTO :NET-WEIGHT FROM CRATE END-EXEC.',
      ),
    }),
  ).toEqual([
    'LOAD 15 WEIGHT',
    'LOAD 16 NET-WEIGHT',
    'LOAD 17 NET_WEIGHT',
    'LOAD 18 NET-WEIGHT',
    'PLAIN 5 &Weight',
    'TWO 4 &C_WEIGHT',
    'TWO 6 weight',
  ]);
});

test('files that refer to each other, and a structure like itself, end', () => {
  expect(
    uses({
      'PING.pf': dds('R PINGR', 'A R REFFLD(WEIGHT CRATE)', 'B R REFFLD(C PONG)'),
      'PONG.pf': dds('R PONGR', 'C R REFFLD(A PING)'),
      'SELF.pgm.rpgle': rpg('dcl-f CRATE;', 'dcl-ds self likeds(self);', 'self.weight = 1;'),
    }),
  ).toEqual(['PING 2 A', 'PING 3 B', 'PONG 2 C']);
});

test('the RPG reader keeps every word on a line that has it, however damaged the source', () => {
  const piece = fc.constantFrom(
    'dcl-ds ',
    'end-ds',
    'exec sql ',
    '/exec sql',
    "'",
    ';',
    '(',
    ')',
    ' ',
    'QTY',
    '//',
    '+',
    '/eof',
    '     C',
    '     D',
    '     I',
    ' '.repeat(14),
  );
  const line = fc.array(piece, { maxLength: 10 }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(fc.array(line, { maxLength: 12 }), fc.constantFrom('RPG3', 'RPG4'), (source, language) => {
      for (const { words } of readSpecs({ code: { language } } as Member, source))
        for (const word of words.filter(({ text }) => text === 'QTY')) expect(source[word.line - 1]).toContain('QTY');
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('a field that is a reserved word of COBOL is found under its -DDS suffix', () => {
  const shop = new Shop().library('PROD', {
    'CUST.pf': dds('R CUSTR', 'DATE 6S0'),
    'K.cblle': cobol('K', ['01 REC.', '    COPY DDS-ALL-FORMATS OF CUST.'], '    MOVE 1 TO DATE-DDS'),
  });
  expect(brief(shop.ok('WRKFLDREF CUST DATE'), 'object', 'name')).toContain('K DATE-DDS');
});

test("a view's column is listed at its own line, with or without a column list", () => {
  const shop = new Shop().library('PROD', {
    't.table': 'create table t (a int);',
    'v.view': 'create view v as select a from t;',
    'w.view': 'create view w as select a from v;',
  });
  expect([brief(shop.ok('WRKFLDREF V A'), 'object'), brief(shop.ok('WRKFLDREF T A'), 'object')]).toEqual([
    ['V', 'W'],
    ['T', 'V', 'W'],
  ]);
});
