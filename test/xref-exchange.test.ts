import fs from 'node:fs';
import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { edited, parts, rpg } from './support/source';

const headings =
  'WHLIB,WHPNAM,WHTEXT,WHFNUM,WHDTTM,WHFNAM,WHLNAM,WHSNAM,WHRFNO,WHFUSG,WHRFNM,WHRFSN,WHRFFN,WHOBJT,WHOTYP,WHSYSN,WHSPKG,WHRFNB';
const row = (program: string, used: string, type: string, usage: number | string = 0, library = '*LIBL') => [
  'PROD',
  program,
  'Bought in, "as is"',
  3,
  '1260102030405',
  used,
  library,
  used,
  1,
  usage,
  '',
  '',
  0,
  type[1] ?? '',
  type,
  'HOST',
  'P',
  1,
];
const csv = (rows: unknown[][], separator = ',', field = (text: string) => `"${text.replaceAll('"', '""')}"`) =>
  rows
    .map((values) => `${values.map((value) => (typeof value === 'string' ? field(value) : value)).join(separator)}\r\n`)
    .join('');

/** CCSID 37, for the few characters that a trimmed export has. */
function ebcdic(text: string) {
  const runs = {
    ABCDEFGHI: 0xc1,
    JKLMNOPQR: 0xd1,
    STUVWXYZ: 0xe2,
    '0123456789': 0xf0,
    ',': 0x6b,
    '"': 0x7f,
    '*': 0x5c,
    '\r': 0x0d,
    '\n': 0x25,
  };
  const codes = new Map(Object.entries(runs).flatMap(([run, first]) => [...run].map((each, at) => [each, first + at])));
  return Buffer.from([...text].map((each) => codes.get(each) ?? 0x40));
}

const bought = [
  row('BOUGHT', 'PART', '*FILE', 1, 'HOSTLIB'),
  row('BOUGHT', 'PART', '*FILE', 2, 'HOSTLIB'),
  row('BOUGHT', 'PARTL1', '*FILE', 5),
  row('BOUGHT', 'LIST', '*PGM'),
  row('BOUGHT', 'TOOLS', '*SRVPGM'),
  row('BOUGHT', '1', '*PGM'),
];
const expected = ['LIST 2 PGM-CALL true', 'PART 1 In/Out true', 'PARTL1 1 Update true', 'TOOLS 3 BIND false'];

function loaded(files = {}) {
  const shop = new Shop().library('PROD', { ...parts, ...files });
  shop.ok('LODOBJREF');
  return shop;
}

function load(shop: Shop, content: string | Buffer, ...flags: string[]) {
  shop.write('.', { 'refs.csv': content });
  return shop.ok('LODPGMREF', 'refs.csv', ...flags);
}

const usedBy = (shop: Shop, program = 'BOUGHT') =>
  brief(shop.ok(`WRKOBJREF ${program} DIRECTION(*USES)`), 'refObject', 'method', 'usage', 'resolved');

test('DSPPGMREF output joins the table, outlives a load, is replaced, gives way to source, and is removed', () => {
  const shop = loaded({ 'cl/NIGHT.clle': 'PGM\nCALL BOUGHT\nENDPGM\n' });
  expect(load(shop, csv(bought))).toMatchObject({
    objects: 1,
    references: 4,
    warnings: [expect.stringContaining('BOUGHT (line 6)')],
  });
  shop.write('PROD', edited('rpg/LIST.pgm.rpgle'));
  shop.ok('LODOBJREF');
  expect(usedBy(shop)).toEqual(expected);
  expect(brief(shop.ok('WRKOBJREF PART DIRECTION(*USEDBY) DEPTH(2)'), 'object', 'refObject', 'resolved')).toContain(
    'NIGHT BOUGHT true',
  );
  expect(brief(shop.ok('WRKOBJREF NIGHT DIRECTION(*USES) DEPTH(2)'), 'object', 'refObject')).toContain('BOUGHT PART');
  expect(shop.run(['wrkobjref', 'PART']).stdout).toMatch(/BOUGHT .*In\/Out +\(DSPPGMREF\)/);

  expect(load(shop, csv([row('BOUGHT', 'PART', '*FILE', 8), row('EDIT', 'GONE', '*FILE', 1)])).withSource).toBe(1);
  expect(usedBy(shop)).toEqual(['PART 1 Not given true']);
  expect(usedBy(shop, 'EDIT')).toEqual(['PART 1 Update true', 'LIMITS 4 COPY true']);
  shop.write('PROD', { 'rpg/EDIT.pgm.rpgle': null });
  shop.ok('LODOBJREF');
  expect(usedBy(shop, 'EDIT')).toEqual(['GONE 1 Input false']);

  expect(shop.ok('RMVPGMREF BOUGHT')).toMatchObject({ objects: 1, references: 1 });
  expect(usedBy(shop, 'NIGHT')).toEqual(['BOUGHT 2 PGM-CALL false']);
  expect(shop.refused('RMVPGMREF BOUGHT')).toMatch(/no object BOUGHT/);
});

