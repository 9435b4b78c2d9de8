import fs from 'node:fs';
import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { partRows, parts } from './support/source';

const script = (word: string) => ({ 'HI.sh': `#!/bin/sh\necho ${word}\n` });

/** HI is changed and built in DEV. Every build adds a line to the file `builds`. */
function changed() {
  const shop = new Shop();
  shop.ok('ADDOBJCDE SH SH *PGM', '--crtcmd', `QSH CMD('echo &LIB >> $HOME/builds; cp &SOURCE &OUTPUT')`);
  shop.application(script('old'), { test: 'DLTFROM(*NO)' }).change(script('new'));
  shop.ok('BLDLIB DEV');
  return shop;
}

test.each([
  { method: 'CSCO', built: 'compiled', source: true, runs: 'new', compiledAgain: true, inDevelopment: 'compiled' },
  { method: 'CSMO', built: 'compiled', source: true, runs: 'new', compiledAgain: false, inDevelopment: null },
  { method: 'CSCD', built: 'compiled', source: true, runs: 'new', compiledAgain: false, inDevelopment: 'compiled' },
  { method: 'CS', built: 'copied', source: true, runs: 'old', compiledAgain: false, inDevelopment: 'compiled' },
  { method: 'COPR', built: 'compiled', source: false, runs: 'old', compiledAgain: true, inDevelopment: 'compiled' },
  { method: 'MO', built: 'compiled', source: false, runs: 'new', compiledAgain: false, inDevelopment: null },
  { method: 'CD', built: 'compiled', source: false, runs: 'new', compiledAgain: false, inDevelopment: 'compiled' },
  { method: '*NULL', built: null, source: false, runs: 'old', compiledAgain: false, inDevelopment: 'compiled' },
])('method $method', ({ method, ...expected }) => {
  const shop = changed();
  const [, { lines }, { output }, [{ built: inDevelopment }]] = shop.script(
    `ADDFORM METHOD(${method})`,
    'RUNFORM 1',
    'CALL TEST/HI',
    'WRKOBJ DEV',
  );
  const compiledAgain = fs.readFileSync(shop.path('builds'), 'utf8').includes('TEST');
  expect({
    built: lines[0].built,
    source: 'HI.sh' in shop.tree('TEST'),
    runs: output.trim(),
    compiledAgain,
    inDevelopment,
  }).toEqual(expected);
  expect(shop.script('BCKOUTFORM 1', 'CALL TEST/HI', 'WRKOBJ TEST').slice(1)).toMatchObject([{ output: 'old\n' }, []]);
});

test('an object is not moved if it was built from other source, or not at all', () => {
  const shop = changed();
  shop.write('DEV', { ...script('newer'), 'BYE.sh': '' });
  shop.script('CHKOUT BYE', 'ADDFORM METHOD(CSMO)');
  expect(shop.refused('RUNFORM 1')).toMatch(
    /HI \*PGM: The object in DEV was not built from.*BYE \*PGM is not built in DEV/s,
  );
});

test('an object that came without source goes on to production, and BLDLIB leaves it', () => {
  const shop = changed();
  shop.script('ADDFORM METHOD(MO)', 'RUNFORM 1', 'CPYFORMI 1', 'RUNFORM 2', 'BLDLIB PROD');
  expect([shop.ok('CALL PROD/HI').output, shop.tree('PROD')]).toEqual(['new\n', script('old')]);
  expect(brief(shop.ok('WRKCHKOUT'), 'object')).toEqual(['HI']);
});

test("a line's commands run before and after the install, with its variables", () => {
  const shop = new Shop().application(parts);
  shop.sql(partRows);
  const note = (word: string) => `QSH CMD('echo ${word} &FORM &OBJ &LIB $(ls &DIR) >> log')`;
  shop.script(
    'CHKOUT MENU',
    `ADDFORM PRECMD(${note('before')}) POSTCMD(${note('after')})`,
    `ADDFORML 1 PART METHOD(*NULL) PRECMD(RUNSQL 'DELETE FROM PART WHERE PRICE < 1' PROD)`,
  );
  expect(shop.ok('RUNFORM 1')).toMatchObject({ status: 'RAN-OK', warnings: [] });
  expect(fs.readFileSync(shop.path('log'), 'utf8')).toBe('before 1 MENU TEST\nafter 1 MENU TEST cl\n');
  expect(shop.sql('SELECT PARTNO FROM PART')).toEqual([['B2']]);
});

test('a PRECMD that fails stops the form, and a POSTCMD that fails is a warning', () => {
  const shop = new Shop().application(parts);
  shop.script('CHKOUT MENU', "ADDFORM PRECMD(QSH 'exit 7')");
  expect(shop.refused('RUNFORM 1')).toMatch(
    /^CHG0506: The PRECMD of MENU \*PGM: The shell command ended with status 7/,
  );
  expect(shop.tree('TEST')).toEqual({});
  shop.ok("ADDFORML 1 MENU PRECMD(*NONE) POSTCMD(QSH 'exit 7')");
  expect(shop.ok('RUNFORM 1')).toMatchObject({
    status: 'RAN-WRN',
    warnings: [expect.stringMatching(/POSTCMD of MENU.*status 7/)],
  });
  expect(brief(shop.ok('WRKAUDIT 1'), 'action')).toEqual(['ADDFORM', 'RUNFORM', 'ADDFORML', 'RUNFORM', 'POSTCMD']);
});

test('an edit of a line keeps what it does not name, and a stored command is checked when it is stored', () => {
  const shop = changed();
  shop.ok('ADDFORM METHOD(CSMO) POSTCMD(WRKLIB)');
  expect(shop.ok('ADDFORML 1 HI PRECMD(WRKFORM)').lines).toMatchObject([
    { method: 'CSMO', preCommand: 'WRKFORM', postCommand: 'WRKLIB' },
  ]);
  expect(shop.failure(2, 'ADDFORML 1 HI', '--postcmd', 'make all')).toMatch(
    /^CHG0101: POSTCMD: There is no command MAKE.*QSH CMD/s,
  );
});
