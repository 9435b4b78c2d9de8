import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { brief, entry, needs, Shop } from './support/shop';
import { cobol, edited, partFile, parts, rpg } from './support/source';

const rate = (value: number) => ({ 'cpy/RATE.cpy': `       01 RATE PIC 99 VALUE ${value}.\n` });
const showRate = { ...rate(17), 'cbl/SHOW.cbl': cobol('SHOW', ['    COPY RATE.'], '    DISPLAY "RATE " RATE') };

test('BLDLIB builds in order, says what is only verified, and then only what is stale', () => {
  const shop = new Shop().library('PROD', parts);
  expect(brief(shop.ok('BLDLIB PROD', '--dry-run').objects, 'built')).toEqual(['', '', '', '', '']);
  expect(shop.run(['bldlib', 'PROD']).stdout).toMatchInlineSnapshot(`
    "OBJECT  TYPE   ATTRIBUTE  STATUS  BUILT     BECAUSE
    PART    *FILE  PF         OK      created
    PARTL1  *FILE  LF         OK      created
    EDIT    *PGM   RPGLE      OK      verified  no compiler for RPGLE is here
    LIST    *PGM   RPGLE      OK      verified  no compiler for RPGLE is here
    MENU    *PGM   CLLE       OK      verified  no compiler for CLLE is here
    PROD: 2 created, 3 verified, not compiled.
    "
  `);
  expect(shop.ok('BLDLIB PROD')).toMatchObject({ objects: [], upToDate: 5 });
  shop.write('PROD', { ...edited('rpg/LIMITS.rpgleinc'), 'cl/MENU.clle': null });
  expect(shop.ok('BLDLIB PROD')).toMatchObject({ objects: [{ object: 'EDIT' }], removed: [{ object: 'MENU' }] });
  expect(shop.refused('CALL PROD/EDIT')).toMatch(/^CHG0505: PROD\/EDIT is verified, and cannot run here/);
});

test('a copybook change recompiles its program, and a backout brings the old object back', (context) => {
  needs(context, 'cobc', 'gnucobol');
  const shop = new Shop().application(showRate);
  const output = (library: string) => shop.run(['call', `${library}/SHOW`]).stdout;
  const { form } = shop.stage(rate(21));
  expect([output('TEST'), output('PROD')]).toEqual(['RATE 21\n', 'RATE 17\n']);
  expect(brief(shop.ok(`RUNFORM ${form}`).lines, 'object', 'built')).toEqual(['RATE copied', 'SHOW compiled']);
  expect([output('PROD'), shop.ok('WRKOBJ TEST'), fs.readdirSync(shop.path('TEST'))]).toEqual(['RATE 21\n', [], []]);
  shop.ok(`BCKOUTFORM ${form}`);
  expect([output('TEST'), output('PROD')]).toEqual(['RATE 17\n', 'RATE 17\n']);
  expect(fs.readFileSync(shop.path('PROD/.chgctl/.gitignore'), 'utf8')).toBe('*\n');
});

test("a compiler's error fails the form, in the compiler's words", (context) => {
  needs(context, 'cobc', 'gnucobol');
  const shop = new Shop().application(showRate);
  shop.change({ 'cpy/RATE.cpy': '       01 RENAMED PIC 99.\n' });
  shop.ok('ADDFORM');
  expect(shop.refused('RUNFORM 1')).toMatch(
    /^CHG0407.*SHOW \*PGM: GnuCOBOL ended.*cbl\/SHOW\.cbl:\d+: error: 'RATE' is not defined/s,
  );
  expect(shop.tree('TEST')).toEqual({});
});

