import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { decode } from '../src/base/decode';
import pages from '../src/base/ebcdic-pages.json';
import { brief, needs, Shop } from './support/shop';
import { partFile, parts, rpg } from './support/source';

test('members become objects, in any layout', () => {
  const shop = new Shop().library('A', {
    'q/part-Parts_on_hand.PF': partFile(),
    'PART.rpgle': rpg('/copy shared'),
    'UTIL.rpgle': '**free\nctl-opt nomain;\n',
    'SHARED.rpgle': '**free\ndcl-c A 1;\n',
    'ORDERS.sql': 'create table orders (id int);',
    'web/index.html': '<p>',
    '.git/config': '',
  });
  expect(brief(shop.ok('WRKOBJ'), 'object', 'type', 'attribute', 'text')).toEqual([
    'INDEX *STMF STMF ',
    'ORDERS *FILE TABLE ',
    'PART *FILE PF Parts on hand',
    'PART *PGM RPGLE ',
    'SHARED *SRC RPGLE ',
    'UTIL *MODULE RPGLE ',
  ]);
});

test('adopting, reading and controlling a library write nothing into it', () => {
  const shop = new Shop().library('A', parts);
  const listing = () => execFileSync('find', [shop.path('A'), '-printf', '%p %T@ %s\n'], { encoding: 'utf8' });
  const before = listing();
  shop.script('WRKOBJ A', 'LODOBJREF LIB(A)', 'YSTRCHGCTL A', 'VFYLIB A', 'ENDCHGCTL A', 'RMVLIB A');
  expect(listing()).toBe(before);
});

test('a bad member is a warning by name, and the load goes on', () => {
  const shop = new Shop().library('A', {
    ...parts,
    'BLOB.rpgle': Buffer.from([1, 0, 0, 0, 0, 2, 0]),
    'DEEP.clle': `CALL ${'('.repeat(300)}`,
    'HUGE.rpgle': '',
    'again/PART.pf': partFile(),
  });
  fs.truncateSync(shop.path('A/HUGE.rpgle'), 65 * 1024 * 1024);
  fs.symlinkSync('dds', shop.path('A/link'));
  const { warnings, references } = shop.ok('LODOBJREF');
  expect(references).toBe(5);
  expect(warnings).toEqual(
    [
      /^link .* symbolic link/,
      /^BLOB.* binary/,
      /^DEEP.* 200 deep/,
      /^HUGE.* 64 MiB/,
      /^PART \*FILE is claimed by/,
    ].map((each) => expect.stringMatching(each)),
  );
});

test('a missing folder is named, and CHGLIB follows it', () => {
  const shop = new Shop().library('A', parts);
  fs.renameSync(shop.path('A'), shop.path('moved'));
  expect(shop.refused('WRKOBJ A')).toMatch(/folder of library A.*is missing.*chglib A/s);
  shop.ok("CHGLIB A 'moved'");
  expect(shop.ok('WRKOBJ A')).toHaveLength(6);
  expect(shop.refused('CRTLIB', 'B', 'moved/dds/PART.pf')).toMatch(/is a file, not a folder/);
  expect(shop.refused('CRTLIB A')).toMatch(/^CHG0302/);
});

test('object codes can be added, changed, switched off and restored', () => {
  const shop = new Shop().library('A', {
    'OLD.rp7': 'Notes\n       dcl-f PART;\n',
    'notes.txt': '',
    'PART.pf': partFile(),
  });
  const objects = () => brief(shop.ok('WRKOBJ'), 'object', 'type', 'objectCode');
  shop.script('ADDOBJCDE RP7 RP7 *PGM LANG(RPG4) SEQ(5)', 'CHGOBJCDE STMF ACTIVE(*NO)');
  expect(objects()).toEqual(['OLD *PGM RP7', 'PART *FILE PF']);
  expect(brief(shop.ok('WRKOBJREF PART REFRESH(*YES)'), 'object')).toEqual(['OLD']);
  shop.script('RMVOBJCDE RP7', 'RMVOBJCDE STMF');
  expect(objects()).toEqual(['NOTES *STMF STMF', 'OLD *STMF STMF', 'PART *FILE PF']);
  expect(shop.refused('RMVOBJCDE PF')).toMatch(/shipped.*--active no/s);
  expect(shop.ok('WRKOBJCDE RPGLE')[0].ibmiCommand).toMatch(/^CRTBNDRPG/);
});

test.for(Object.keys(pages))('EBCDIC page %s agrees with iconv', (ccsid, context) => {
  needs(context, 'iconv', 'libc-bin');
  const bytes = Buffer.from(Array.from({ length: 0xff - 0x40 }, (_, index) => index + 0x40));
  const lines = Buffer.from([...bytes].flatMap((byte) => [byte, 0x25]));
  const expected = execFileSync('iconv', ['-c', '-f', `IBM${ccsid.padStart(3, '0')}`, '-t', 'UTF-8'], {
    input: lines,
    encoding: 'utf8',
  }).split('\n');
  const found = [...decode(bytes, Number(ccsid))!.text];
  expect(found.map((character, index) => expected[index] && character)).toEqual(expected.slice(0, -1));
});

test("the library's CCSID settles national characters in names", () => {
  const shop = new Shop();
  // "CALL PGM(A§1)" in CCSID 273, where X'7C' is not the @ that it is in 37.
  shop.write('A', { 'P.clp': Buffer.from('40404040c3c1d3d340d7c7d44dc17cf15d4040', 'hex') });
  const used = () => brief(shop.ok('WRKOBJREF P A REFRESH(*YES)'), 'refObject');
  shop.ok("CRTLIB A 'A'");
  expect(used()).toEqual(['A@1']);
  shop.ok('CHGLIB A CCSID(273)');
  expect(used()).toEqual(['A§1']);
});

test('NULs that pad text are blanks', () => {
  expect(decode(Buffer.from('CALL PGM(A)\0\0\0\n'))).toEqual({ text: 'CALL PGM(A)   \n' });
  expect(decode(fs.readFileSync(process.execPath).subarray(0, 9000))).toBeUndefined();
});
