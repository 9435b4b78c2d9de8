import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shortestPath, tanglesOf, type Arc } from '../src/xref/analysis/network';
import { brief, Shop } from './support/shop';
import { dds, parts, rpg } from './support/source';

const calls = (...names: string[]) => `PGM\n${names.map((name) => `CALL PGM(${name})\n`).join('')}ENDPGM\n`;

function loaded(files = {}) {
  const shop = new Shop().library('PROD', { ...parts, ...files });
  shop.ok('LODOBJREF');
  return shop;
}

test('the shortest chain, or that there is none', () => {
  const shop = loaded({ 'cl/NIGHT.clle': calls('MENU', 'EDIT', 'GONE') });
  expect(shop.run(['dspdepchn', 'menu', 'part']).stdout).toMatchInlineSnapshot(`
    "MENU depends on PART, in 3 steps.
    OBJECT  TYPE   USES    REFTYPE  USAGE     WHERE
    MENU    *PGM   LIST    *PGM     PGM-CALL  cl/MENU.clle:2
    LIST    *PGM   PARTL1  *FILE    Input     rpg/LIST.pgm.rpgle:2
    PARTL1  *FILE  PART    *FILE    PF->LF    dds/PARTL1.lf:1
    "
  `);
  expect(brief(shop.ok('DSPDEPCHN NIGHT PROD/PART').steps, 'step', 'object', 'refObject', 'path', 'line')).toEqual([
    '1 NIGHT EDIT cl/NIGHT.clle 3',
    '2 EDIT PART rpg/EDIT.pgm.rpgle 2',
  ]);
  expect(shop.ok('DSPDEPCHN NIGHT GONE').steps).toMatchObject([{ resolved: false, line: 4 }]);
  expect(shop.run(['dspdepchn', 'part', 'menu']).stdout).toBe(
    'PART does not depend on MENU, but MENU depends on PART.\n',
  );
  expect(shop.ok('DSPDEPCHN MENU EDIT')).toMatchObject({ depends: false, reversed: false, steps: [] });
  expect(shop.refused('DSPDEPCHN MENU PRAT')).toMatch(/no object PRAT.*\nDid you mean PART/);

  shop.ok('ADDUSRREF OBJ(LIST) REFOBJ(EDIT)');
  expect(brief(shop.ok('DSPDEPCHN MENU LIMITS').steps, 'refObject', 'method')).toEqual([
    'LIST 2',
    'EDIT U',
    'LIMITS 4',
  ]);
});

test('a service program is one object, though it has two members', () => {
  const shop = loaded({
    'srv/TOOLS.bnd': "STRPGMEXP\nEXPORT SYMBOL('TIDY')\nENDPGMEXP\n",
    'srv/TOOLS.ilesrvpgm': 'CRTSRVPGM SRVPGM(TOOLS) MODULE(TIDIER HELPER)\n',
    'rpg/TIDIER.rpgle': '**free\nctl-opt nomain;\ndcl-proc TIDY export;\nend-proc;\n',
    'rpg/HELPER.rpgle': '**free\nctl-opt nomain;\ndcl-f PART;\n',
    'rpg/CLEAN.pgm.rpgle': rpg('dcl-pr TIDY;', 'end-pr;', 'TIDY();'),
  });
  expect(brief(shop.ok('DSPDEPCHN CLEAN PART').steps, 'refObject')).toEqual(['TOOLS', 'HELPER', 'PART']);
  expect(brief(shop.ok('WRKUNUSED'), 'object')).toEqual(['CLEAN', 'EDIT', 'MENU']);
});

test('the table is read as last loaded, unless it is refreshed', () => {
  const shop = new Shop().library('PROD', parts);
  for (const command of ['DSPDEPCHN MENU PART', 'WRKUNUSED', 'WRKUNRREF', 'WRKREFCYC', 'DSPIMPACT'])
    expect(shop.refused(command)).toMatch(/has not been loaded/);
  shop.script('LODOBJREF', 'ADDXRFTBL OTHER');
  shop.write('PROD', { 'cl/MENU.clle': calls('EDIT') });
  expect(shop.ok('DSPDEPCHN MENU EDIT XRFTBL(OTHER) REFRESH(*YES)').depends).toBe(true);
  expect(shop.ok('DSPDEPCHN MENU EDIT').depends).toBe(false);
  // A use that only the source shows yet still keeps EDIT off the list.
  expect(brief(shop.ok('WRKUNUSED'), 'object')).toEqual(['MENU']);
});

