import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { expectSteps, type Step } from './support/attempts';
import { brief, Shop } from './support/shop';
import { dds, edited, partFile, partRows, parts } from './support/source';

const [waits, ready] = [{ status: 'APL-PN' }, { status: 'READY' }];
const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

/** Form 2 would take A.txt from `old` to `new` in production. */
function staged(production: string, ...definitions: string[]) {
  const shop = new Shop().application({ 'A.txt': 'old\n', 'B.txt': 'other\n' }, { production });
  if (definitions.length > 0) shop.script(...definitions);
  shop.stage({ 'A.txt': 'new\n' });
  return shop;
}

test('every group needs its quorum and its required members, and a person counts in each of their groups', () => {
  const shop = staged('APPROVERS(LEAD1 LEAD2)', 'ADDAPRGRP APP 2 AUDIT (AUDITOR1 AUDITOR2 LEAD2) 2 MANAGER');
  expect(shop.refused('RUNFORM 2')).toMatch(
    /needs 1 of LEAD1, LEAD2, and MANAGER and 1 of AUDITOR1, AUDITOR2, LEAD2 to/,
  );
  expectSteps(shop, [
    ['APRFORM 2 AS(AUDITOR1)', waits],
    ['APRFORM 2 AS(AUDITOR2)', waits],
    ['APRFORM 2 AS(LEAD1)', waits],
    ['RUNFORM 2', /awaits approval/],
    ['APRFORM 2 AS(MANAGER)', ready],
    ['CPYFORMI 2', { form: 3, ...waits, approvals: [] }],
    ['APRFORM 3 AS(MANAGER)', waits],
    ['APRFORM 3 AS(MANAGER)', /MANAGER has approved form 3 already/],
    ['APRFORM 3 AS(LEAD2)', ready],
    ['RUNFORM 3', { status: 'RAN-OK' }],
  ]);
});

test('a group that could never be satisfied, or never be asked, is refused', () => {
  expectSteps(new Shop().application({}), [
    ['ADDAPRGRP APP 2 AUDIT (A A B) 3', /would need 3 approvals from 2 approvers/],
    ['ADDAPRGRP APP 2 AUDIT', /would have no approvers/],
    ['ADDAPRGRP APP 1 NIGHT A EMERGENCY(*YES)', /a test level cannot have emergency group NIGHT/],
    'ADDAPRGRP APP 2 NIGHT (A B) REQUIRED(B) EMERGENCY(*YES)',
    ['CHGAPPLVL APP 2 LVLTYPE(*QAC)', /a test level cannot have emergency group NIGHT/],
    ['ADDAPRGRP APP 2 NIGHT A', /^CHG0302/],
    ['CHGAPRGRP APP 2 NIHGT A', /^CHG0301/],
    ['CHGAPRGRP APP 2 NIGHT (A C)', { approverGroups: [{ approvers: ['A', 'C'], required: [], emergency: true }] }],
    ['RMVAPRGRP APP 2 NIGHT', { approverGroups: [] }],
  ]);
});

test('a change of approvers holds at once for open forms, and an approval that it drops does not come back', () => {
  const shop = staged('APPROVERS(A B)');
  expectSteps(shop, [
    ['APRFORM 2 AS(A)', ready],
    'ADDAPRGRP APP 2 AUDIT C',
    ['WRKFORM STATUS(APL-PN)', [{ form: 2 }]],
    'RMVAPRGRP APP 2 AUDIT',
    ['DSPFORM 2', ready],
    'CHGAPPLVL APP 2 APPROVERS(B)',
    'CHGAPPLVL APP 2 APPROVERS(A B)',
    ['DSPFORM 2', { ...waits, approvals: [] }],
    ['RUNFORM 2', /awaits approval/],
  ]);
  expect(brief(shop.ok('WRKAUDIT 2 OUTCOME(*DONE)').slice(2), 'action', 'detail')).toEqual([
    'ADDAPRGRP Form 2 is APL-PN.',
    'RMVAPRGRP Form 2 is READY.',
    'CHGAPPLVL Form 2 is APL-PN, without the approval of A.',
  ]);
});

