import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';

function configured(files: Record<string, string | Buffer>) {
  const shop = new Shop();
  delete shop.env.CHGCTL_HOME;
  shop.write('.', files);
  return shop;
}

test('reading makes no site, and the first write makes it in the data folder', () => {
  const shop = configured({});
  expect(shop.ok('WRKLIB')).toEqual([]);
  shop.ok('CRTLIB A', '--dry-run');
  expect(fs.readdirSync(shop.folder)).toEqual([]);
  shop.ok('CRTLIB A');
  expect(shop.ok('DSPSITE')).toMatchObject({
    home: shop.path('.local/share/chgctl'),
    exists: true,
    administrators: ['DEVELOPER'],
  });
});

test.each([
  ['.chgctlrc.json', '{"home": "here"}'],
  ['.chgctlrc.json', Buffer.from('\ufeff{"home": "here"}\r\n', 'utf16le')],
  ['.chgctlrc.yaml', '\ufeffhome: here\r\n'],
  ['.chgctlrc', 'home: ~/here'],
])('%s names the site, from any folder below it', (name, content) => {
  const shop = configured({ [name]: content, 'below/x': '' });
  expect(JSON.parse(shop.run(['dspsite', '--json'], { cwd: shop.path('below') }).stdout).home).toBe(shop.path('here'));
});

test.each([
  ['{"home": ', /cannot be read/],
  ['{"hoem": "x"}', /unknown setting hoem.*Did you mean home\?/s],
  ['{"lockWait": "long"}', /lockWait must be a number of seconds/],
  [Buffer.from('{"home": "caf\xe9"}', 'latin1'), /not text in UTF-8/],
  ['[1]', /must be a set of names and values/],
])('the configuration %s is refused by name', (content, message) => {
  const failure = configured({ '.chgctlrc.json': content }).refused('WRKLIB');
  expect(failure).toMatch(/^CHG0201.*\.chgctlrc\.json/);
  expect(failure).toMatch(message);
});

test('no script in the working folder is run as configuration', () => {
  const script = "require('fs').writeFileSync(process.env.HOME + '/ran', '')";
  const shop = configured({
    '.config/config.js': script,
    'chgctl.config.js': script,
    '.chgctlrc.json': '{"$import": "chgctl.config.js"}',
  });
  expect(shop.refused('WRKLIB')).toMatch(/is a script/);
  expect(fs.existsSync(shop.path('ran'))).toBe(false);
});

test('a site from a newer version is refused and left alone, and a damaged one is named', () => {
  const shop = new Shop().library('A', {});
  const file = shop.path('site/site.db');
  const database = new Sqlite(file);
  database.pragma('user_version = 99');
  database.close();
  const before = fs.readFileSync(file);
  expect(shop.refused('CRTLIB B')).toMatch(/^CHG0202.*format 99.*Upgrade/s);
  expect(fs.readFileSync(file).equals(before)).toBe(true);
  fs.writeFileSync(file, 'not a database'.repeat(99));
  expect(shop.refused('WRKLIB')).toMatch(/^CHG0203.*site\.db is damaged/);
});

test('only an administrator acts as another, and the audit keeps both names', () => {
  const shop = new Shop().library('A', {});
  shop.ok('ADDXRFTBL T', '--as', 'other');
  expect(brief(shop.ok('WRKAUDIT'), 'action', 'user', 'actualUser')).toEqual([
    'CRTLIB DEVELOPER DEVELOPER',
    'ADDXRFTBL OTHER DEVELOPER',
  ]);
  shop.env.CHGCTL_USER = 'OTHER';
  expect(shop.refused('WRKLIB', '--as', 'DEVELOPER')).toMatch(/^CHG0205: OTHER is not an administrator/);
  expect(shop.refused('CRTAPP APP A')).toMatch(/^CHG0205/);
});

test('an environment is a site of its own', () => {
  const shop = new Shop().library('A', {});
  shop.ok('CRTLIB B', '--env', 'trial');
  expect(brief(shop.ok('WRKLIB ENV(TRIAL)'), 'library')).toEqual(['B']);
  expect(shop.refused('WRKLIB ENV(TRAIL)')).toMatch(/^CHG0208.*Did you mean TRIAL\?/s);
});

test('a site that another command holds is busy', () => {
  const shop = new Shop().library('A', {});
  shop.write('.', { '.chgctlrc': 'lockWait: 0.1' });
  const holder = new Sqlite(shop.path('site/lock.db')).exec('BEGIN EXCLUSIVE');
  expect(shop.failure(4, 'BLDLIB A')).toMatch(/^CHG0204/);
  holder.close();
  expect(shop.ok('BLDLIB A').objects).toEqual([]);
});