test('build order', () => {
  const shop = new Shop().library('PROD', {
    ...parts,
    'dds/ADVICE.pf': dds('+REF(ZFIELDS)', 'R ADVICER', 'CODE R'),
    'dds/ZFIELDS.pf': dds('R ZFIELDSR', 'CODE 5A'),
  });
  expect(brief(shop.ok('DSPBLDORD'), 'object').join(' ')).toBe('ZFIELDS ADVICE PART PARTL1 EDIT LIST MENU');
  expect(brief(shop.ok('DSPBLDORD PROD OBJ(LIST ADVICE ZFIELDS)'), 'step', 'object')).toEqual([
    '1 ZFIELDS',
    '2 ADVICE',
    '3 LIST',
  ]);
  expect(shop.refused('DSPBLDORD PROD NONE')).toMatch(/no object NONE/);
});

test('unused objects, and the dynamic references that could mean them', () => {
  const shop = loaded({
    'cl/ANY.clle': 'PGM PARM(&NAME)\nDCL &NAME *CHAR 10\nCALL PGM(&NAME)\nENDPGM\n',
    'dds/OLD.pf': dds('R OLDR', 'CODE 5A'),
    'notes.html': 'notes',
  });
  expect(brief(shop.ok('WRKUNUSED'), 'object')).toEqual(['ANY', 'EDIT', 'MENU', 'OLD']);
  expect(brief(shop.ok('WRKUNUSED TYPE(*STMF)'), 'path')).toEqual(['notes.html']);
  expect(shop.run(['wrkunused']).stderr).toMatch(/1 dynamic reference that could mean one of these/);
  expect(shop.run(['wrkunused', '--type', 'PF']).stderr).toBe('');
  expect(brief(shop.ok('WRKDYNREF'), 'object', 'variable', 'target', 'path', 'line')).toEqual([
    'ANY &NAME *PGM cl/ANY.clle 3',
  ]);
  shop.ok('ADDUSRREF OBJ(SCHEDULER) TYPE(*PGM) REFOBJ(MENU)');
  expect(brief(shop.ok('WRKUNUSED TYPE(*PGM)'), 'object')).toEqual(['ANY', 'EDIT']);
});

test('unresolved references leave out what IBM supplies', () => {
  const shop = loaded({
    'cl/NIGHT.clle': calls('QCMDEXC', 'OLDLIB/GONE'),
    'rpg/FILES.pgm.rpgle': rpg('/copy qsysinc/qrpglesrc,ifs', '/copy LOST'),
  });
  expect(brief(shop.ok('WRKUNRREF'), 'refLibrary', 'refObject', 'object', 'line')).toEqual([
    'OLDLIB GONE NIGHT 3',
    '*LIBL LOST FILES 3',
  ]);
  expect(brief(shop.ok('WRKUNRREF OBJ(NIGHT) SUPPLIED(*YES)'), 'refObject', 'supplied')).toEqual([
    'GONE false',
    'QCMDEXC true',
  ]);
});

test('cycles, and a compile-time one within a larger', () => {
  expect(loaded().run(['wrkrefcyc']).stdout).toBe('There are no cycles.\n');
  const shop = loaded({
    'cl/PING.clle': calls('PONG'),
    'cl/PONG.clle': calls('PING', 'PANG'),
    'cl/PANG.clle': calls('PONG'),
    'dds/EGG.pf': dds('+REF(HEN)', 'R EGGR', 'CODE R'),
    'dds/HEN.pf': dds('+REF(EGG)', 'R HENR', 'CODE R'),
    'rpg/LAY.pgm.rpgle': rpg('dcl-f HEN;'),
  });
  shop.ok('ADDUSRREF OBJ(EGG) REFOBJ(LAY)');
  expect(shop.run(['wrkrefcyc']).stdout).toMatchInlineSnapshot(`
    "Cycle 1: 2 objects, at compile time.
    OBJECT  TYPE   USES  REFTYPE  USAGE  WHERE
    EGG     *FILE  HEN   *FILE    REF    dds/EGG.pf:1
    HEN     *FILE  EGG   *FILE    REF    dds/HEN.pf:1

    Cycle 2: 3 objects, at run time.
    OBJECT  TYPE   USES  REFTYPE  USAGE      WHERE
    EGG     *FILE  LAY   *PGM     Not given  (user reference)
    LAY     *PGM   HEN   *FILE    Input      rpg/LAY.pgm.rpgle:2
    HEN     *FILE  EGG   *FILE    REF        dds/HEN.pf:1

    Cycle 3: 3 objects, at run time. This is one path round it.
    OBJECT  TYPE  USES  REFTYPE  USAGE     WHERE
    PANG    *PGM  PONG  *PGM     PGM-CALL  cl/PANG.clle:2
    PONG    *PGM  PANG  *PGM     PGM-CALL  cl/PONG.clle:3
    "
  `);
  expect(brief(shop.ok('WRKREFCYC OBJ(PING)'), 'cycle', 'compileTime', 'objects', 'object', 'refObject')).toEqual([
    '1 false 3 PING PONG',
    '1 false 3 PONG PING',
  ]);
});

