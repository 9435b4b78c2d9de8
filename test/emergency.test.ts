import { expect, test } from 'vitest';
import { Shop } from './support/shop';
import {
  application,
  change,
  edit,
  emergency,
  finds,
  gives,
  holds,
  lists,
  promote,
  refused,
  story,
  throughTest,
} from './support/story';

const pay = (rate = 'rate = 1;', limit = 'limit = 10;') => ({
  'PAY.pgm.rpgle': `**free\n${rate}\npay();\n${limit}\n*inlr = *on;\n`,
});
const [original, work, fix, both] = [
  pay(),
  pay('rate = 2;'),
  pay(undefined, 'limit = 99;'),
  pay('rate = 2;', 'limit = 99;'),
];
const clash = pay('rate = 3;', 'limit = 99;');
const marked = pay(
  '<<<<<<< YOUR CHANGE\nrate = 2;\n||||||| AS CHECKED OUT\nrate = 1;\n=======\nrate = 3;\n>>>>>>> PRODUCTION',
  'limit = 99;',
);
const unmerged = (command: string) =>
  refused(command, /^CHG0409.*PAY \*PGM has changed in PROD since it was checked out/);
const merges = (outcome: string, settings = '') => lists(`MRGOBJ PAY AS(AUTHOR) ${settings}`, 'outcome', outcome);
const runLast = 'RUNFORM *LAST AS(AUTHOR)';

test('an emergency goes past a standing lock, whose holder is told and must merge it', () => {
  const shop = new Shop();
  story(
    shop,
    application(original),
    change(work),
    refused('CHKOUT PAY AS(ONCALL)', /^CHG0401.*by AUTHOR/),
    refused('CHKOUT PAY EMERGENCY(*YES) AS(ONCALL)', /^CHG0104.*needs REASON/),
    "CHKOUT PAY EMERGENCY(*YES) REASON('It fails') AS(ONCALL)",
    holds('EMG', original),
    lists('WRKCHKOUT', 'user emergency', 'AUTHOR false', 'ONCALL true'),
    refused("CHKOUT PAY EMERGENCY(*YES) REASON('Me too') AS(OPERATOR)", /^CHG0401.*for an emergency by ONCALL/),
    edit('EMG', fix),
    gives('ADDFORM EMERGENCY(*YES) AS(ONCALL)', { library: 'PROD', emergency: true, reason: 'It fails' }),
    'RUNFORM 1 AS(ONCALL)',
    [holds('PROD', fix), holds('DEV', work), holds('EMG', {})],
    lists('WRKAUDIT OUTCOME(*OVERRIDE)', 'user detail', 'ONCALL APP, emergency: PAY *PGM to replace. It fails'),
    'ADDFORM AS(AUTHOR)',
    unmerged('RUNFORM 2'),
    merges('merged', 'DRYRUN(*YES)'),
    holds('DEV', work),
  );
  expect(shop.ok('DSPMSG AS(AUTHOR)').map(({ sender, text }) => `${sender}: ${text}`)).toEqual([
    'ONCALL: PAY *PGM is checked out for an emergency beside your lock: It fails. Once the fix is in production, merge it: chgctl mrgobj PAY APP',
    'ONCALL: Form 1 changed PAY *PGM in production while you have it checked out. Merge that before you promote: chgctl mrgobj PAY APP',
  ]);
  expect(shop.ok('MRGOBJ PAY AS(AUTHOR)')).toMatchObject([{ library: 'DEV', outcome: 'merged', conflicts: [] }]);
  story(
    shop,
    merges('current'),
    lists('WRKOBJHST PAY DEV', 'event', 'found', 'merged'),
    ['RUNFORM 2', 'CPYFORMI 2', 'RUNFORM 3'],
    holds('PROD', both),
    lists('WRKCHKOUT', 'user'),
  );
});

test('work that is in test and approved comes back to be merged, and is approved again', () => {
  const shop = new Shop();
  story(
    shop,
    application(original, { production: 'APPROVERS(APPROVER)' }),
    'ADDAPRGRP APP 2 NIGHT DUTY EMERGENCY(*YES)',
    [change(work), throughTest(), 'APRFORM 2 AS(APPROVER)'],
    [
      "CHKOUT PAY EMERGENCY(*YES) REASON('It fails') AS(ONCALL)",
      edit('EMG', fix),
      'ADDFORM EMERGENCY(*YES) AS(ONCALL)',
    ],
    refused('RUNFORM 3', /^CHG0403.*awaits approval/),
    ['APRFORM 3 AS(DUTY)', 'RUNFORM 3'],
    refused('RUNFORM 2', /^CHG0405.*no longer what was approved/),
    'APRFORM 2 AS(APPROVER)',
    unmerged('RUNFORM 2'),
    merges('merged'),
    [holds('DEV', both), holds('TEST', work)],
  );
  expect(shop.refused('RUNFORM 2')).toMatch(/The working copy is merged, and the one in TEST is not/);
  story(
    shop,
    // An edit by hand does not make the copy in test pass for the merged one.
    [edit('TEST', pay('rate = 4;')), 'APRFORM 2 AS(APPROVER)', unmerged('RUNFORM 2'), edit('TEST', work)],
    ['ADDFORM AS(AUTHOR)', runLast],
    refused('RUNFORM 2', /^CHG0405/),
    ['APRFORM 2 AS(APPROVER)', 'RUNFORM 2'],
    holds('PROD', both),
  );
});

