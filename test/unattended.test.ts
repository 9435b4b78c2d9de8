import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, gated, pidIn } from './support/background';
import { brief, entry, root, Shop } from './support/shop';
import { parts } from './support/source';

/** A hardened site, and an example with its folders moved into the shop. */
function installed(example: string) {
  const shop = new Shop();
  delete shop.env.CHGCTL_USER;
  shop.application(parts).ok('SECSITE');
  fs.mkdirSync(shop.path('bin'));
  fs.symlinkSync(entry, shop.path('bin/chgctl'));
  fs.symlinkSync(process.execPath, shop.path('bin/node'));
  const lines = fs
    .readFileSync(path.join(root, 'examples/unattended', example), 'utf8')
    .replaceAll('/srv/chgctl', shop.folder)
    .replaceAll('/usr/local/bin', shop.path('bin'))
    .split('\n');
  const settings = Object.fromEntries(lines.flatMap((line) => (/^\w+=/.test(line) ? [line.split(/=(.*)/)] : [])));
  return { shop, lines, settings };
}

test("the crontab's commands are silent while all is well, and print a log that explains what is not", () => {
  const { shop, lines, settings } = installed('crontab');
  const commands = lines.flatMap((line) => /^(?:[\d*]+ ){5}(.*)/.exec(line)?.[1] ?? []);
  expect(commands.filter((command) => /[^\\]%/.test(command))).toEqual([]);
  const night = () =>
    commands.map((command) => {
      const options = { cwd: shop.folder, env: settings, stdio: 'pipe', encoding: 'utf8' } as const;
      const { stdout, stderr } = spawnSync('/bin/sh', ['-c', command.replaceAll('\\%', '%')], options);
      return stdout + stderr;
    });
  expect(night()).toEqual(['', '', '', '']);
  expect(brief(shop.ok('WRKJOB'), 'name', 'status')).toEqual(
    ['XREF', 'DRIFT', 'BACKUP', 'CLEAN'].map((name) => `${name} COMPLETED`),
  );
  expect(fs.readdirSync(shop.path('backups'))).toEqual([expect.stringMatching(/^\d{4}-\d\d-\d\d$/)]);

  shop.write('PROD', { 'cl/MENU.clle': 'PGM\nENDPGM\n' });
  fs.rmSync(shop.path('backups'), { recursive: true });
  shop.write('.', { backups: 'A file is in the way.' });
  expect(night()).toEqual([
    '',
    expect.stringMatching(/\| .*cl\/MENU.clle/),
    expect.stringMatching(/CHG0206.*backups/),
    '',
  ]);
});

test("the systemd unit's commands start a subsystem that takes jobs, and stop it once they have finished", async () => {
  const { shop, settings } = installed('chgctl.service');
  const env = { PATH: shop.path('bin'), ...Object.fromEntries([settings.Environment.split('=')]) };
  const launch = (command: string) => {
    const [program, ...words] = command.replace(/^-/, '').split(' ');
    const child = spawn(program, words, { cwd: '/', env, stdio: 'ignore' });
    onTestFinished(() => void child.kill('SIGKILL'));
    return new Promise((resolve) => child.on('close', resolve));
  };
  const service = launch(settings.ExecStart);
  await eventually(() => brief(shop.ok('WRKSBS'), 'subsystem')).toEqual(['QBATCH']);
  shop.ok(`SBMJOB CMD(${gated('job')})`);
  await pidIn(shop, 'job.pid');
  const stop = launch(settings.ExecStop);
  await eventually(() => shop.ok('WRKSBS')[0].ending).not.toBeNull();
  shop.write('.', { 'job.go': '' });
  expect(await Promise.all([service, stop])).toEqual([0, 0]);
  expect(shop.ok('DSPJOB 1')).toMatchObject({ status: 'COMPLETED', subsystem: 'QBATCH' });
});