test('nobody approves who held the lock, listed a line or moved the window, even once the lock is given up', () => {
  const shop = new Shop().application({ 'A.txt': 'old' }, { production: 'CHKOUT(*OPTIONAL) APPROVERS(A B C D E)' });
  shop.write('DEV', { 'A.txt': 'new' });
  expectSteps(shop, [
    'CHKOUT A AS(A)',
    'CHGCHKOUT A B AS(A)',
    'ADDFORM AS(B)',
    'RUNFORM 1',
    'CHKIN A AS(B)',
    'ADDFORM APP 2 A AS(C)',
    "CHGFORM 2 NOTAFTER('2999-01-01') AS(D)",
    "CHGFORM 2 TICKET('T-1') AS(E)",
    ['APRFORM 2 AS(A)', /A checked out or listed A.* of form 2, and so may not approve it/],
    ['APRFORM 2 AS(B)', /B checked out or listed/],
    ['APRFORM 2 AS(C)', /C made form 2/],
    ['APRFORM 2 AS(D)', /D edited form 2/],
    ['APRFORM 2 AS(E)', ready],
  ]);
});

test('an approval is void after any change to what would be installed, and outlasts one that installs nothing new', () => {
  const shop = new Shop().application(parts, { production: 'APPROVERS(A)' });
  shop.stage({ 'dds/PART.pf': partFile('BIN 4A'), ...edited('rpg/EDIT.pgm.rpgle') });
  const voids = (command: string): Step[] => [
    [command, { ...waits, approvals: [] }],
    ['APRFORM 2 AS(A)', ready],
  ];
  expectSteps(shop, [
    'APRFORM 2 AS(A)',
    ['ADDFORML 2 MENU METHOD(COPR)', ready],
    ["CHGFORM 2 'Another text'", ready],
    ...voids('ADDFORML 2 EDIT METHOD(CS)'),
    ...voids('RMVFORML 2 EDIT'),
    ...voids("ADDFORML 2 MENU METHOD(COPR) PRECMD(QSH CMD('true'))"),
    ...voids('ADDFORML 2 PART FLDMAP(BIN=NAME)'),
    ...voids('ADDFORML 2 PART FLDMAP(*NONE)'),
    ...voids("CHGFORM 2 NOTAFTER('2999-01-01')"),
    ...voids('ADDFORML 2 PART ROWS(*REPLACE)'),
    "RUNSQL 'INSERT INTO PART (PARTNO) VALUES (''Z9'')' TEST",
    ['RUNFORM 2', /^CHG0405.*dds\/PART\.pf changed since/],
    ['DSPFORM 2', { ...waits, approvals: [] }],
  ]);
  expect(shop.tree('PROD')).toEqual(parts);
});

test('with DIGEST, an approver approves just the diff that they read', () => {
  const shop = staged('APPROVERS(A)');
  const { digest, lines } = shop.ok('CMPFORM 2');
  expect(lines).toMatchObject([{ path: 'A.txt', before: sha256('old\n'), after: sha256('new\n') }]);
  expect(shop.run(['cmpform', '2']).stdout.split('\n')).toEqual([
    'Form 2, to PROD: APL-PN',
    '',
    'A *STMF: replace, CS',
    ...['--- a/A.txt', '+++ b/A.txt', '@@ -1,1 +1,1 @@', '-old', '+new'],
    '',
    `To approve just this: chgctl aprform 2 --digest ${digest.slice(0, 32)}`,
    '',
  ]);
  shop.write('TEST', { 'A.txt': 'slipped in\n' });
  expectSteps(shop, [
    [`APRFORM 2 DIGEST('${digest}') AS(A)`, /^CHG0405: Form 2 is no longer what digest \w+ stood for/],
    [`APRFORM 2 DIGEST('${digest.slice(0, 31)}') AS(A)`, /^CHG0103/],
    [`APRFORM 2 DIGEST('${'x'.repeat(32)}') AS(A)`, /^CHG0103/],
    ['CMPFORM 2', { lines: [{ diff: expect.stringContaining('+slipped in') }] }],
  ]);
  shop.write('TEST', { 'A.txt': 'new\n' });
  expectSteps(shop, [
    [
      `APRFORM 2 DIGEST('${digest.slice(0, 32).toUpperCase()}') AS(A)`,
      { ...ready, approvals: [{ user: 'A', digest }] },
    ],
    'RUNFORM 2',
    ['CMPFORM 2', { digest, lines }],
    ['WRKAUDIT 2 ACTION(APRFORM) OUTCOME(*DONE)', [{ user: 'A', actualUser: 'DEVELOPER', digest }]],
  ]);
});