test('a conflict is marked, and holds the work back until it is edited away', () => {
  const shop = new Shop();
  story(shop, application(original), change(work), emergency(clash));
  const marking = shop.exits(3, 'MRGOBJ PAY AS(AUTHOR)');
  expect(marking).toMatchObject([{ outcome: 'conflicts', conflicts: [2] }]);
  expect(shop.exits(3, 'MRGOBJ PAY AS(AUTHOR)')).toEqual(marking);
  story(
    shop,
    holds('DEV', marked),
    'ADDFORM AS(AUTHOR)',
    refused('RUNFORM 2', /^CHG0409.*the merge is not finished/),
    // With the fix gone, production is what the work began from, but the markers must still not go up.
    ['BCKOUTFORM 1', refused('RUNFORM 2', /^CHG0409.*the merge is not finished/), 'BCKINFORM 1'],
    edit('DEV', pay('rate = 6;', 'limit = 99;')),
    merges('resolved'),
    ['RUNFORM 2', 'CPYFORMI 2', 'RUNFORM 3'],
    holds('PROD', pay('rate = 6;', 'limit = 99;')),
  );
});

test.each([
  ['*MINE', both, ['CHKOUT', 'MRGOBJ']],
  ['*PRODUCTION', clash, ['CHKOUT']],
])('KEEP(%s) settles conflicts that are marked already', (keep, result, overrides) => {
  story(
    new Shop(),
    [application(original), change(work), emergency(clash)],
    finds('MRGOBJ PAY AS(AUTHOR)'),
    merges('resolved', `KEEP(${keep})`),
    [throughTest(), runLast, holds('PROD', result)],
    lists('WRKAUDIT OUTCOME(*OVERRIDE)', 'action', ...overrides),
  );
});

test('a working copy that is put back as it was has not been merged', () => {
  story(
    new Shop(),
    [application(original), change(work), emergency(fix), merges('merged')],
    [edit('DEV', work), 'ADDFORM AS(AUTHOR)', unmerged('RUNFORM 2')],
    [merges('merged'), holds('DEV', both), 'RUNFORM 2'],
    // The same for work in test, when the copy with the markers is thrown away.
    [emergency(clash), finds('MRGOBJ PAY AS(AUTHOR)'), edit('DEV', { 'PAY.pgm.rpgle': null })],
    finds('MRGOBJ PAY AS(AUTHOR)'),
    ['CPYFORMI 2 AS(AUTHOR)', unmerged(runLast)],
  );
});

test('a fix that is backed out needs no merge, or else is merged out again', () => {
  const shop = new Shop();
  story(
    shop,
    [application(original), change(work), emergency(fix), 'BCKOUTFORM 1'],
    merges('current'),
    ['BCKINFORM 1', merges('merged'), 'BCKOUTFORM 1'],
    lists(
      'DSPMSG AS(AUTHOR)',
      'text',
      ...[/beside your lock/, /^Form 1 changed/, /^The backin of form 1/, /^The backout of form 1/].map((text) =>
        expect.stringMatching(text),
      ),
    ),
    ['ADDFORM AS(AUTHOR)', unmerged('RUNFORM 2')],
    [merges('merged'), holds('DEV', work)],
    ['RUNFORM 2', 'CPYFORMI 2', 'RUNFORM 3', holds('PROD', work)],
  );
});

test('a backed-out fix can be mended, even after an untouched checkout has merged it', () => {
  story(
    new Shop(),
    [application(original), 'CHKOUT PAY AS(AUTHOR)', emergency(fix), merges('merged'), 'BCKOUTFORM 1'],
    "CHKOUT PAY FORM(1) EMERGENCY(*YES) REASON('Second try') AS(ONCALL)",
    ['ADDFORM EMERGENCY(*YES) AS(ONCALL)', 'RUNFORM 2', holds('PROD', fix)],
  );
});