test('COBOL programs call each other through the library list, and a lost object is built again', (context) => {
  needs(context, 'cobc', 'gnucobol');
  const shop = new Shop().application({
    ...showRate,
    'cbl/MAIN.cbl': cobol('OTHERNAME', [], '    CALL "SHOW"'),
    'cbl/ONLINE.cbl': cobol('ONLINE', [], '    EXEC CICS RETURN END-EXEC'),
  });
  shop.stage(rate(21));
  expect(shop.ok('CALL TEST/MAIN')).toMatchObject({ library: 'PROD', output: 'RATE 21\n' });
  expect(shop.refused('CALL PROD/ONLINE')).toMatch(/verified.*CICS/);
  fs.rmSync(shop.path('PROD/.chgctl'), { recursive: true });
  expect(shop.refused('CALL PROD/MAIN')).toMatch(/bldlib PROD/);
  expect(brief(shop.ok('BLDLIB PROD').objects, 'object', 'built')).toEqual(['MAIN compiled', 'SHOW compiled']);
});

test('without a compiler, COBOL is verified and says why', () => {
  const shop = new Shop().library('PROD', showRate);
  shop.env.PATH = shop.folder;
  expect(brief(shop.ok('BLDLIB PROD').objects, 'built', 'notCompiled')).toEqual(['verified GnuCOBOL is not installed']);
});

test('C is compiled with its headers, bound to its modules, and run with its parameters', (context) => {
  needs(context, 'cc', 'gcc');
  const module = (factor: number) => ({
    'c/scale.c': `#include "scale.h"\nint scale(int n) { return n * ${factor}; }\n`,
  });
  const shop = new Shop().application({
    ...module(2),
    'h/scale.h': 'int scale(int n);\n',
    'c/main.c':
      '#include <stdio.h>\n#include <stdlib.h>\n#include "scale.h"\nint main(int count, char **words) { printf("%d %s\\n", scale(atoi(words[1])), words[2]); return count - 3; }\n',
  });
  expect(shop.run(["CALL PROD/MAIN PARM(4 'a, b')"])).toEqual({ status: 0, stdout: '8 a, b\n', stderr: '' });
  expect(brief(shop.promote(module(3)).lines, 'object', 'type', 'built')).toEqual([
    'SCALE *MODULE compiled',
    'MAIN *PGM compiled',
  ]);
  expect(shop.ok('CALL PROD/MAIN (4 x)').output).toBe('12 x\n');
  expect(shop.refused('CALL PROD/MAIN (4 x y)')).toMatch(/^CHG0506.*status 1/);
});

test("an object code's own command compiles, whatever the member is called, and is stopped in time", () => {
  const shop = new Shop().library('PROD', { "it's a $(dir)/hi.sh": '#!/bin/sh\necho hello\n' });
  shop.ok("ADDOBJCDE SH SH *PGM CRTCMD(QSH CMD('sh -n &SOURCE && cp &SOURCE &OUTPUT'))");
  expect(brief(shop.ok('BLDLIB PROD').objects, 'built')).toEqual(['compiled']);
  expect(shop.ok('CALL HI').output).toBe('hello\n');
  shop.write('.', { '.chgctlrc': 'buildTimeout: 0.3' });
  shop.ok("CHGOBJCDE SH CRTCMD(QSH CMD('sleep 100 & wait'))");
  expect(shop.exits(3, 'BLDLIB PROD').objects[0].messages[0]).toMatch(/stopped after 0.3 seconds/);
  expect(shop.ok('CALL HI').output).toBe('hello\n');
});

test('a name that was missing before is a warning, a new one fails, and supplied or external ones are neither', () => {
  const shop = new Shop().application({ ...parts, 'OLD.rpgle': rpg('dcl-f LONGGONE;') });
  expect(shop.promote({ 'OLD.rpgle': rpg('dcl-f LONGGONE;', 'dcl-f QSYSPRT printer(132);') })).toMatchObject({
    status: 'RAN-WRN',
    lines: [{ messages: [expect.stringMatching(/LONGGONE.*already missing/)] }],
  });
  shop.change({ 'OLD.rpgle': rpg('dcl-f GLMAST;') });
  const { form } = shop.ok('ADDFORM');
  expect(shop.refused(`RUNFORM ${form}`)).toMatch(/OLD\.rpgle:2 needs file GLMAST, which is not in TEST or PROD/);
  shop.ok('CHGAPP APP EXTOBJ(GL*)');
  expect(shop.ok(`RUNFORM ${form}`).status).toBe('RAN-OK');
});

