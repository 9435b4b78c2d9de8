import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { edited, partFile, partRows, parts, rpg } from './support/source';

const withBin = { 'dds/PART.pf': partFile('BIN 3A') };

test('a backout restores every byte and keeps rows written since, and a backin undoes it', () => {
  const shop = new Shop().application(parts);
  const { form } = shop.promote({ ...withBin, 'NEW.rpgle': rpg() });
  const promoted = shop.tree('PROD');
  shop.sql(partRows);
  shop.ok(`BCKOUTFORM ${form}`, '--dry-run');
  expect(shop.tree('PROD')).toEqual(promoted);
  expect(shop.ok(`BCKOUTFORM ${form}`).status).toBe('BACKOUT');
  expect([shop.tree('PROD'), shop.sql('SELECT * FROM PARTL1')[0]]).toEqual([parts, ['B2', 'Bolt', '1234567.89']]);
  expect(shop.script('BLDLIB PROD', 'VFYLIB PROD')).toMatchObject([{ objects: [], removed: [] }, []]);
  expect(shop.refused(`BCKOUTFORM ${form}`)).toMatch(/is backed out/);
  expect(shop.ok(`BCKINFORM ${form}`).status).toBe('RAN-OK');
  expect([shop.tree('PROD'), shop.sql('SELECT * FROM PARTL1')[0]]).toEqual([
    promoted,
    ['B2', 'Bolt', '1234567.89', ''],
  ]);
});

test('a backout that would drop data, overwrite an edit, or undo a commit is refused', () => {
  const shop = new Shop().application(parts);
  shop.promote(withBin);
  shop.sql("INSERT INTO PART (PARTNO, BIN) VALUES ('A', 'X')");
  expect(shop.refused('BCKOUTFORM 2')).toMatch(/^CHG0501: Field BIN/);
  shop.write('PROD', { 'dds/PART.pf': partFile('BIN 4A') });
  expect(shop.refused('BCKOUTFORM 2 *YES')).toMatch(/^CHG0406/);
  shop.write('PROD', withBin);
  expect(shop.ok('CMTFORM 2').status).toBe('COMMITTED');
  expect(shop.refused('BCKOUTFORM 2 *YES')).toMatch(/is committed/);
});

test('forms come out in reverse and go back in order, and an unrelated one is no bar', () => {
  const shop = new Shop().application(parts);
  const forms = [
    withBin,
    edited('rpg/LIST.pgm.rpgle', 'one'),
    edited('rpg/LIST.pgm.rpgle', 'two'),
    { 'x.txt': 'x' },
  ].map((files) => shop.promote(files).form);
  const [file, one, two] = forms;
  const last = shop.tree('PROD');
  expect(shop.refused(`BCKOUTFORM ${one}`)).toMatch(/^CHG0408.*form 6 changed LIST/);
  expect(shop.refused(`BCKOUTFORM ${file}`)).toMatch(/^CHG0408.*form 6 built LIST/);
  expect(shop.refused('BCKOUTFORM 1')).toMatch(/^CHG0408.*form 2 took dds\/PART\.pf on to PROD/);
  shop.script(...[two, one, file].map((form) => `BCKOUTFORM ${form}`));
  expect(shop.tree('PROD')).toEqual({ ...parts, 'x.txt': 'x' });
  expect(shop.refused(`BCKINFORM ${two}`)).toMatch(/cannot be backed in/);
  shop.script(...[file, one, two].map((form) => `BCKINFORM ${form}`));
  expect([shop.tree('PROD'), shop.ok('BLDLIB PROD').objects]).toEqual([last, []]);
});

test('backed-out source is checked out from its form, to be mended', () => {
  const shop = new Shop().application(parts);
  shop.promote(withBin);
  shop.script('BCKOUTFORM 2', 'CHKOUT PART FORM(2)');
  expect(shop.tree('DEV')).toEqual(withBin);
});

test('a file that the form was the first to build keeps its rows', () => {
  const shop = new Shop().library('PROD', parts);
  shop.script("CRTLIB DEV 'DEV'", 'CRTAPP APP DEV', 'ADDAPPLVL APP 1 PROD *PRD');
  shop.change(withBin);
  shop.script('ADDFORM', 'RUNFORM 1');
  shop.sql(partRows);
  shop.ok('BCKOUTFORM 1');
  expect([shop.tree('PROD'), shop.sql('SELECT * FROM PARTL1')[1]]).toEqual([parts, ['A1', 'Washer', '0.10']]);
  expect(brief(shop.ok('WRKOBJHST PART PROD'), 'event', 'form')).toEqual(['found ', 'form 1', 'backout 1']);
});
