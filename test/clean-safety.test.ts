import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CleaningShop, DAY, linesOf, program } from './support/cleaning';
import { entry, needs, Shop } from './support/shop';
import { dds } from './support/source';
import { unlinks } from './support/trial';

const CLEAN = 'MDCLEAN SBMJOB(*NO)';
const note = (length: number) => ({ 'NOTE.pf': dds('R NOTER', `TEXT ${length}A`) });

/** Form 2 is due to be committed and to lose its backup, with logs and old audit rows. Form 4 must keep its way back. */
function littered() {
  const shop = new CleaningShop().compiling({ ...program('one'), ...note(5) });
  shop.sql("INSERT INTO NOTE VALUES ('Hello')");
  shop.stage({ ...program('two', `#${'x'.repeat(40_000)}`), ...note(2) });
  shop.script('RUNFORM 2 ALWDTALOSS(*YES)', 'CHGCLNUP CMTDAYS(50)', 'CHGLOGPRG *AUDIT *YES 90');
  shop.at(99 * DAY).promote(program('three'));
  shop.writeAt(0, 'site/.chgctl-work', { 'source/A.c': 'left', output: 'left' });
  shop.writeAt(0, 'site/logs', { 'jobs/000007.jsonl': '{}\n' });
  return shop.at(100 * DAY);
}

const start = (shop: Shop, ...words: string[]) =>
  promisify(execFile)(process.execPath, [entry, ...words], { env: shop.env, cwd: shop.folder });

async function until(holds: () => boolean) {
  for (const deadline = Date.now() + 60_000; !holds(); await sleep(20)) expect(Date.now()).toBeLessThan(deadline);
}

test('a kill or a full disk at any point leaves a sound site, and the next run ends the work', (context) => {
  needs(context, 'strace');
  const [shop, saved] = [littered(), new Shop()];
  saved.remove();
  execFileSync('cp', ['-a', shop.folder, saved.folder]);
  const attempt = (calls: string, at: number | string, fault: string) => {
    shop.remove();
    execFileSync('cp', ['-a', saved.folder, shop.folder]);
    return shop.kill(calls, at, CLEAN, fault);
  };
  const left = new Set<number>();
  for (const [calls, fault, most] of [
    ['fsync', 'signal=KILL', 5],
    ['pwrite64', 'signal=KILL', 2],
    ['pwrite64', 'error=ENOSPC', 3],
    [unlinks, 'signal=KILL', 1],
  ] as const) {
    const total = attempt(calls, 65_535, fault);
    const points = process.env.EVERY_FAULT ? total : most;
    for (let index = 0; index < points; index++) {
      const at = 1 + Math.floor((index * total) / points);
      attempt(calls, fault.includes('ENOSPC') ? `${at}+` : at, fault);
      const [, rest, again, rows, , { output }] = shop.script(
        ...['VFYSITE', CLEAN, CLEAN, 'WRKARCDTA', 'BCKOUTFORM 4', 'CALL PROD/SAY', 'VFYSITE'],
      );
      const outcome = [linesOf(again), rows, output, fs.existsSync(shop.path('site/.chgctl-work'))];
      expect(outcome, `${fault} at ${calls} ${at}`).toEqual([[], [], 'two\n', false]);
      left.add(rest.items.length);
    }
    if (process.env.EVERY_FAULT) console.log(`${points} points: ${fault} at ${calls}`);
  }
  // Some faults came before all of the work, some amid it, and some after it.
  expect([left.has(0), left.size > 2]).toEqual([true, true]);
});

test('it waits for a running form, and a dry run does not', async () => {
  const shop = new CleaningShop().compiling(program('one'));
  shop.stage(program('two'));
  const [entered, go] = [shop.path('entered'), shop.path('go')];
  shop.write('.', {
    'compile.sh': `touch ${entered}; for i in $(seq 600); do [ -e ${go} ] || sleep 0.1; done; cp "$1" "$2"\n`,
    '.chgctlrc.json': '{ "lockWait": 0 }',
  });
  const running = start(shop.at(9 * DAY), 'runform', '2');
  await until(() => fs.existsSync(entered));
  expect(shop.failure(4, CLEAN)).toMatch(/^CHG0204/);
  shop.due();
  shop.write('.', { '.chgctlrc.json': null });
  const cleaning = start(shop, CLEAN);
  shop.write('.', { go: '' });
  await Promise.all([running, cleaning]);
  expect(shop.script('CALL PROD/SAY', 'BCKOUTFORM 2', 'CALL PROD/SAY', 'VFYSITE')).toMatchObject([
    { output: 'two\n' },
    {},
    { output: 'one\n' },
    [],
  ]);
});

test('a backup that it comes into the middle of is whole', async (context) => {
  needs(context, 'strace');
  const shop = littered();
  // The backup opens the archive once to check it, and again for its snapshot, after that of the control database.
  const [trace, archive] = [shop.path('trace'), shop.path('site/archive.db')];
  const stop = ['-o', trace, '-P', archive, '-e', 'trace=openat', '-e', 'inject=openat:signal=STOP:when=2'];
  const saving = promisify(execFile)('strace', ['-D', ...stop, process.execPath, entry, 'savsite', 'backup'], {
    env: shop.env,
    cwd: shop.folder,
  });
  try {
    await until(() => fs.existsSync(trace) && fs.readFileSync(trace, 'utf8').includes('stopped by SIGSTOP'));
    expect(shop.clean()).toContain('delete backup 1 compiled object of form 2');
  } finally {
    saving.child.kill('SIGCONT');
  }
  await saving;
  shop.ok("RSTSITE 'backup' ENV(DRILL) LIBDIR('drill')");
  expect(shop.script('VFYSITE ENV(DRILL)', 'DSPFORM 2 ENV(DRILL)')).toMatchObject([[], { status: 'COMMITTED' }]);
});

test('what cannot be deleted is reported, and stops nothing else', (context) => {
  needs(context, 'strace');
  const shop = new CleaningShop().library('A', {});
  shop.writeAt(0, 'site/logs', { 'jobs/000007.jsonl': '{}\n', 'jobs/000008.jsonl': '{}\n' });
  shop.at(100 * DAY).kill(unlinks, 1, CLEAN, 'error=EROFS');
  expect(Object.keys(shop.tree('site/logs'))).toEqual(['jobs/000007.jsonl']);
  expect(fs.readFileSync(shop.path('trace'), 'utf8')).toMatch(/exited with 3/);
  expect(shop.ok('WRKAUDIT OUTCOME(*REFUSED)')).toMatchObject([{ detail: expect.stringMatching(/000007.*read-only/) }]);
});
