import { expect, test } from 'vitest';
import { expectSteps } from './support/attempts';
import { eventually, gated, isRunning, linesOf, pidIn, start } from './support/background';
import { brief, Shop } from './support/shop';

const site = () => new Shop().library('PROD', {});
const statuses = (shop: Shop) => brief(shop.ok('WRKJOB'), 'status');

test('however many workers race for them, each job runs once, and a queue keeps its order', () => {
  const shop = site();
  const jobs = [...Array(16).keys()];
  const queueOf = (job: number) => (job % 2 ? 'WIDE' : 'QBATCH');
  shop.script(
    'CRTJOBQ WIDE *NOMAX',
    ...['ONE', 'QGPL/TWO', 'THREE'].map((name) => `STRSBS ${name} WORKERS(3)`),
    ...jobs.map((job) => `SBMJOB CMD(QSH 'echo ${job} >>${queueOf(job)}') JOBQ(${queueOf(job)})`),
    ...jobs.map((job) => `WAITJOB ${job + 1}`),
  );
  expect(linesOf(shop, 'QBATCH').map(Number)).toEqual(jobs.filter((job) => job % 2 === 0));
  expect(
    linesOf(shop, 'WIDE')
      .map(Number)
      .sort((a, b) => a - b),
  ).toEqual(jobs.filter((job) => job % 2));
  expect(brief(shop.ok('WRKJOB'), 'subsystem')).not.toContain('QTEMP');
  expectSteps(shop, [
    ['STRSBS ONE', /ONE is running already/],
    ['ENDSBS FOUR', /FOUR is not running/],
    ['ENDSBS *ALL', ['ONE', 'TWO', 'THREE'].map((subsystem) => ({ subsystem }))],
    ['WRKSBS', []],
  ]);
});

test('a queue that no subsystem serves gets a temporary one', () => {
  expectSteps(site(), [
    'CRTJOBQ NIGHT',
    'STRSBS NIGHT JOBQ(NIGHT)',
    ['SBMJOB CMD(WRKLIB) WAIT(*YES)', { subsystem: 'QTEMP' }],
    ['SBMJOB CMD(WRKLIB) JOBQ(NIGHT) WAIT(*YES)', { subsystem: 'NIGHT' }],
    'ENDSBS NIGHT',
  ]);
});

test('a controlled end lets the active job finish, and an immediate one does not', async () => {
  const shop = site();
  shop.script('STRSBS', `SBMJOB CMD(${gated('first')})`, `SBMJOB CMD(${gated('second')}) HOLD(*YES)`);
  await pidIn(shop, 'first.pid');
  const controlled = start(shop, ['ENDSBS SBS(QBATCH) OPTION(*CNTRLD) DELAY(*NOLIMIT)']);
  await eventually(() => shop.ok('WRKSBS')).toMatchObject([{ ending: { deadline: null }, active: [1] }]);
  shop.write('.', { 'first.go': '' });
  expect([await controlled.ended, controlled.printed()]).toEqual([0, 'Subsystem QBATCH has ended.\n']);

  shop.script('STRSBS', 'RLSJOB 2', 'SBMJOB CMD(WRKLIB)');
  const pid = await pidIn(shop, 'second.pid');
  expect(shop.run(['endsbs', '--option', 'immed']).stderr).toMatch(/for 1 job still queued/);
  await eventually(() => isRunning(pid)).toBe(false);
  shop.ok('WAITJOB 3');
  expect(statuses(shop)).toEqual(['COMPLETED', 'ENDED', 'COMPLETED']);
});

test('in the foreground, one signal ends it after its jobs, and a second ends them', async () => {
  const shop = site();
  for (const [name, status] of [
    ['first', 'COMPLETED'],
    ['second', 'ENDED'],
  ]) {
    const { child, ended, printed } = start(shop, ['strsbs', '--foreground']);
    await eventually(printed).toMatch(/Subsystem QBATCH has started/);
    shop.ok(`SBMJOB CMD(${gated(name)})`);
    await pidIn(shop, `${name}.pid`);
    child.kill('SIGTERM');
    await eventually(() => shop.ok('WRKSBS')[0].ending).not.toBeNull();
    if (name === 'first') shop.write('.', { 'first.go': '' });
    else child.kill('SIGTERM');
    expect([await ended, shop.ok('DSPJOB *LAST').status]).toEqual([0, status]);
  }
  expect(brief(shop.ok('DSPSBSLOG'), 'message').slice(-3)).toEqual([
    'Job 2, QSH, has started for DEVELOPER.',
    'Job 2, QSH, was ended.',
    'Subsystem QBATCH has ended.',
  ]);
});

test('a job dies with its worker, is marked so and is not run again; the next command of any kind gets the rest run', async () => {
  const shop = site();
  const { child, ended, printed } = start(shop, ['strsbs', '--foreground']);
  await eventually(printed).toMatch(/has started/);
  shop.script(`SBMJOB CMD(${gated('first')})`, "SBMJOB CMD(QSH 'echo ran >second')");
  const pid = await pidIn(shop, 'first.pid');
  child.kill('SIGKILL');
  await ended;
  await eventually(() => isRunning(pid)).toBe(false);
  expect(shop.run(['wrklib']).stderr).toBe(
    'Message from job 1: QSH died. CHG0701: Its worker, in subsystem QBATCH, died while it ran. See: chgctl dspjoblog 1\n',
  );
  await eventually(() => linesOf(shop, 'second')).toEqual(['ran']);
  await eventually(() => statuses(shop)).toEqual(['DIED', 'COMPLETED']);
  expect(brief(shop.ok('DSPJOBLOG 1'), 'event')).toEqual(['started', 'failure', 'ended']);
  expect(shop.ok('DSPSBSLOG').at(-1).message).toBe(`Subsystem QBATCH, process ${child.pid}, is found to have died.`);
});

test('a job whose own process is killed is marked so, and its subsystem goes on', () => {
  expectSteps(site(), [
    'STRSBS',
    ["SBMJOB CMD(QSH 'kill -9 $PPID') WAIT(*YES)", /died. Its process ended with SIGKILL/],
    ['SBMJOB CMD(ENDSBS) WAIT(*YES)', { subsystem: 'QBATCH' }],
  ]);
});

test('a subsystem whose site is deleted ends, with its jobs', async () => {
  const shop = site();
  const [{ pid }] = shop.script('STRSBS', `SBMJOB CMD(${gated('job')})`);
  const grandchild = await pidIn(shop, 'job.pid');
  shop.remove();
  await eventually(() => [pid, grandchild].map(isRunning)).toEqual([false, false]);
});