test('checking in and out again is no way round the merge', () => {
  story(
    new Shop(),
    [application(original, { test: 'CHKOUT(*OPTIONAL)' }), change(work), emergency(fix), 'CHKIN PAY AS(AUTHOR)'],
    ['ADDFORM OBJ(PAY) AS(AUTHOR)', unmerged(runLast)],
    ['CHKOUT PAY AS(OTHER)', 'ADDFORM AS(OTHER)', unmerged('RUNFORM 3')],
    ['MRGOBJ PAY AS(OTHER)', holds('DEV', both), 'RUNFORM 3'],
  );
});

test('nor is it for work in test, which is checked out from its form', () => {
  const warnings = story(
    new Shop(),
    [application(original), change(work), throughTest(), emergency(fix)],
    ['CHKIN PAY AS(AUTHOR)', 'CHKOUT PAY AS(AUTHOR)', holds('DEV', fix), unmerged('RUNFORM 2')],
    ['CHKOUT PAY FORM(1) AS(AUTHOR)', merges('merged'), throughTest(), runLast, holds('PROD', both)],
  );
  expect(warnings).toMatch(/TEST holds a change to PAY \*PGM that this copy lacks.*chgctl chkout PAY --form 1/);
});

test('a fresh checkout does not undo the change that was in test when it was made', () => {
  story(
    new Shop(),
    [application(original), change(work), throughTest(), 'CHKIN PAY AS(AUTHOR)', 'CHKOUT PAY AS(AUTHOR)'],
    [edit('DEV', fix), 'RUNFORM 2', 'ADDFORM AS(AUTHOR)', unmerged('RUNFORM 3')],
    [merges('merged'), holds('DEV', both)],
  );
});

test('copies that stay in the development and emergency libraries undo nothing', () => {
  const kept = 'DLTFROM(*NO)';
  story(
    new Shop(),
    [application(original, { test: kept, production: kept }), edit('DEV', original), emergency(fix)],
    [change(work), 'ADDFORM AS(AUTHOR)', unmerged('RUNFORM 2')],
    [merges('merged'), 'RUNFORM 2', 'CPYFORMI 2', 'RUNFORM 3'],
    holds('EMG', fix),
    "CHKOUT PAY EMERGENCY(*YES) REASON('Again') AS(ONCALL)",
    holds('EMG', both),
  );
});

test('an emergency that is overtaken must merge too', () => {
  story(
    new Shop(),
    [application(original), "CHKOUT PAY EMERGENCY(*YES) REASON('It fails') AS(ONCALL)", edit('EMG', fix)],
    promote(work),
    lists('DSPMSG AS(ONCALL)', 'text', expect.stringMatching(/^Form 2 changed.*mrgobj PAY APP --emergency$/)),
    ['ADDFORM EMERGENCY(*YES) AS(ONCALL)', unmerged('RUNFORM 3')],
    ['MRGOBJ PAY AS(ONCALL)', 'RUNFORM 3', holds('PROD', both)],
  );
});

test('what cannot be merged by lines needs KEEP, and one such member stops the whole merge', () => {
  const logo = (byte: number) => ({ 'logo.png': Buffer.from([0x89, 0, 1, byte]) });
  const old = (text: string | null) => ({ 'OLD.clle': text && `PGM\n${text}\nENDPGM\n` });
  const mine = { ...work, ...logo(3), ...old('/* mine */') };
  story(
    new Shop(),
    application({ ...original, ...logo(2), ...old('/* first */') }),
    [change(mine), emergency({ ...fix, ...logo(4), ...old(null) })],
    refused('MRGOBJ (PAY LOGO) AS(AUTHOR)', /^CHG0409: LOGO \*STMF cannot be merged line by line: it is not text/),
    refused('MRGOBJ OLD AS(AUTHOR)', /^CHG0409.*deleted from production/),
    holds('DEV', mine),
    ['MRGOBJ (PAY LOGO) KEEP(*PRODUCTION) AS(AUTHOR)', 'MRGOBJ OLD KEEP(*MINE) AS(AUTHOR)', throughTest(), runLast],
    holds('PROD', { ...both, ...logo(4), ...old('/* mine */') }),
  );
});

test('a checkout is handed on with its forms, and neither holder may approve it', () => {
  const shop = new Shop();
  story(
    shop,
    application(original, { production: 'APPROVERS(AUTHOR SUCCESSOR APPROVER)' }),
    [change(work), 'ADDFORM AS(AUTHOR)'],
    refused('CHGCHKOUT PAY OTHER AS(OTHER)', /^CHG0401/),
    refused('CHGCHKOUT PAY AUTHOR AS(AUTHOR)', /^CHG0302/),
  );
  expect(shop.ok("CHGCHKOUT PAY successor REASON('Away') AS(AUTHOR)")).toMatchObject([
    { user: 'SUCCESSOR', handedOverBy: ['AUTHOR'] },
  ]);
  story(
    shop,
    lists('DSPMSG AS(SUCCESSOR)', 'text', 'PAY *PGM in APP is now checked out to you, from AUTHOR. Away'),
    lists('WRKAUDIT ACTION(CHGCHKOUT) OUTCOME(*DONE)', 'detail', 'APP: PAY *PGM of AUTHOR handed to SUCCESSOR. Away'),
    refused('CHKIN PAY AS(AUTHOR)', /^CHG0401.*by SUCCESSOR/),
    ['RUNFORM 1', 'CPYFORMI 1'],
    ['AUTHOR', 'SUCCESSOR'].map((user) => refused(`APRFORM 2 AS(${user})`, /^CHG0205.*may not approve/)),
    ['APRFORM 2 AS(APPROVER)', 'RUNFORM 2', holds('PROD', work), lists('WRKCHKOUT', 'user')],
  );
});

