import { afterAll, beforeAll, expect, test } from 'vitest';
import { Shop } from './support/shop';
import { dds, rpg } from './support/source';

const module = (name: string, ...lines: string[]) =>
  ['**free', 'ctl-opt nomain;', ...lines, `dcl-proc ${name} export;`, 'end-proc;', ''].join('\n');
const binder = (...symbols: string[]) =>
  ['STRPGMEXP PGMLVL(*CURRENT)', ...symbols.map((symbol) => `EXPORT SYMBOL('${symbol}')`), 'ENDPGMEXP', ''].join('\n');

const shop = new Shop(false);
let rows;
beforeAll(() => {
  shop.write('mill', {
    'dds/SACKS.pf': dds('R SACKSR', 'WEIGHT 5P0'),
    'dds/SCREEN.dspf': dds('R PANEL'),
    'sql/HEAVY.view': 'create view heavy as select * from sacks where weight > tare(1);\n',
    'sql/LIGHT.sql': 'create or replace view light as select * from mill/sacks;\n',
    'sql/TARE.sqludf': 'create function tare (n int) returns int return case when n = 0 then 0 else tare(n - 1) end;\n',
    'copy/LAYOUT.rpgleinc': '**free\ndcl-ds layout qualified;\n  weight packed(5);\nend-ds;\n',
    'copy/SCALEPR.rpgleinc': '**free\ndcl-pr weighSack end-pr;\n',
    'rpg/NEARBY.rpgle': '**free\ndcl-c MOST 9;\n',
    'rpg/ENTRY.pgm.rpgle': rpg('dcl-f SCREEN workstn;', '/copy LAYOUT', '/copy NEARBY'),
    'rpg/PACK.pgm.rpgle': rpg("ctl-opt bnddir('MILL');", '/copy SCALEPR', 'weighSack();'),
    'rpg/WEIGH.rpgle': module('weighSack', '/copy SCALEPR'),
    'rpg/ZERO.rpgle': module('zeroScale'),
    'rpg/SIEVE.rpgle': module('sieveFlour'),
    'bind/SCALES.bnd': binder('WEIGHSACK', 'ZEROSCALE'),
    'bind/SIEVES.bnd': binder('SIEVEFLOUR'),
    'bind/MILL.bnddir': 'CRTBNDDIR BNDDIR(MILL)\nADDBNDDIRE BNDDIR(MILL) OBJ((SCALES *SRVPGM))\n',
    'cl/NIGHT.clle': "PGM\nCALLPRC PRC('zeroScale')\nENDPGM\n",
  });
  shop.ok('CRTLIB', 'MILL', 'mill');
  rows = shop.ok('WRKOBJREF *ALL DIRECTION(*USES) REFRESH(*YES)');
});
afterAll(() => shop.remove());

const uses = (name: string) =>
  rows
    .filter(({ object }) => object === name)
    .map((row) => `${row.refObject} ${row.usage}`)
    .sort();
const impact = (name: string) =>
  [...new Set(shop.ok(`WRKOBJREF ${name} DIRECTION(*USEDBY) DEPTH(*MAX)`).map(({ object }) => object))].sort();

test.each([
  ['a copied data structure', 'LAYOUT'],
  ['a display file', 'SCREEN'],
  ['a copy member in its own folder', 'NEARBY'],
])('a program depends on %s', (_, name) => {
  expect(impact(name)).toEqual(['ENTRY']);
});

test('binder source binds each module that exports one of its symbols', () => {
  expect([uses('SCALES'), uses('SIEVES')]).toEqual([['WEIGH BIND', 'ZERO BIND'], ['SIEVE BIND']]);
});

test("a module's impact runs through its own service program only", () => {
  expect(impact('WEIGH')).toEqual(['MILL', 'NIGHT', 'PACK', 'SCALES']);
  expect(impact('SIEVE')).toEqual(['SIEVES']);
});

test('a bound call from CL leads to the service program', () => {
  expect(uses('NIGHT')).toEqual(['SCALES BIND']);
});

test('views are built over physical files', () => {
  expect([uses('HEAVY'), uses('LIGHT')]).toEqual([['SACKS PF->LF', 'TARE PGM-CALL'], ['SACKS PF->LF']]);
});

test('neither a binding directory nor a recursive function depends on itself', () => {
  expect([uses('MILL'), uses('TARE')]).toEqual([['SCALES BIND'], []]);
});

test('a second build makes nothing again, functions included', () => {
  const built = () => shop.ok('BLDLIB MILL').objects.map(({ object }) => object);
  expect(built()).toContain('TARE');
  expect(built()).toEqual([]);
});