test('an approval of source that has changed since it was listed says so', () => {
  const shop = staged('APPROVERS(A)');
  shop.write('TEST', { 'A.txt': 'slipped in\n' });
  expect(shop.run(['APRFORM 2 AS(A)']).stderr).toMatch(/A\.txt has changed since it was listed on the form/);
});

test('one denial ends a form, even after an approval that has gone stale, and its maker is told once', () => {
  const shop = staged('APPROVERS(A)', 'ADDAPRGRP APP 2 WATCH WATCHER 0');
  expectSteps(shop, [
    ['DNYFORM 2 AS(OUTSIDER)', /OUTSIDER is not an approver of level 2/],
    ['APRFORM 2 AS(A)', ready],
    ['DNYFORM 2 AS(WATCHER)', /is ready to run/],
  ]);
  shop.write('TEST', { 'A.txt': 'slipped in\n' });
  expectSteps(shop, [
    ["DNYFORM 2 'Not that' AS(WATCHER)", { status: 'DENIED' }],
    ['RUNFORM 2', /was denied/],
  ]);
  expect([1, 2].map(() => shop.run(['wrkform']).stderr)).toEqual([
    'Message from WATCHER: Form 2 is denied. Not that\n',
    '',
  ]);
});

const emergency: Step[] = ["CHKOUT B EMERGENCY(*YES) REASON('Down')", ['ADDFORM EMERGENCY(*YES)', { form: 3 }]];

test('an emergency goes to the emergency groups alone, and an ordinary approver reviews it afterwards', () => {
  expectSteps(staged('APPROVERS(DEVELOPER A)', 'ADDAPRGRP APP 2 NIGHT ONCALL EMERGENCY(*YES)'), [
    ...emergency,
    ['APRFORM 2 AS(ONCALL)', /ONCALL is not an approver of level 2/],
    ['APRFORM 3 AS(A)', /A is not an approver of emergencies at level 2/],
    ['APRFORM 3 AS(ONCALL)', ready],
    ['RVWFORM 3 AS(A)', /cannot be reviewed yet/],
    'RUNFORM 3',
    ['RVWFORM 1 AS(A)', /is no emergency/],
    ['RVWFORM 3 AS(ONCALL)', /ONCALL is not an approver of level 2/],
    ['RVWFORM 3', /DEVELOPER made form 3, and so may not review it/],
    ["RVWFORM 3 'Sound' AS(A)", { reviewedBy: 'A' }],
    ['RVWFORM 3 AS(A)', /has been reviewed by A already/],
    ['WRKAUDIT 3 ACTION(RVWFORM) OUTCOME(*DONE)', [{ user: 'A', detail: 'Sound' }]],
  ]);
});

test('without emergency groups an emergency gets no short cut, and without approvers an administrator reviews it', () => {
  expectSteps(staged('APPROVERS(A)'), [
    ...emergency,
    ['RUNFORM 3', /awaits approval/],
    'CHGAPPLVL APP 2 APPROVERS(*NONE)',
    'RUNFORM 3',
    ['RVWFORM 3 AS(MANAGER)', /MANAGER is not an administrator/],
    'ADDSITEADM MANAGER',
    ['RVWFORM 3 AS(MANAGER)', { reviewedBy: 'MANAGER' }],
  ]);
});

