import { expect, test } from 'vitest';
import { expectSteps } from './support/attempts';
import { eventually, gated, isRunning, linesOf, pidIn, start } from './support/background';
import { brief, root, Shop } from './support/shop';

function staged(production = '') {
  const shop = new Shop().application({ 'A.txt': 'one\n' }, { production });
  shop.stage({ 'A.txt': 'two\n' });
  return shop;
}

const hourFromNow = (hours: number) => `${new Date(Date.now() + hours * 3_600_000).toISOString().slice(11, 13)}:00`;

test("a submitted form waits for its level's window, untouched, and runs when that opens", () => {
  const shop = staged(`WINDOW('${hourFromNow(3)}-${hourFromNow(4)}')`);
  expectSteps(shop, [
    ['SBMFORM 2', { name: 'FORM2', form: 2, waitsFor: expect.stringMatching(/^its execution window, at .*:00:00$/) }],
    ['DSPFORM 2', { status: 'SUBMIT' }],
    ...['SBMFORM 2', 'RUNFORM 2', 'DLTFORM 2', "CHGFORM 2 TEXT('x')", 'RMVFORML 2 A'].map(
      (command) => [command, /is on a job queue/] as [string, RegExp],
    ),
    ['SBMJOB CMD(RUNFORM 2) WAIT(*YES)', /is on a job queue/],
    ['DSPJOB FORM2', { status: 'QUEUED' }],
    'CHGAPPLVL APP 2 WINDOW(*NONE)',
    ['WAITJOB FORM2', { status: 'COMPLETED', result: { status: 'RAN-OK', ranBy: 'DEVELOPER' } }],
  ]);
  expect(shop.tree('PROD')).toEqual({ 'A.txt': 'two\n' });
  expect(shop.ok('DSPMSG').at(-1).text).toBe('The run of form 2 has completed. See: chgctl dspjoblog 1');
});

test('it waits for its own window too, and is refused if that can never open', () => {
  const shop = staged();
  const opens = new Date(Date.now() + 4000).toISOString();
  const [, , , { started }] = expectSteps(shop, [
    "CHGFORM 2 NOTAFTER('2001-01-01')",
    ['SBMFORM 2', /would never run/],
    `CHGFORM 2 NOTBEFORE('${opens}') NOTAFTER(*NONE)`,
    'SBMFORM 2 WAIT(*YES)',
  ]);
  expect(started >= opens).toBe(true);
});

test('it comes off the queue when its job is ended or its approval goes, and a failure is its own', () => {
  const shop = staged('APPROVERS(ANNE)');
  expectSteps(shop, [
    ['SBMFORM 2', /awaits approval/],
    'APRFORM 2 AS(ANNE)',
    'SBMFORM 2 HOLD(*YES)',
    ['APRFORM 2 AS(ANNE)', /is on a job queue/],
    'ENDJOB FORM2',
    ['DSPFORM 2', { status: 'READY' }],
    'SBMFORM 2 HOLD(*YES)',
    'APRFORM 2 WITHDRAW(*YES) AS(ANNE)',
    'APRFORM 2 AS(ANNE)',
    ['DSPJOB 2', { status: 'ENDED', failure: { message: 'Form 2 is no longer submitted: it is APL-PN.' } }],
    'SBMFORM 2 HOLD(*YES)',
    'CHGAPPLVL APP 2 LOCKED(*YES)',
    'RLSJOB 3',
    ['WAITJOB 3', /CHG0411/],
    ['DSPFORM 2', { status: 'FAILED' }],
    'CHGAPPLVL APP 2 LOCKED(*NO)',
    'SBMFORM 2 HOLD(*YES)',
    "QSH 'echo slipped in >TEST/A.txt'",
    'RLSJOB 4',
    ['WAITJOB 4', /CHG0405/],
    ['DSPFORM 2', { status: 'APL-PN' }],
  ]);
  expect(shop.tree('PROD')).toEqual({ 'A.txt': 'one\n' });
});

test('when its worker dies, what the run had started ends too, and the form has failed and can be run again', async () => {
  const shop = staged();
  const [{ pid }] = shop.script('STRSBS', `ADDFORML 2 A PRECMD(${gated('run')})`, 'SBMFORM 2');
  const grandchild = await pidIn(shop, 'run.pid');
  process.kill(pid, 'SIGKILL');
  await eventually(() => isRunning(grandchild)).toBe(false);
  await eventually(() => brief(shop.script('DSPJOB 1', 'DSPFORM 2'), 'status')).toEqual(['DIED', 'FAILED']);
  expect(shop.tree('PROD')).toEqual({ 'A.txt': 'one\n' });
  expectSteps(shop, ['ADDFORML 2 A PRECMD(*NONE)', ['SBMFORM 2 WAIT(*YES)', { result: { status: 'RAN-OK' } }]]);
});

test('approvers hear that they are wanted, and authors that their form has run', () => {
  const shop = staged('APPROVERS(ANNE BERT) QUORUM(2)');
  const wanted = 'DEVELOPER Form 2, to PROD, wants your approval. Read it: chgctl cmpform 2';
  const messages = (user: string) => brief(shop.ok('DSPMSG', '--as', user), 'sender', 'text');
  shop.script('APRFORM 2 AS(ANNE)', 'CHKFORM 2');
  expect([messages('ANNE'), messages('BERT')]).toEqual([[wanted], [wanted]]);
  shop.script("CHGFORM 2 NOTAFTER('2099-01-01')", 'APRFORM 2 AS(ANNE)', 'APRFORM 2 AS(BERT)', 'RUNFORM 2 AS(BERT)');
  expect(messages('ANNE')).toEqual([wanted, wanted]);
  expect(messages('DEVELOPER')).toEqual(['BERT Form 2, to PROD, has run. See it: chgctl dspform 2']);
});