test.each(
  Object.entries({
    'headings and a byte-order mark': `\ufeff${headings}\r\n${csv(bought)}`,
    'a title, semicolons and empty rows': `Program references\n\n${headings.replaceAll(',', ';').toLowerCase()}\n${csv(bought, ';')};;;\n`,
    'trimmed values in EBCDIC': ebcdic(csv(bought.map((values) => values.with(2, '')))),
    'tabs in UTF-16': Buffer.from(`\ufeff${csv(bought, '\t', (text) => text)}`, 'utf16le'),
    'padded values, and quotes that are not doubled': csv(bought, ',', (text) => `"${text.padEnd(10)}"`).replaceAll(
      ',3,',
      ', 3   ,',
    ),
    'some columns, in another order': csv(
      [headings.split(','), ...bought].map((values) => [14, 9, 6, 5, 1, 0].map((at) => values[at])),
    ),
  }),
)('DSPPGMREF output with %s', (_, content) => {
  const shop = loaded();
  load(shop, content);
  expect(usedBy(shop)).toEqual(expected);
});

test('a bad row is named, and nothing is loaded', () => {
  const shop = loaded();
  const refusal = (content: string) => {
    shop.write('.', { 'refs.csv': content });
    return shop.refused('LODPGMREF', 'refs.csv');
  };
  expect(refusal(csv([bought[0], row('BOUGHT', 'PART', '*FILE', 'x'), ['PROD', 'SHORT']]))).toMatch(
    /2 bad rows.*line 2: WHFUSG is 'X'.*line 3: it has 2 values/s,
  );
  expect(refusal(`${csv(bought)}"PROD","OPEN`)).toMatch(/after line 6.*not closed/);
  expect(refusal('WHLIB,WHPNAM\nPROD,BOUGHT\n')).toMatch(/lack WHFNAM and WHOTYP/);
  expect(refusal('')).toMatch(/has no rows/);
  const elsewhere = csv(bought).replaceAll('PROD', 'LIVE');
  expect(refusal(elsewhere)).toMatch(/Line 1 .* library LIVE.*--lib/s);
  expect(shop.refused('WRKOBJREF BOUGHT')).toMatch(/no object BOUGHT/);
  expect(load(shop, elsewhere, '--lib', 'PROD').libraries).toEqual(['PROD']);
});

