import fs from 'node:fs';
import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { parts } from './support/source';

function withVersions() {
  const shop = new Shop().application({ 'NOTE.txt': 'one\r\ntwo\r\n' });
  shop.promote({ 'NOTE.txt': 'one\r\n2\r\n' });
  shop.promote({ 'NOTE.txt': null });
  return shop;
}

test('each version has its form and user, and any two compare', () => {
  const shop = withVersions();
  const history = shop.ok('WRKOBJHST NOTE PROD');
  expect(brief(history, 'version', 'event', 'form', 'user')).toEqual([
    '1 start  DEVELOPER',
    '2 form 2 DEVELOPER',
    '3 form 4 DEVELOPER',
  ]);
  expect(history[2].hash).toBeNull();
  expect(shop.run(['cmpobjvsn', 'NOTE', 'PROD', '1', '2']).stdout).toBe(
    '--- PROD/NOTE.txt (version 1)\n+++ PROD/NOTE.txt (version 2)\n@@ -1,2 +1,2 @@\n one\n-two\n+2\n',
  );
  expect(shop.ok('CMPOBJVSN NOTE PROD 2 2')).toMatchObject({ same: true, diff: '' });
  expect(shop.refused('CMPOBJVSN NOTE PROD 9')).toMatch(/has no version 9/);
});

test('any version is retrieved byte for byte, but never over a file or into a controlled library', () => {
  const shop = withVersions();
  expect(shop.run(['rtvobjvsn', 'NOTE', 'PROD', '1']).stdout).toBe('one\r\ntwo\r\n');
  shop.ok("RTVOBJVSN NOTE PROD 2 'DEV/NOTE.txt'");
  expect(shop.refused("RTVOBJVSN NOTE PROD 1 'DEV/NOTE.txt'")).toMatch(/exists already/);
  expect(fs.readFileSync(shop.path('DEV/NOTE.txt'), 'utf8')).toBe('one\r\n2\r\n');
  expect(shop.refused("RTVOBJVSN NOTE PROD 1 'PROD/NOTE.txt'")).toMatch(/under change control/);
  expect(shop.refused('RTVOBJVSN NOTE PROD')).toMatch(/is deleted in that version/);
});

test('STRCHGCTL marks versions as asked, may remove locks, and is not done twice', () => {
  const shop = new Shop().application(parts);
  expect(shop.refused('STRCHGCTL PROD')).toMatch(/has been under change control since/);
  shop.write('DEV', { 'cl/MENU.clle': parts['cl/MENU.clle'], 'rpg/LIST.pgm.rpgle': '' });
  shop.script('CHKOUT LIST');
  expect(shop.ok('YSTRCHGCTL DEV *ASSOC *YES')).toMatchObject({ members: 2, locksRemoved: 1 });
  expect(brief(shop.ok('WRKOBJHST *ALL DEV'), 'object', 'versionType')).toEqual(['MENU *PRD', 'LIST *DEV']);
  shop.ok('ENDCHGCTL PROD');
  expect(shop.refused('VFYLIB PROD')).toMatch(/not under change control/);
  expect(shop.ok('WRKOBJHST MENU PROD')).toHaveLength(1);
});

test('an edit made outside chgctl is shown, and can be put back', () => {
  const shop = new Shop().application({ 'NOTE.txt': 'one\n' });
  shop.write('PROD', { 'NOTE.txt': 'two\n' });
  expect(shop.ok('CMPOBJVSN NOTE PROD').diff).toMatch(/-one\n\+two\n$/);
  expect(shop.refused("RTVOBJVSN NOTE PROD TOFILE('PROD/NOTE.txt') REPLACE(*YES)")).toMatch(/rstdrift PROD NOTE/);
  expect(shop.script('RSTDRIFT PROD NOTE', 'VFYLIB PROD')[1]).toEqual([]);
  expect(shop.run(['rtvobjvsn', 'NOTE', 'PROD', 'previous']).stdout).toBe('two\n');
});

test("a version is retrieved into no level and over nobody else's work, and what it replaces is kept", () => {
  const shop = new Shop().application({ 'NOTE.txt': 'one\n' });
  shop.change({ 'NOTE.txt': 'edited\n' });
  const into = (library: string) => `RTVOBJVSN NOTE PROD TOFILE('${library}/NOTE.txt') REPLACE(*YES)`;
  expect(shop.refused(into('TEST'))).toMatch(/library TEST, which is a level/);
  expect(shop.refused(into('DEV'), '--as', 'OTHER')).toMatch(/checked out by DEVELOPER/);
  shop.ok(into('DEV'));
  expect([shop.tree('DEV')['NOTE.txt'], shop.run(['rtvobjvsn', 'NOTE', 'DEV']).stdout]).toEqual(['one\n', 'edited\n']);
});
