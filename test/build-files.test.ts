import { expect, test } from 'vitest';
import { readRules } from '../src/scan/make-rules';
import { brief, Shop } from './support/shop';
import { partFile, rpg } from './support/source';

const project = {
  'src/Rules.mk': [
    'SHARED := TOOLS.SRVPGM  # bound into all',
    'ENTRY.MODULE: entryPoint.rpgle STALE.FILE',
    'ORDERS.PGM: ENTRY.MODULE \\',
    '   $(SHARED)',
    'ORDERS.PGM: private TEXT = Enter orders',
    'TOOLS.SRVPGM: tools.bnd UTIL\\#1.MODULE',
    'RUN.CMD: RUN.CMD',
    'RUN.CMD: private PGM = ORDERS',
    'WORK.FILE: PART.FILE',
    '\tcl "CPYF X.FILE: Y.FILE"',
    '%.MODULE: %.rpgle',
  ].join('\r\n'),
  'src/entryPoint.rpgle': rpg('dcl-f PART;'),
  'src/util#1.rpgle': rpg(),
  'src/tools.bnd': 'STRPGMEXP\nENDPGMEXP\n',
  'src/RUN.CMD': 'CMD',
  'src/PART.pf': partFile(),
};

test('Rules.mk says which objects there are, and what only a build knows', () => {
  const shop = new Shop().library('A', project);
  expect(
    brief(
      shop.ok('WRKOBJ').filter(({ type }) => type !== '*STMF'),
      'object',
      'type',
      'path',
      'text',
    ),
  ).toEqual([
    'ENTRY *MODULE src/entryPoint.rpgle ',
    'ORDERS *PGM src/Rules.mk Enter orders',
    'PART *FILE src/PART.pf ',
    'RUN *CMD src/RUN.CMD ',
    'TOOLS *SRVPGM src/tools.bnd ',
    'UTIL#1 *MODULE src/util#1.rpgle ',
    'WORK *FILE src/Rules.mk ',
  ]);
  expect(
    brief(
      shop.ok('WRKOBJREF *ALL DIRECTION(*USES) REFRESH(*YES)'),
      'object',
      'refObject',
      'usage',
      'path',
      'line',
      'statedIn',
    ),
  ).toEqual([
    'ENTRY PART Input src/entryPoint.rpgle 2 ',
    'ORDERS ENTRY BIND src/Rules.mk 3 ',
    'ORDERS TOOLS BIND src/Rules.mk 3 ',
    'RUN ORDERS CMD-CPP src/RUN.CMD 1 src/Rules.mk:8',
    'TOOLS UTIL#1 BIND src/tools.bnd 1 src/Rules.mk:6',
    'WORK PART REF src/Rules.mk 9 ',
  ]);
});

test('a form rebuilds an object that has no source of its own', () => {
  const shop = new Shop().application(project);
  const { form, status, lines } = shop.promote({ 'src/entryPoint.rpgle': rpg() });
  expect([status, brief(lines, 'object', 'method', 'built')]).toEqual([
    'RAN-OK',
    ['ENTRY CSCO verified', 'ORDERS COPR verified'],
  ]);
  expect(shop.script(`BCKOUTFORM ${form}`, 'VFYLIB PROD', 'BLDLIB PROD')[2].objects).toEqual([]);
});

test('variables that double themselves stay within bounds', () => {
  const [rule] = readRules(`A = x.MODULE\n${'A := $(A) $(A)\n'.repeat(200)}P.PGM: $(A)\n`);
  expect(rule.objects.length).toBeLessThan(10_000);
});

test("iproj.json's include path chooses among copy members of one name", () => {
  const files = { 'a/DEFS.rpgleinc': '', 'b/DEFS.rpgleinc': '', 'src/P.rpgle': rpg("/copy 'DEFS.rpgleinc'") };
  const shop = new Shop().library('A', { ...files, 'iproj.json': '{"includePath": ["b", "a"]}' });
  const used = () => shop.ok('WRKOBJREF P REFRESH(*YES)')[0].refPath;
  expect(used()).toBe('b/DEFS.rpgleinc');
  shop.write('A', { 'iproj.json': '{"includePath": ["./a/"]}' });
  expect(used()).toBe('a/DEFS.rpgleinc');
  shop.write('A', { 'iproj.json': '{' });
  expect(shop.ok('LODOBJREF').warnings).toContainEqual(expect.stringMatching(/^iproj\.json was passed over/));
});

test(".ibmi.json gives the code page of a folder's EBCDIC members", () => {
  // "CALL PGM(A§1)" in CCSID 273.
  const member = Buffer.from('40404040c3c1d3d340d7c7d44dc17cf15d4040', 'hex');
  const shop = new Shop().library('A', {
    'de/.ibmi.json': '{"build": {"tgtCcsid": "273"}}',
    'de/cl/P.clp': member,
    'Q.clp': member,
  });
  expect(brief(shop.ok('WRKOBJREF *ALL REFRESH(*YES)'), 'object', 'refObject')).toEqual(['P A§1', 'Q A@1']);
});

test('a name is found under the national variants of $, # and @', () => {
  const shop = new Shop().library('A', {
    'A#1.clp': 'RETURN',
    'B@1.clp': 'RETURN',
    'C£1.clp': 'RETURN',
    'P.clp': 'CALL AÑ1\nCALL B§1\nCALL C#1\nCALL A§1\n',
  });
  expect(brief(shop.ok('WRKOBJREF P REFRESH(*YES)'), 'refObject', 'resolved')).toEqual([
    'A#1 true',
    'B@1 true',
    'C£1 true',
    'A§1 false',
  ]);
});

test('two objects from one source are both rebuilt, and a recipe alone makes an object', () => {
  const shop = new Shop().application({
    'Rules.mk': 'ONE.PGM: ord.rpgle\nTWO.PGM: ord.rpgle\nWORK.FILE:\n\tsystem "CRTPF WORK"\n',
    'ord.rpgle': rpg(),
  });
  expect(brief(shop.promote({ 'ord.rpgle': rpg('// edited') }).lines, 'object', 'method')).toEqual([
    'ONE CSCO',
    'TWO COPR',
  ]);
  expect(brief(shop.ok('WRKOBJ PROD WORK'), 'type')).toEqual(['*FILE']);
});
