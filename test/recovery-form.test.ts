import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';
import { dds, edited, partFile, partRows, parts, rpg } from './support/source';
import {
  application,
  change,
  edit,
  gives,
  holds,
  lists,
  promote,
  refused,
  rows,
  sql,
  story,
  throughTest,
} from './support/story';

const LIST = 'rpg/LIST.pgm.rpgle';
const mixed = { 'dds/PART.pf': partFile('BIN 3A'), 'NEW.rpgle': rpg(), 'cl/MENU.clle': null };
const withoutMenu = Object.fromEntries(Object.entries(parts).filter(([name]) => name !== 'cl/MENU.clle'));
const installed = { ...withoutMenu, 'dds/PART.pf': partFile('BIN 3A'), 'NEW.rpgle': rpg() };
const stock = [
  ['A1', 'Washer', '0.10'],
  ['B2', 'Bolt', '1234567.89'],
];

test('a backout is shown member by member, names a later form, and ends with a commit', () => {
  const shop = new Shop();
  story(shop, application(parts), promote(mixed));
  expect(
    shop
      .run(['bckoutform', '2', '--dry-run'])
      .stdout.split('\n')
      .map((line) => line.replace(/ +/g, ' ')),
  ).toEqual([
    'Form 2, in PROD:',
    'OBJECT TYPE MEMBER WOULD',
    'PART *FILE dds/PART.pf go back to version 1',
    'NEW *PGM NEW.rpgle be removed',
    'MENU *PGM cl/MENU.clle go back to version 1',
    'Their dependents would be built to match: PARTL1 *FILE, EDIT *PGM, LIST *PGM.',
    'This is a dry run. Nothing was changed. For the lines: chgctl cmpform 2 --backout',
    '',
  ]);
  story(
    shop,
    [holds('PROD', installed), promote(edited(LIST))],
    refused(
      'BCKOUTFORM 2 DRYRUN(*YES)',
      /^CHG0408: Form 2 cannot be backed out, since form 4 built LIST \*PGM after it/,
    ),
    ['CMTFORM 4', refused('CMTFORM 4', /^CHG0403/)],
  );
  expect(shop.refused('BCKOUTFORM 4')).toMatch(/^CHG0403: Form 4 is committed.*chgctl addrcyform 4$/s);
  expect(shop.refused('BCKOUTFORM 2')).toMatch(/That form is committed.*chgctl addrcyform 2$/);
  expect(shop.refused('BCKOUTFORM 3')).toMatch(/That form is committed.*chgctl addrcyform 4$/);
});

test('a recovery form undoes a committed add, change and delete, once someone else has approved it', () => {
  const shop = new Shop();
  story(
    shop,
    [
      application(parts, { production: 'APPROVERS(APPROVER OPERATOR)' }),
      sql('PROD', partRows),
      change(mixed),
      throughTest(),
    ],
    refused('ADDRCYFORM 1', /^CHG0403.*only for production/),
    refused('ADDRCYFORM 2', /^CHG0403.*awaits approval/),
    ['APRFORM 2 AS(APPROVER)', 'RUNFORM 2', 'CMTFORM 2'],
  );
  const form = shop.ok("ADDRCYFORM 2 REASON('Wrong totals') AS(OPERATOR)");
  expect(form).toMatchObject({ form: 3, recovers: 2, status: 'APL-PN', warnings: [] });
  expect(brief(form.lines, 'object', 'action', 'method').sort()).toEqual([
    'EDIT replace COPR',
    'LIST replace COPR',
    'MENU add CSCO',
    'NEW delete CSCO',
    'PART replace CSCO',
    'PARTL1 replace COPR',
  ]);
  story(
    shop,
    refused('RUNFORM 3', /^CHG0403.*awaits approval/),
    refused('APRFORM 3 AS(OPERATOR)', /^CHG0205/),
    refused('ADDFORML 3 EDIT AS(OPERATOR)', /^CHG0403.*from the archive alone/),
    [
      'APRFORM 3 AS(APPROVER)',
      edit('PROD', { 'NEW.rpgle': rpg('// night') }),
      refused('RUNFORM 3', /^CHG0406/),
      'RSTDRIFT PROD NEW',
    ],
    [
      sql('PROD', "UPDATE PART SET BIN = 'X' WHERE PARTNO = 'B2'"),
      refused('RUNFORM 3', /^CHG0501.*Field BIN.*1 row, such as PARTNO=B2/),
    ],
    [
      'RUNFORM 3 *YES',
      holds('PROD', parts),
      rows('PROD', 'PART', ...stock),
      'VFYLIB PROD',
      gives('BLDLIB PROD', { objects: [], removed: [] }),
    ],
    lists('WRKFORM', 'form status', '1 RAN-OK', '2 COMMITTED', '3 RAN-OK'),
    ['BCKOUTFORM 3', holds('PROD', installed)],
  );
});