test('COMPILE(*REQUIRED) refuses what is only verified', () => {
  const shop = new Shop().application(parts, { production: 'COMPILE(*REQUIRED)' });
  expect(shop.refused(`RUNFORM ${shop.stage({ 'dds/PART.pf': partFile('BIN 3A') }).form}`)).toMatch(
    /EDIT \*PGM: It can only be verified.*LIST \*PGM/s,
  );
});

test("a service program's users are rebuilt only when its exports change", () => {
  const procedure = (name: string) => `dcl-proc ${name} export;\nend-proc;\n`;
  const binder = (...names: string[]) => ({
    'TOOLS.bnd': `STRPGMEXP PGMLVL(*CURRENT)\n${names.map((name) => `EXPORT SYMBOL('${name}')\n`).join('')}ENDPGMEXP\n`,
  });
  const module = `**free\nctl-opt nomain;\n${procedure('ONE')}${procedure('TWO')}`;
  const shop = new Shop().application({
    'TOOLSM.rpgle': module,
    ...binder('ONE'),
    'USER.pgm.rpgle': rpg('dcl-pr ONE;', 'end-pr;', 'ONE();'),
  });
  expect(brief(shop.promote({ 'TOOLSM.rpgle': `${module}// edited\n` }).lines, 'object')).toEqual(['TOOLSM', 'TOOLS']);
  expect(brief(shop.promote(binder('ONE', 'TWO')).lines, 'object')).toEqual(['TOOLS', 'USER']);
});

test('a dependent that never compiled here does not block a change, and is not called compiled', (context) => {
  needs(context, 'cobc', 'gnucobol');
  const shop = new Shop().application(showRate);
  shop.write('PROD', { 'cbl/HOST.cbl': cobol('HOST', ['    COPY RATE.'], '    ONLY THE HOST TAKES THIS') });
  shop.ok('ACPDRIFT PROD HOST');
  expect(brief(shop.promote(rate(21)).lines, 'object', 'status', 'built')).toEqual([
    'RATE OK copied',
    'HOST WARNING verified',
    'SHOW OK compiled',
  ]);
});

test('of two members that claim a name, the one that was promoted stays the object', () => {
  const shop = new Shop().application({ 'a/MAIN.rpgle': rpg('// a'), 'b/MAIN.rpgle': rpg('// b') });
  shop.promote({ 'b/MAIN.rpgle': rpg('// edited') });
  expect(shop.ok('BLDLIB PROD').objects).toEqual([]);
  expect(brief(shop.ok('WRKOBJ PROD'), 'path', 'built')).toEqual(['a/MAIN.rpgle ', 'b/MAIN.rpgle verified']);
});

test('a folder that cannot be read is not taken for deleted source', (context) => {
  needs(context, 'setpriv', 'util-linux');
  const shop = new Shop().application({ ...parts, 'dds/NOTES.sql': 'create table notes (id int)' });
  const bound = process.getuid!() === 0 ? ['--bounding-set=-dac_override,-dac_read_search'] : [];
  fs.chmodSync(shop.path('PROD/dds'), 0);
  const { stdout } = spawnSync('setpriv', [...bound, process.execPath, entry, 'BLDLIB PROD', '--json'], {
    env: shop.env,
    encoding: 'utf8',
  });
  fs.chmodSync(shop.path('PROD/dds'), 0o755);
  expect(JSON.parse(stdout)).toMatchObject({
    removed: [],
    warnings: expect.arrayContaining([expect.stringMatching(/^dds\/ was passed over: permission is denied/)]),
  });
  expect(shop.sql('SELECT COUNT(*) FROM PARTL1, NOTES')).toEqual([[0]]);
});
