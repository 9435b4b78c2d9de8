import { createHash } from 'node:crypto';
import fs from 'node:fs';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { expectSteps } from './support/attempts';
import { CleaningShop, DAY, linesOf, MARGIN } from './support/cleaning';
import { brief } from './support/shop';

const PURGE = 'CHGLOGPRG *AUDIT PURGE(*YES) DAYS(100)';

/** Five rows of today, and two of 50 days later. */
function audited() {
  const shop = new CleaningShop();
  shop.script('CRTLIB A', 'CRTLIB B', 'CRTLIB C', 'CRTLIB D', PURGE);
  shop.at(50 * DAY).script('CRTLIB E', 'CRTLIB F');
  return shop;
}

const hash = (values: unknown[]) => createHash('sha256').update(JSON.stringify(values)).digest('hex');

/** What whoever can write the site could do: purge up to a row, account for that, and hash the rest anew. */
function forgePurge(shop: CleaningShop, last: number, time: Date, edit = '') {
  const database = new Sqlite(shop.path('site/site.db'));
  database.exec(`INSERT INTO purgedAudit (id, hash) SELECT id, unhex(hash) FROM audit WHERE id <= ${last};
    DELETE FROM audit WHERE id <= ${last}; ${edit}`);
  const rowsOf = (sql: string) => database.prepare(sql).raw().all() as unknown[][];
  const purged = rowsOf('SELECT id, lower(hex(hash)), form, action, time, digest FROM purgedAudit');
  database.prepare("INSERT INTO audit VALUES (NULL, ?, 'X', 'X', 'PURGE', 'done', NULL, '', ?, '')").run(
    time.toISOString(),
    purged.reduce((digest, row) => hash([digest, ...row]), ''),
  );
  let head = purged.at(-1)![1];
  for (const row of rowsOf('SELECT id, time, user, actualUser, action, outcome, form, detail, digest FROM audit'))
    database.prepare('UPDATE audit SET hash = ? WHERE id = ?').run((head = hash([head, ...row])), row[0]);
  database.close();
}

const breaksOf = (shop: CleaningShop, ...head: string[]) =>
  brief(shop.exits(3, 'VFYAUDIT', ...head).breaks, 'problem', 'message');

test('the settings are shown, changed, checked and audited', () => {
  const shop = new CleaningShop();
  expectSteps(shop, [
    ['MDCLEAN SBMJOB(*NO)', /^CHG0301: There is no site/],
    ['DSPCLNUP', { commitDays: null, dataSetDays: 1, distributedDataSetDays: 30, logs: { audit: { purge: false } } }],
    ['CHGCLNUP CMTDAYS(9) DSTDAYS(40) AUTOSTART(*YES)', { commitDays: 9, autoStartUser: 'DEVELOPER' }],
    'ADDSITEADM OTHER',
    [
      'CHGCLNUP CMTDAYS(*NEVER) AS(OTHER)',
      { commitDays: null, distributedDataSetDays: 40, autoStartUser: 'DEVELOPER' },
    ],
    ['CHGCLNUP AUTOSTART(*YES) AS(OTHER)', { autoStartUser: 'OTHER' }],
    ['CHGCLNUP AUTOSTART(*NO)', { autoStart: false, autoStartUser: null, lastRun: null }],
    ['CHGCLNUP DTADAYS(0)', /^CHG0103/],
    ['CHGCLNUP CMTDAYS(999999999)', /^CHG0103: .* 1 to 36500 days/],
    ['CHGLOGPRG (*MSG *AUDIT) DAYS(89)', /^CHG0103: The audit is kept for 90 to/],
    ['CHGLOGPRG *MSG', /^CHG0103/],
    ['CHGLOGPRG (*JOB *JOBLOG) DAYS(5)', { logs: { jobs: { days: 5 }, jobLogs: { days: 5 }, messages: { days: 90 } } }],
    ['CHGLOGPRG *AUDIT *YES', { logs: { audit: { purge: true, days: 2557 } } }],
    'MDCLEAN SBMJOB(*NO)',
    ['DSPCLNUP', { lastRun: expect.stringContaining('T12:0') }],
    ['WRKAUDIT OUTCOME(*OVERRIDE)', [{ action: 'CHGLOGPRG', detail: 'audit={"purge":true}' }]],
  ]);
  expect(shop.run(['dspclnup']).stdout).toMatch(/^Forms are committed +never$.*^\*JOBLOG +yes +5$/ms);
});

test('messages and log files go by their own flags and ages, and other files stay', () => {
  const shop = new CleaningShop().application({ 'A.txt': 'a' });
  shop.script('CHKOUT A AS(OTHER)', "CHKOUT A EMERGENCY(*YES) REASON('Down')", 'CHGLOGPRG *MSG DAYS(10)');
  shop.writeAt(0, 'site/logs', {
    'subsystems/QBATCH-2026-01-01.jsonl': '{}\n',
    'subsystems/notes.txt': 'mine',
    'jobs/000007.jsonl': '{}\n',
    'jobs/000008.jsonl/inside': 'mine',
  });
  expect(shop.at(10 * DAY - MARGIN).clean()).toEqual([]);
  expect(shop.ok('DSPMSG AS(OTHER)')).toHaveLength(1);
  expect(shop.at(10 * DAY + MARGIN).clean()).toEqual(['delete messages 1 message']);
  expect(shop.ok('DSPMSG AS(OTHER)')).toEqual([]);
  expect(shop.at(30 * DAY - MARGIN).due()).toEqual([]);
  const subsystem = 'delete subsystemLogs site/logs/subsystems/QBATCH-2026-01-01.jsonl';
  expect(shop.at(30 * DAY + MARGIN).due()).toEqual([subsystem]);
  shop.ok('CHGLOGPRG *SBSLOG PURGE(*NO)');
  expect(shop.at(9999 * DAY).clean()).toEqual(['delete jobLogs site/logs/jobs/000007.jsonl']);
  shop.ok('CHGLOGPRG *SBSLOG PURGE(*YES)');
  expect(shop.clean()).toEqual([subsystem]);
  expect(Object.keys(shop.tree('site/logs')).sort()).toEqual(['jobs/000008.jsonl/inside', 'subsystems/notes.txt']);
  expect(fs.existsSync(shop.path('site/logs/jobs'))).toBe(true);
});