test('a recovery says which later work it undoes, and takes away nothing that is used', () => {
  story(
    new Shop(),
    [application(parts), promote({ ...edited(LIST, 'one'), 'NEW.rpgle': rpg() })],
    [promote({ ...edited(LIST, 'two'), 'cl/MENU.clle': 'CALL NEW\n' }), change(edited(LIST, 'three'))],
    gives('ADDRCYFORM 2', {
      warnings: ['LIST *PGM has been changed by form 4 since form 2 ran, and this form undoes that too.'],
    }),
    refused('RUNFORM 5', /NEW \*PGM cannot be deleted, since it is still used by MENU/),
    ['RMVFORML 5 NEW', 'RUNFORM 5', holds('PROD', { ...parts, 'cl/MENU.clle': 'CALL NEW\n', 'NEW.rpgle': rpg() })],
    lists('DSPMSG AS(AUTHOR)', 'text', expect.stringMatching(/^Form 5 changed LIST/)),
    ['ADDFORM AS(AUTHOR)', refused('RUNFORM 6', /^CHG0409/)],
  );
});

test('a backin does not delete what a later form has come to call', () => {
  story(
    new Shop(),
    [application(parts), promote({ 'cl/MENU.clle': null }), 'BCKOUTFORM 2', promote({ 'START.clle': 'CALL MENU\n' })],
    refused('BCKINFORM 2', /^CHG0408: Form 2 cannot be backed in, since form 4 built START/),
    ['BCKOUTFORM 4', 'BCKINFORM 2', holds('PROD', withoutMenu)],
  );
});

test('a moved member goes back to its old path', () => {
  story(
    new Shop(),
    [
      application(parts),
      'CHKOUT LIST AS(AUTHOR)',
      edit('DEV', { [LIST]: null, 'new/LIST.pgm.rpgle': rpg() }),
      throughTest(),
      'RUNFORM 2',
    ],
    [gives('ADDRCYFORM 2', { warnings: [] }), 'RUNFORM 3', holds('PROD', parts), 'VFYLIB PROD'],
  );
});

test('a deleted file gets its rows back, by whichever way it returns', () => {
  const back = rows('PROD', 'LOG', ['one'], ['two']);
  story(
    new Shop(),
    [application({ 'LOG.pf': dds('R LOGR', 'NOTE 9A') }), sql('PROD', "INSERT INTO LOG VALUES ('one'), ('two')")],
    [change({ 'LOG.pf': null }), throughTest(), refused('RUNFORM 2', /^CHG0501.*holds 2 rows/), 'RUNFORM 2 *YES'],
    ['ADDRCYFORM 2', 'RUNFORM 3', back],
    ['BCKOUTFORM 3 *YES', 'BCKINFORM 3', back],
    ['BCKOUTFORM 3 *YES', 'ADDRCYFORM 2', 'RUNFORM 4', back],
    ['BCKOUTFORM 4 *YES', 'BCKOUTFORM 2', back],
  );
});

test('a recovery maps back what later forms have renamed too, and its map can be mended', () => {
  const file = (...fields: string[]) => ({ 'LOG.pf': dds('R LOGR', ...fields) });
  story(
    new Shop(),
    [application(file('NOTE 9A', 'WHO 3A')), sql('PROD', "INSERT INTO LOG VALUES ('one', 'A')")],
    promote(file('TEXT 9A', 'WHO 3A', 'SPARE 1A'), 'FLDMAP(TEXT=NOTE)'),
    promote(file('BODY 9A', 'OWNER 3A', 'FLAG 1A'), 'FLDMAP(BODY=TEXT OWNER=WHO FLAG=SPARE)'),
    gives('ADDRCYFORM 2', { lines: [{ fieldMap: { NOTE: 'BODY', WHO: 'OWNER' } }] }),
    ['ADDFORML 5 LOG FLDMAP(*NONE)', refused('RUNFORM 5', /^CHG0501.*Field BODY/)],
    ['ADDFORML 5 LOG FLDMAP(NOTE=BODY WHO=OWNER)', 'RUNFORM 5', rows('PROD', 'LOG', ['one', 'A'])],
    ['BCKOUTFORM 5', 'ADDRCYFORM 2', 'RUNFORM 6', lists(sql('PROD', 'SELECT * FROM LOG'), 'NOTE WHO', 'one A')],
  );
});