test("with auto-start on, the day's first form submits MDCLEAN, as the administrator who turned it on", () => {
  const shop = staged();
  expect(shop.ok('WRKJOB')).toEqual([]);
  shop.script('CRTJOBQ SERVICE', 'CHGCLNUP AUTOSTART(*YES) JOBQ(SERVICE)', 'RUNFORM 2 DRYRUN(*YES)');
  expect(shop.ok('WRKJOB')).toEqual([]);
  expectSteps(shop, ['SBMFORM 2 WAIT(*YES)'], 'OPERATOR');
  expect(shop.ok('WAITJOB MDCLEAN')).toMatchObject({ user: 'DEVELOPER', queue: 'QGPL/SERVICE', status: 'COMPLETED' });
  const form = shop.stage({ 'A.txt': 'three\n' }).form;
  expect(shop.ok('WRKJOB MDCLEAN')).toHaveLength(1);
  const env = { NODE_OPTIONS: `--require "${root}/test/support/clock.cjs"`, CLOCK_OFFSET_MS: '86400000' };
  expect(shop.run(['runform', String(form)], { env }).status).toBe(0);
  expect(shop.ok('WAITJOB MDCLEAN').job).toBe(3);
});

test('a check that is under way as the job is ended does not leave the form submitted', async () => {
  const shop = staged();
  shop.script('SBMFORM 2 HOLD(*YES)', `ADDEXITPGM 13 CMD(${gated('check')})`);
  const check = start(shop, ['chkform', '2']);
  const pid = await pidIn(shop, 'site/check.pid');
  shop.ok('ENDJOB FORM2');
  shop.write('site', { 'check.go': '' });
  expect([await check.ended, shop.ok('DSPFORM 2').status]).toEqual([0, 'READY']);
  process.kill(pid);
});

test('when its job is ended, or on Ctrl-C, a run still does what follows a failure, and the log has each step', async () => {
  const shop = staged();
  shop.script(
    `ADDSPCCMD CMD(${gated('stop')}) LEV(2) WHEN(*BEFORE)`,
    "ADDSPCCMD CMD(QSH 'echo started again | tee -a after') LEV(2) WHEN(*AFTERFAIL)",
    "ADDEXITPGM 11 CMD(QSH 'echo &STATUS >>after')",
    'SBMFORM 2',
  );
  const pid = await pidIn(shop, 'site/stop.pid');
  expect(shop.ok('ENDJOB FORM2 *IMMED').status).toBe('ENDED');
  expect(brief(shop.ok('DSPJOBLOG 1'), 'message').slice(1, 5)).toEqual([
    expect.stringMatching(/^Special command 10 of level 2: QSH/),
    expect.stringMatching(/^Special command 20 of level 2: QSH/),
    'started again',
    expect.stringMatching(/^Exit 11/),
  ]);
  await eventually(() => isRunning(pid)).toBe(false);

  shop.write('site', { 'stop.pid': null });
  const run = start(shop, ['runform', '2']);
  await pidIn(shop, 'site/stop.pid');
  run.child.kill('SIGINT');
  expect([await run.ended, run.child.signalCode]).toEqual([null, 'SIGINT']);
  expect(linesOf(shop, 'site/after')).toEqual(['started again', 'FAILED', 'started again', 'FAILED']);
  expect(shop.tree('PROD')).toEqual({ 'A.txt': 'one\n' });
});

test("a form's warning reaches its job and its submitter, and a server that a command starts holds nothing up", () => {
  const shop = staged();
  shop.script(
    "ADDSPCCMD CMD(QSH 'sleep 20 & echo $! >server.pid') LEV(2) TIMEOUT(10)",
    "ADDSPCCMD CMD(QSH 'echo port in use; exit 2') LEV(2)",
  );
  expect(shop.ok('SBMFORM 2 WAIT(*YES)').warnings).toEqual([expect.stringMatching(/command 20 .*port in use/)]);
  expect(shop.ok('DSPMSG').at(-1).text).toMatch(/has completed. Warning: .*port in use/);
  expect(process.kill(Number(linesOf(shop, 'site/server.pid')[0]))).toBe(true);
});

test("MDCLEAN's queue cannot be deleted, and the administrators hear if its user is none any longer", () => {
  const shop = staged();
  expectSteps(shop, [
    'CRTJOBQ SERVICE',
    'CHGCLNUP AUTOSTART(*YES) JOBQ(SERVICE)',
    ['DLTJOBQ SERVICE', /job queue of MDCLEAN/],
    'ADDSITEADM ANNE',
  ]);
  expectSteps(
    shop,
    [
      'RMVSITEADM DEVELOPER',
      'RUNFORM 2',
      ['WRKJOB', []],
      ['DSPMSG', [{ text: expect.stringMatching(/DEVELOPER is no administrator/) }]],
    ],
    'ANNE',
  );
});