test('the audit is purged from its old end, stays whole, and answers for each head', () => {
  const shop = audited();
  const heads = shop.ok('WRKAUDIT').map((row) => row.hash);
  expect(shop.at(100 * DAY - MARGIN).clean()).toEqual([]);
  expect(shop.at(100 * DAY + MARGIN).clean()).toEqual(['delete audit 4 audit rows']);
  expect(shop.clean()).toEqual([]);
  expect(brief(shop.ok('WRKAUDIT').slice(0, 4), 'id', 'action')).toEqual([
    '5 CHGLOGPRG',
    '6 CRTLIB',
    '7 CRTLIB',
    '8 PURGE',
  ]);
  expect(shop.ok('VFYAUDIT', heads[4])).toMatchObject({ intact: true, purged: { rows: 4, headRow: null } });
  expect(shop.run(['vfyaudit', heads[2]])).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/^The audit is whole.*Rows 1 to 4 have been purged.*hash of row 3, which is purged/s),
  });
  expect(shop.at(150 * DAY + MARGIN).clean()).toEqual(['delete audit 2 audit rows']);
  expect(shop.script(`VFYAUDIT '${heads[6]}'`, 'VFYSITE')).toMatchObject([{ purged: { rows: 6 } }, []]);
  expect(breaksOf(shop, 'f'.repeat(16))).toEqual([expect.stringMatching(/^cut off No row has the hash/)]);

  shop.tamper('UPDATE purgedAudit SET hash = randomblob(32) WHERE id = 5');
  expect(breaksOf(shop)).toEqual([expect.stringMatching(/^edited/), expect.stringMatching(/no purge accounts/)]);
});

test('a purge hides no edit: an altered audit is not purged, and a forged purge shows', () => {
  const edited = audited();
  edited.tamper("UPDATE audit SET user = 'X' WHERE id = 2");
  expect(linesOf(edited.at(101 * DAY).exits(3, 'MDCLEAN SBMJOB(*NO)'))).toEqual(['failed audit 4 audit rows']);
  expect(breaksOf(edited)).toEqual([expect.stringMatching(/^edited Row 2/)]);

  const young = audited().at(101 * DAY);
  forgePurge(young, 6, young.timeAt(999 * DAY));
  expect(breaksOf(young)).toEqual([expect.stringMatching(/^removed Rows 1 to 6 .* under 90 days old/)]);

  // Backdating the row that is left hides that, but not from a head.
  const backdated = audited().at(101 * DAY);
  const heads = backdated.ok('WRKAUDIT').map((row) => row.hash);
  forgePurge(backdated, 6, backdated.timeAt(101 * DAY), "UPDATE audit SET time = '2001-01-01T00:00:00.000Z'");
  expect(backdated.ok('VFYAUDIT').intact).toBe(true);
  expect(breaksOf(backdated, heads[6])).toEqual([expect.stringMatching(/^cut off/)]);
  expect(backdated.exits(3, 'VFYAUDIT', heads[5]).purged.headRow).toBe(6);
});

test("an open form's rows stay, and a form whose rows are purged is still sealed, reported and backed out", () => {
  const shop = new CleaningShop().application({ 'A.txt': 'a\n' }, { production: 'APPROVERS(APPROVER1)' });
  shop.stage({ 'A.txt': 'b\n' });
  shop.script('APRFORM 2 AS(APPROVER1)', PURGE, 'CHGLOGPRG *MSG PURGE(*NO)', 'VFYLIB PROD');
  expect(shop.at(101 * DAY).clean()).toEqual([expect.stringMatching(/^delete audit/), 'keep audit 4 audit rows']);
  const [, { forms }] = shop.script('RUNFORM 2', 'PRTEVDRPT 2', 'VFYLIB PROD');
  expect(forms[0].approvals).toMatchObject([{ confirmed: true, purged: false }]);

  expect(shop.at(300 * DAY).clean()).toEqual([expect.stringMatching(/^delete audit/)]);
  const [rows, report, recent] = shop.script(
    'WRKAUDIT 2',
    'PRTEVDRPT',
    `PRTEVDRPT FROM('${shop.timeAt(200 * DAY).toISOString()}')`,
    'BCKOUTFORM 2',
    'VFYSITE',
  );
  const exceptionsTo = ({ answers }, number: number) => brief(answers[number - 1].exceptions, 'text');
  expect([rows, report.trustworthy, report.forms.length, exceptionsTo(recent, 10)]).toEqual([[], true, 1, []]);
  expect(exceptionsTo(report, 2)).toContain("The audit's row for the approval by APPROVER1 has been purged.");
  expect(exceptionsTo(report, 10)).toEqual([expect.stringMatching(/^Rows 1 to \d+ have been purged/)]);
  shop.tamper("UPDATE approvals SET user = 'OTHER'");
  expect(shop.exits(3, 'VFYSITE')).toMatchObject([{ subject: 'form 2' }]);
});