test('the diff holds all that a form does, before it runs and after, and turned about for a backout', () => {
  const renamed = dds('+UNIQUE', 'R PARTR', 'PARTNO 5A', 'NAME 20A', 'COST 9P2', 'K PARTNO');
  const [list, moved] = ['rpg/LIST.pgm.rpgle', 'new/LIST.pgm.rpgle'] as const;
  const shop = new Shop().application({ ...parts, 'GONE.txt': 'gone\n', 'JOB.sh': 'true\n', 'LOGO.png': '\0\0\x01' });
  shop.sql(partRows);
  shop.change({ 'dds/PART.pf': renamed, 'GONE.txt': null, 'NEW.txt': 'new\n', 'JOB.sh': 'true\n' });
  shop.change({ 'LOGO.png': '\0\0\x02', [list]: parts[list] });
  shop.write('DEV', { [list]: null, [moved]: `${parts[list]}// moved\n` });
  fs.chmodSync(shop.path('DEV/JOB.sh'), 0o700);
  const mode = (fs.statSync(shop.path('PROD/JOB.sh')).mode & 0o777).toString(8);
  const [before, , after, backout] = shop
    .script(
      'ADDFORM',
      'RUNFORM 1',
      "RUNSQL 'INSERT INTO PART (PARTNO, NAME) VALUES (''Z9'', ''Nut'')' TEST",
      'CPYFORMI 1',
      "ADDFORML 2 PART FLDMAP(COST=PRICE) ROWS(*REPLACE) POSTCMD(QSH CMD('true'))",
      ...['CMPFORM 2', 'RUNFORM 2 *YES', 'CMPFORM 2', 'CMPFORM 2 *YES'],
    )
    .slice(-4);
  const byObject = ({ lines }) => Object.fromEntries(lines.map((line) => [line.object, line]));
  expect(byObject(before)).toMatchObject({
    PART: {
      diff: expect.stringMatching(/^-.*PRICE.*\n\+.*COST/m),
      rowsDiff: expect.stringMatching(/^-\["A1".*\n-\["B2".*\n(.*\n)*\+\["Z9","Nut"/m),
      fieldMap: { COST: 'PRICE' },
      postCommand: "QSH CMD('true')",
    },
    GONE: { action: 'delete', after: null, diff: expect.stringMatching(/\+\+\+ \/dev\/null\n.*\n-gone\n$/) },
    NEW: { action: 'add', before: null, diff: expect.stringMatching(/^--- \/dev\/null\n.*\n.*\n\+new\n$/) },
    JOB: { diff: '', note: `The source is unchanged. Its mode goes from ${mode} to 700.` },
    LOGO: { diff: '', note: expect.stringMatching(/^Its bytes differ/) },
    LIST: { diff: expect.stringMatching(/;\n\+\/\/ moved\n$/), note: `It moves from ${list} to ${moved}.` },
    EDIT: { method: 'COPR', diff: '', note: '' },
  });
  expect([after.digest, byObject(after)]).toEqual([before.digest, byObject(before)]);
  expect(byObject(backout)).toMatchObject({
    PART: { diff: expect.stringMatching(/^-.*COST.*\n\+.*PRICE/m), fieldMap: { PRICE: 'COST' }, postCommand: null },
    GONE: { action: 'add', before: null, after: sha256('gone\n') },
    NEW: { action: 'delete', before: sha256('new\n'), after: null },
    LIST: { diff: expect.stringMatching(/;\n-\/\/ moved\n$/), note: `It moves from ${moved} to ${list}.` },
  });
});

test('an approver can take their own approval back until the form has run', () => {
  const shop = staged('APPROVERS(LEAD1 LEAD2)');
  shop.ok('APRFORM 2 AS(LEAD1)');
  expect(shop.refused('DNYFORM 2 AS(LEAD1)')).toMatch(/aprform 2 --withdraw/);
  expectSteps(shop, [
    ['APRFORM 2 WITHDRAW(*YES) AS(LEAD2)', /LEAD2 has not approved/],
    ["APRFORM 2 'Wrong rate' WITHDRAW(*YES) AS(LEAD1)", { ...waits, approvals: [] }],
    ['RUNFORM 2', /awaits approval/],
    ['DSPMSG', [{ sender: 'LEAD1', text: 'An approval of form 2 is withdrawn. Wrong rate' }]],
    'APRFORM 2 AS(LEAD2)',
    'RUNFORM 2',
    ['APRFORM 2 WITHDRAW(*YES) AS(LEAD2)', /has run/],
    ['PRTEVDRPT 2', { trustworthy: true, forms: [{ approvals: [{ user: 'LEAD2' }] }] }],
  ]);
});
