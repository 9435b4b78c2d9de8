import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { entry, needs, type Shop } from './support/shop';
import { after, before, FormTrial, renames } from './support/trial';

function start(shop: Shop, command: string) {
  const child = spawn(process.execPath, [entry, command], { cwd: shop.folder, env: shop.env });
  onTestFinished(() => void child.kill());
  return { child, ended: once(child, 'exit').then(([status, signal]) => signal ?? status) };
}

/** Starts a run whose create command waits for the file `go`. */
async function startLongBuild(trial: FormTrial) {
  const script = `touch ${trial.path('started')}; until test -e ${trial.path('go')}; do sleep 0.05; done; cp &SOURCE &OUTPUT`;
  trial.ok(`CHGOBJCDE SH CRTCMD(QSH CMD('${script}'))`);
  const run = start(trial, 'RUNFORM 2');
  await vi.waitUntil(() => fs.existsSync(trial.path('started')), 60_000);
  return run;
}

test.for(['INT', 'TERM', 'HUP'])(
  'SIG%s among the renames waits for the install, so no recovery is needed',
  (signal, context) => {
    needs(context, 'strace');
    const trial = new FormTrial();
    expect(trial.fault('RUNFORM 2', renames, `signal=${signal}`, 8)).toEqual({ status: null, reached: true });
    expect([trial.tree('PROD'), trial.run(['wrklib']).stderr]).toEqual([after, '']);
    expect(trial.expectWhole(signal)).toBe(true);
  },
);

test('Ctrl-C during a build changes nothing', async () => {
  const trial = new FormTrial();
  const { child, ended } = await startLongBuild(trial);
  child.kill('SIGINT');
  expect([await ended, trial.expectWhole('after Ctrl-C')]).toEqual(['SIGINT', false]);
});

test('a closed pipe, or a full disk under standard output, neither stops a run nor disowns it', async () => {
  const trial = new FormTrial();
  const { child, ended } = start(trial, 'RUNFORM 2');
  child.stdout.destroy();
  child.stderr.destroy();
  expect([await ended, trial.expectWhole('with closed pipes')]).toEqual([0, true]);

  const toFullDisk = (command: string) =>
    spawnSync('sh', ['-c', '"$@" > /dev/full', 'sh', process.execPath, entry, command], {
      env: trial.env,
      encoding: 'utf8',
    });
  expect(toFullDisk('BCKOUTFORM 2')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/did its work.*disk is full/),
  });
  expect([toFullDisk('DSPFORM 2').status, trial.expectWhole('with full output')]).toEqual([1, false]);
});

test('of four runs at once, one promotes', async () => {
  const trial = new FormTrial();
  const statuses = await Promise.all([1, 2, 3, 4].map(() => start(trial, 'RUNFORM 2').ended));
  expect([statuses.sort(), trial.expectWhole('after the race')]).toEqual([[0, 1, 1, 1], true]);
});

test('during a long build, readers are answered and writers exit 4', async () => {
  const trial = new FormTrial();
  const { ended } = await startLongBuild(trial);
  trial.write('.', { '.chgctlrc': 'lockWait: 0.1' });
  const readers = [
    'WRKOBJ PROD',
    'WRKOBJREF PART PROD REFRESH(*YES)',
    'CMPFORM 2',
    'VFYLIB PROD',
    'VFYAUDIT',
    'VFYSITE',
    'PRTEVDRPT',
    "SAVSITE 'backup'",
  ];
  const [form, rows] = trial.script('DSPFORM 2', "RUNSQL 'SELECT * FROM PART' PROD", ...readers);
  expect([form.status, rows.length, trial.tree('PROD')]).toEqual(['READY', 2, before]);
  for (const writer of ['RUNFORM 2', 'CHKOUT EDIT', "RUNSQL 'DELETE FROM PART' PROD", 'CHGAPPLVL APP 2 LOCKED(*YES)'])
    expect(trial.failure(4, writer)).toMatch(/^CHG0204/);
  trial.write('.', { go: '' });
  expect([await ended, trial.expectWhole('after the build')]).toEqual([0, true]);
});

test('on a disk that really fills, a run is whole before any space is freed', (context) => {
  const trial = new FormTrial();
  const onSmallDisk = (script: string, ...values: string[]) =>
    spawnSync(
      'unshare',
      [
        '--map-root-user',
        '--mount',
        'sh',
        '-ec',
        `mount -t tmpfs -o size=12m small "$0"; ${script}`,
        trial.folder,
        ...values,
      ],
      { env: trial.env, encoding: 'utf8' },
    );
  if (onSmallDisk('true').status !== 0) context.skip('needs a mount namespace of its own');
  const [outcomes, copy] = [new Set(), trial.saved.path('copy')];
  for (let spare = 0; !outcomes.has(true); spare += process.env.EVERY_FAULT ? 8 : 96) {
    const { stdout } = onSmallDisk(
      `cp -a "$1/." "$0"; head -c ${spare}K /dev/zero > "$0/spare"; cat /dev/zero > "$0/filler" || rm "$0/spare"
       "$2" "$3" 'RUNFORM 2' >&2 && echo ran; rm "$0/filler"; cp -a "$0" "$4"`,
      trial.saved.folder,
      process.execPath,
      entry,
      copy,
    );
    trial.remove();
    fs.renameSync(copy, trial.folder);
    const ran = stdout === 'ran\n';
    expect([trial.tree('PROD'), trial.expectWhole(`with ${spare} KiB free`)]).toEqual([ran ? after : before, ran]);
    if (process.env.EVERY_FAULT && ran) console.log(`${spare / 8 + 1} points: a full disk`);
    outcomes.add(ran);
  }
  expect([...outcomes]).toEqual([false, true]);
});