const arc = (from: number, to: number) => ({ from: String(from), to: String(to) }) as Arc;

test('paths and tangles agree with a table of all distances', () => {
  const places = [0, 1, 2, 3, 4, 5, 6];
  const check = (pairs: [number, number][]) => {
    const far = places.map((a) => places.map((b) => (pairs.some(([x, y]) => x === a && y === b) ? 1 : Infinity)));
    for (const by of places)
      for (const a of places) for (const b of places) far[a][b] = Math.min(far[a][b], far[a][by] + far[by][b]);
    const arcs = pairs.map(([from, to]) => arc(from, to));
    const tangles = tanglesOf(arcs).map((tangle) => new Set(tangle.map(({ from }) => Number(from))));
    for (const a of places) {
      for (const b of places) {
        expect(shortestPath(arcs, [`${a}`], new Set([`${b}`])).length || Infinity).toBe(far[a][b]);
        if (a !== b) expect(tangles.some((each) => each.has(a) && each.has(b))).toBe(far[a][b] + far[b][a] < Infinity);
      }
    }
  };
  fc.assert(fc.property(fc.array(fc.tuple(fc.nat(6), fc.nat(6)), { maxLength: 16, size: 'max' }), check), { seed: 1 });
});

test('a ring of 100,000 objects overflows nothing', () => {
  const ring = Array.from({ length: 100_000 }, (_, place) => arc(place, (place + 1) % 100_000));
  expect(tanglesOf(ring).map((tangle) => tangle.length)).toEqual([100_000]);
  expect(shortestPath(ring, ['0'], new Set(['99999'])).length).toBe(99_999);
});

test('Mermaid and DOT keep every name as text', () => {
  const shop = loaded({ 'cl/$$Ä#@"&lt;\\N`\u001b.clle': calls('LIST', 'GONE') });
  expect(shop.run(['dspimpact', '$*', '--depth', '2']).stdout).toMatchInlineSnapshot(`
    "flowchart RL
      n0["#36;#8288;#36;Ä#35;#64;#34;#38;LT#59;#92;N#96;#65533;<br>#42;PGM CLLE"]:::subject
      n1["LIST<br>#42;PGM RPGLE"]
      n2["GONE<br>#42;PGM #40;unresolved#41;"]:::missing
      n3[("PARTL1<br>#42;FILE LF")]
      n0 -->|"PGM#45;CALL"| n1
      n0 -->|"PGM#45;CALL"| n2
      n1 -->|"Input"| n3
      classDef subject stroke-width:3px
      classDef missing stroke:#c2410c,stroke-dasharray:4 3
    "
  `);
  expect(shop.run(['dspimpact', '$*', '--depth', '2', '--format', 'dot']).stdout).toMatchInlineSnapshot(`
    "digraph impact {
      rankdir=RL;
      node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];
      edge [fontname=Helvetica, fontsize=9];
      n0 [label="$$Ä#@\\"&amp;LT;\\\\N\`�\\n*PGM CLLE", penwidth=3];
      n1 [label="LIST\\n*PGM RPGLE"];
      n2 [label="GONE\\n*PGM (unresolved)", style="rounded,dashed", color="#c2410c"];
      n3 [label="PARTL1\\n*FILE LF", shape=cylinder];
      n0 -> n1 [label="PGM-CALL"];
      n0 -> n2 [label="PGM-CALL"];
      n1 -> n3 [label="Input"];
    }
    "
  `);
});

test('a diagram is written where it harms nothing', () => {
  const shop = loaded({ 'dds/ALONE.pf': dds('R ALONER', 'CODE 5A') });
  expect(shop.ok('DSPIMPACT ALONE')).toMatchObject({ format: '*MERMAID', objects: 1, references: 0 });
  expect(shop.ok('DSPIMPACT PARTL1 DIRECTION(*USEDBY)', '--tofile', 'a.gv')).toMatchObject({
    objects: 3,
    references: 2,
  });
  expect(fs.readFileSync(shop.path('a.gv'), 'utf8')).toMatch(/^digraph/);
  expect(shop.refused('DSPIMPACT', '--tofile', 'a.gv')).toMatch(/exists already/);
  expect(shop.ok('DSPIMPACT', '--tofile', 'a.gv', '--replace')).toMatchObject({ objects: 7, references: 5 });

  const before = shop.tree('PROD');
  fs.symlinkSync(shop.path('PROD/dds/PART.pf'), shop.path('link'));
  for (const file of ['PROD/impact.html', 'link'])
    expect(shop.refused('DSPIMPACT', '--tofile', file, '--replace')).toMatch(/in the folder of library PROD/);
  expect(shop.tree('PROD')).toEqual(before);
});