test('export keeps to the TXRFDTAF layout, and cuts no name silently', () => {
  const shop = loaded();
  shop.ok('ADDUSRREF MENU PROD REFOBJ(PART) USAGE(PGM->FILE)');
  const text = shop.run(['expxrftbl']).stdout.replace(/\d{6},\d{6}/g, 'WHEN');
  expect(text.trimEnd().split('\n')).toEqual([
    'TXOBJ,TXLIB,TXTYPE,TXATTR,TXROBJ,TXRLIB,TXRTYP,TXRATR,TXRMBR,TXMTHD,TXUSG,TXADBY,TXADDT,TXADTM',
    'EDIT,PROD,*PGM,RPGLE,PART,PROD,*FILE,PF,,1,4,,WHEN',
    'EDIT,PROD,*PGM,RPGLE,RPG,PROD,*FILE,RPGLEINC,LIMITS,4,CP,,WHEN',
    'LIST,PROD,*PGM,RPGLE,PARTL1,PROD,*FILE,LF,,1,1,,WHEN',
    'MENU,PROD,*PGM,CLLE,LIST,PROD,*PGM,RPGLE,,2,PC,,WHEN',
    'MENU,PROD,*PGM,CLLE,PART,PROD,*FILE,PF,,U,A4,DEVELOPER,WHEN',
    'PARTL1,PROD,*FILE,LF,PART,PROD,*FILE,PF,,5,LF,,WHEN',
  ]);
  shop.ok('EXPXRFTBL DEFAULT', 'out.txt', '--format', 'fixed');
  expect(fs.readFileSync(shop.path('out.txt'), 'utf8')).toMatch(
    /^EDIT {6}PROD {6}\*PGM {6}RPGLE {5}PART {6}PROD {6}\*FILE {5}PF {18}14 {11}\d{12}\n(.{115}\n){5}$/,
  );
  expect(shop.refused('EXPXRFTBL DEFAULT', 'out.txt')).toMatch(/exists already/);

  shop.write('PROD', { 'rpg/STOCKVALUATION.pgm.rpgle': rpg('dcl-f PART;') });
  shop.ok('LODOBJREF');
  expect(brief(shop.ok('EXPXRFTBL'), 'TXOBJ')).toContain('STOCKVALUATION');
  expect(shop.refused('EXPXRFTBL FORMAT(*FIXED)')).toMatch(/TXOBJ STOCKVALUATION/);
  expect(shop.run(['EXPXRFTBL FORMAT(*FIXED) ALWDTALOSS(*YES)'])).toMatchObject({
    stdout: expect.stringContaining('STOCKVALUAPROD'),
    stderr: expect.stringContaining('STOCKVALUATION was cut'),
  });
});

test('filters choose among the objects found, and the tables show their applications', () => {
  const shop = new Shop().application({ ...parts, 'rpg/BOTH.pgm.rpgle': rpg('dcl-f PART usage(*input:*output);') });
  shop.script('LODOBJREF LIB(PROD)', 'CHKOUT EDIT');
  const found = (filter: string) =>
    brief(shop.ok(`WRKOBJREF PART PROD DIRECTION(*USEDBY) DEPTH(2) ${filter}`), 'object');
  expect(found('ATTR(RPG*)')).toEqual(['BOTH', 'EDIT', 'LIST']);
  expect(found('USAGE(INP)')).toEqual(['BOTH', 'LIST']);
  expect(found('USAGE(OUT)')).toEqual(['BOTH']);
  expect(found('CHKOUT(*YES) USAGE(UPD) INLIB(PROD)')).toEqual(['EDIT']);
  expect(found('CHKOUT(*NO)')).toEqual(['BOTH', 'PARTL1', 'LIST']);
  expect(found('INLIB(DEV)')).toEqual([]);
  expect(brief(shop.ok('WRKOBJREF EDIT PROD ATTR(PF)'), 'refObject')).toEqual(['PART']);
  expect(shop.run(['WRKOBJREF PART PROD DEPTH(3) ATTR(CLLE)']).stdout).toMatch(/PROD\/MENU .*PROD\/LIST/);
  expect(shop.refused('WRKOBJREF PART PROD USAGE(UPDAT)')).toMatch(/Did you mean Update/);
  expect(brief(shop.ok('WRKXRFTBL'), 'library', 'app', 'level')).toContain('PROD APP 2');
});

test('a table can keep service programs off forms', () => {
  const module = '**free\nctl-opt nomain;\ndcl-f PART;\ndcl-proc PRICEOF export;\nend-proc;\n';
  const binder = "STRPGMEXP\nEXPORT SYMBOL('PRICEOF')\nENDPGMEXP\n";
  const shop = new Shop().application({
    'dds/PART.pf': parts['dds/PART.pf'],
    'PRICEM.rpgle': module,
    'PRICES.bnd': binder,
  });
  shop.script('CHKOUT PART');
  const added = () => brief(shop.script('ADDFORM OBJ(PART)', 'DLTFORM *LAST')[0].lines, 'object');
  expect(added()).toEqual(['PART', 'PRICEM', 'PRICES']);
  expect(shop.ok('CHGXRFTBL DEFAULT SRVPGM(*NO)')).toMatchObject({
    addsServicePrograms: false,
    text: 'The default table',
  });
  expect(added()).toEqual(['PART', 'PRICEM']);
});