test('a lock goes only to someone who could have taken it', () => {
  story(
    new Shop(),
    [application(original), 'CHKOUT PAY AS(AUTHOR)', "CHKOUT PAY EMERGENCY(*YES) REASON('It fails') AS(ONCALL)"],
    'GRTAPPAUT APP SUCCESSOR *CHKOUT LEV(1)',
    refused('CHGCHKOUT PAY OUTSIDER', /^CHG0205.*OUTSIDER/),
    refused('CHGCHKOUT PAY SUCCESSOR EMERGENCY(*YES)', /^CHG0205.*SUCCESSOR/),
    'CHGCHKOUT PAY SUCCESSOR',
    lists('WRKCHKOUT', 'user emergency', 'SUCCESSOR false', 'ONCALL true'),
  );
});

test("only an administrator releases another's lock, by name and on the record", () => {
  story(
    new Shop(),
    application(original, { test: 'APPROVERS(AUTHOR APPROVER)' }),
    change(work),
    refused('CHKIN PAY AS(OTHER)', /^CHG0401/),
    lists('CHKIN *ALL', 'user'),
    lists("CHKIN PAY REASON('Has left')", 'user', 'AUTHOR'),
    lists('DSPMSG AS(AUTHOR)', 'sender text', 'DEVELOPER Your lock on PAY *PGM in APP was released. Has left'),
    lists('WRKAUDIT OUTCOME(*OVERRIDE)', 'action detail', 'CHKIN APP: PAY *PGM of AUTHOR released. Has left'),
    ['CHKOUT PAY AS(OTHER)', holds('DEV', work), 'ADDFORM AS(OTHER)'],
    refused('APRFORM 1 AS(AUTHOR)', /^CHG0205.*may not approve/),
  );
});

test('a rejected form goes back to development, still locked, and its author is told why', () => {
  const shop = new Shop();
  const added = { 'NEW.clle': 'PGM\nENDPGM\n' };
  story(
    shop,
    [application(original), change({ ...work, ...added }), throughTest()],
    refused("RJTFORM 1 ' '", /^CHG0104.*needs REASON/),
    ["RJTFORM 1 'Wrong rate' DRYRUN(*YES)", holds('DEV', {})],
  );
  expect(shop.ok("RJTFORM 1 'Wrong rate' AS(TESTER)").status).toBe('BACKOUT');
  story(
    shop,
    [holds('TEST', {}), holds('DEV', { ...work, ...added })],
    lists('WRKCHKOUT', 'object user level', 'NEW AUTHOR 0', 'PAY AUTHOR 0'),
    lists('DSPMSG AS(AUTHOR)', 'text', 'Form 1 is rejected from TEST, and its members are back in DEV: Wrong rate'),
    lists('WRKAUDIT ACTION(RJTFORM) OUTCOME(*DONE)', 'user detail', 'TESTER 2 members in TEST. Wrong rate'),
    refused('RUNFORM 2', /^CHG0407.*is not in TEST/),
    [edit('DEV', both), throughTest(), runLast, holds('PROD', { ...both, ...added })],
    refused("RJTFORM 3 'Too late'", /^CHG0408.*form 4 took/),
    refused("RJTFORM 4 'Too late'", /^CHG0403.*is of production/),
  );
});

test('a rejection keeps later work, and what it sends back must still merge a fix', () => {
  const warnings = story(
    new Shop(),
    [application(original), change(work), throughTest(), change(pay('rate = 5;'))],
    ["RJTFORM 1 'Wrong rate'", holds('DEV', pay('rate = 5;')), throughTest(), emergency(fix)],
    ['CHKIN PAY AS(AUTHOR)', 'CHKOUT PAY AS(AUTHOR)', edit('DEV', { 'PAY.pgm.rpgle': null })],
    ["RJTFORM 3 'Still wrong'", holds('DEV', pay('rate = 5;')), 'ADDFORM AS(AUTHOR)', unmerged(runLast)],
  );
  expect(warnings).toMatch(/PAY \*PGM has been edited in DEV since, and that work is kept/);
});
