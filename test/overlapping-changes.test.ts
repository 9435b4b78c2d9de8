import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { edited, parts, rpg } from './support/source';

const LIST = 'rpg/LIST.pgm.rpgle';

test('a form may carry a mended member on, and warns if it splits a later change', () => {
  const shop = new Shop().application(parts);
  shop.stage(edited(LIST, 'one'));
  shop.stage(edited(LIST, 'two'));
  expect(shop.ok('CPYFORMI 1').warnings).toEqual([]);
  shop.stage({ ...edited(LIST, 'three'), ...edited('rpg/LIMITS.rpgleinc') });
  expect(shop.ok('CHKFORM 2').warnings).toEqual([
    'This takes only part of what form 6 put in TEST, and leaves LIMITS *SRC there.',
  ]);
});

test("a waiting form does not install another developer's work", () => {
  const shop = new Shop().application(parts);
  shop.stage(edited(LIST));
  shop.script('CHKIN LIST', 'CHKOUT LIST AS(OTHER)', 'ADDFORM AS(OTHER)', 'RUNFORM 3');
  expect(shop.refused('RUNFORM 2')).toMatch(/^CHG0401.*checked out by OTHER/);
  expect(shop.refused('CPYFORMI 1')).toMatch(/^CHG0401/);
});

test('neither a deletion nor a file put there by hand skips a level', () => {
  const shop = new Shop().application(parts);
  shop.script('CHKOUT MENU ACTION(*DELETE)', 'CHKOUT LIST');
  shop.write('TEST', edited(LIST));
  for (const name of ['MENU', 'LIST'])
    expect(shop.refused(`ADDFORM APP 2 ${name}`)).toMatch(/Promote it to level 1 first/);
  shop.script('ADDFORM OBJ(MENU)', 'CHKOUT MENU');
  expect(shop.refused('RUNFORM 1')).toMatch(/listed to delete, but is now checked out to replace/);
});

test("a deletion leaves a developer's edited copy alone", () => {
  const shop = new Shop().application(parts);
  shop.change({ 'cl/MENU.clle': 'CALL EDIT\n' });
  shop.promote({ 'cl/MENU.clle': null });
  expect([shop.tree('DEV'), 'cl/MENU.clle' in shop.tree('PROD')]).toEqual([{ 'cl/MENU.clle': 'CALL EDIT\n' }, false]);
});

test('a form cannot run over what production got under its lock, until that is merged', () => {
  const shop = new Shop().application(parts);
  shop.change(edited(LIST));
  shop.write('PROD', edited(LIST, 'night fix'));
  expect(shop.run(['acpdrift', 'PROD', 'LIST']).stderr).toMatch(/checked out to DEVELOPER, who must merge/);
  shop.ok('ADDFORM');
  expect(shop.refused('RUNFORM 1')).toMatch(/^CHG0409.*LIST \*PGM has changed in PROD since it was checked out/);
  expect(shop.script('MRGOBJ LIST KEEP(*PRODUCTION)', 'RUNFORM 1')[1].status).toBe('RAN-OK');
});

test('a copy member that was edited outside chgctl is not compiled in unseen', () => {
  const shop = new Shop().application(parts);
  shop.write('PROD', edited('rpg/LIMITS.rpgleinc'));
  expect(shop.promote(edited('rpg/EDIT.pgm.rpgle')).lines[0].messages).toEqual([
    'rpg/LIMITS.rpgleinc in library PROD was changed outside chgctl.',
  ]);
});

test('a backout does not take away what a later form calls', () => {
  const shop = new Shop().application(parts);
  shop.promote({ 'NEW.rpgle': rpg() });
  shop.promote({ 'cl/MENU.clle': 'CALL NEW\n' });
  expect(shop.refused('BCKOUTFORM 2')).toMatch(/^CHG0408.*form 4 built MENU/);
});

test('after a backout in test, the work can be had from the form, and a backin locks it again', () => {
  const shop = new Shop().application(parts);
  shop.stage(edited(LIST));
  shop.script('BCKOUTFORM 1', 'CHKOUT LIST', 'CHKOUT LIST FORM(1)');
  expect(shop.tree('DEV')).toEqual(edited(LIST));
  shop.write('DEV', edited(LIST, 'more'));
  expect(shop.refused('CHKOUT LIST FORM(1)')).toMatch(/holds edits/);
  shop.script('CHKIN LIST', 'BCKINFORM 1');
  expect(brief(shop.ok('WRKCHKOUT'), 'object', 'user', 'level')).toEqual(['LIST DEVELOPER 1']);
});

test('no application promotes out of a level of another', () => {
  const shop = new Shop().application(parts);
  shop.script('CRTLIB ONE', 'CRTLIB TWO', 'CRTAPP OTHER ONE', 'ADDAPPLVL OTHER 1 PROD');
  for (const command of ['CRTAPP ONWARD PROD', 'CRTAPP ONWARD TEST', 'ADDAPPLVL OTHER 2 TWO'])
    expect(shop.refused(command)).toMatch(/^CHG0305.*cannot promote out of it/);
});
