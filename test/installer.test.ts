import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { entry, needs, Shop } from './support/shop';
import { edited, partFile, partRows, parts, rpg } from './support/source';

const edits = { 'dds/PART.pf': partFile('BIN 3A'), ...edited('rpg/LIST.pgm.rpgle'), 'new/NEW.rpgle': rpg() };
const kept = Object.fromEntries(Object.entries(parts).filter(([name]) => name !== 'cl/MENU.clle'));

/** A production form that adds, replaces and deletes, and a way to come back to this state. */
class Trial extends Shop {
  private readonly saved = new Shop();

  constructor(...commands: string[]) {
    super();
    this.application(parts).sql(partRows);
    this.stage({ ...edits, 'cl/MENU.clle': null });
    this.script(...commands);
    this.save();
  }

  save() {
    this.saved.remove();
    execFileSync('cp', ['-a', this.folder, this.saved.folder]);
  }

  /** Runs a command from the saved state, with a fault at one system call. Says whether that call was reached. */
  fault(command: string, calls: string, fault: string, at: number) {
    this.remove();
    execFileSync('cp', ['-a', this.saved.folder, this.folder]);
    const options = ['-o', this.path('trace'), '-e', `trace=${calls}`, '-e', `inject=${calls}:${fault}:when=${at}`];
    const { status } = spawnSync('strace', [...options, process.execPath, entry, command], { env: this.env });
    return { status, reached: /INJECTED|killed by SIGKILL/.test(fs.readFileSync(this.path('trace'), 'utf8')) };
  }

  /** Asserts that files, rows, form, history and inventory all tell one story, and says whether the form stands. */
  expectWhole(where: string) {
    const [{ status }, rows, history] = this.script(
      'DSPFORM 2',
      "RUNSQL 'SELECT * FROM PARTL1' PROD",
      'WRKOBJHST PART PROD',
      'VFYLIB PROD',
    );
    const stands = status === 'RAN-OK';
    expect(status, where).toMatch(/^(RAN-OK|READY|FAILED|BACKOUT)$/);
    expect(this.tree('PROD'), where).toEqual(stands ? { ...kept, ...edits } : parts);
    expect(this.tree('TEST'), where).toEqual(stands || status === 'BACKOUT' ? {} : edits);
    expect([rows.length, 'BIN' in rows[0], history.at(-1).event === 'form'], where).toEqual([2, stands, stands]);
    expect(
      ['PROD', 'TEST'].filter((library) => fs.existsSync(this.path(library, '.chgctl'))),
      where,
    ).toEqual([]);
    return stands;
  }

  /** Tries the fault at every `step`th call, until the command no longer gets that far. */
  sweep(command: string, calls: string, fault: string, step = 1) {
    const outcomes = new Set();
    for (let at = 1; ; at += step) {
      const { status, reached } = this.fault(command, calls, fault, at);
      const stands = this.expectWhole(`${fault} at ${calls} ${at}`);
      if (status !== null && command.startsWith('RUNFORM'))
        expect(status === 0, `exit status after ${fault} at ${calls} ${at}`).toBe(stands);
      if (!reached) return [...outcomes].sort();
      outcomes.add(stands);
    }
  }
}

const renames = '?rename,?renameat,?renameat2';

test('a run that is killed at any rename is taken back, and runs again', (context) => {
  needs(context, 'strace');
  const trial = new Trial();
  expect(trial.sweep('RUNFORM 2', renames, 'signal=KILL')).toEqual([false]);
  trial.fault('RUNFORM 2', renames, 'signal=KILL', 6);
  expect(trial.run(['wrklib']).stderr).toBe('Warning: An interrupted run of form 2 has been taken back.\n');
  expect(trial.ok('RUNFORM 2').status).toBe('RAN-OK');
});

test.for([
  ['RUNFORM 2', 'fsync', 'signal=KILL', 2],
  ['RUNFORM 2', 'fsync', 'error=ENOSPC', 2],
  ['RUNFORM 2', 'pwrite64', 'error=ENOSPC', 23],
  ['BCKOUTFORM 2', 'fsync', 'signal=KILL', 3],
] as const)('%s with a fault at %s (%s) ends wholly old or wholly new', ([command, calls, fault, step], context) => {
  needs(context, 'strace');
  const trial = new Trial(...(command.startsWith('BCKOUT') ? ['RUNFORM 2'] : []));
  expect(trial.sweep(command, calls, fault, step)).toEqual([false, true]);
});

test('a recovery that is itself killed is finished by the next command', (context) => {
  needs(context, 'strace');
  const trial = new Trial();
  trial.fault('RUNFORM 2', renames, 'signal=KILL', 7);
  trial.save();
  expect(trial.sweep('WRKLIB', renames, 'signal=KILL')).toEqual([false]);
  expect(trial.sweep('WRKLIB', 'fsync', 'signal=KILL', 2)).toEqual([false]);
});

test('recovery survives the loss of the staging folders, and stops for an edit made since', (context) => {
  needs(context, 'strace');
  const trial = new Trial();
  trial.fault('RUNFORM 2', renames, 'signal=KILL', 7);
  expect(trial.tree('PROD')['dds/PART.pf']).toBe(edits['dds/PART.pf']);
  for (const library of ['PROD', 'TEST']) fs.rmSync(trial.path(library, '.chgctl'), { recursive: true });
  trial.write('PROD', { 'dds/PART.pf': 'an edit' });
  expect(trial.refused('WRKLIB')).toMatch(/^CHG0207.*PART\.pf has been edited since/);
  fs.renameSync(trial.path('PROD/dds/PART.pf'), trial.path('aside'));
  expect(trial.expectWhole('after the edit was moved aside')).toBe(false);
});

test('of four runs at once, one promotes', async () => {
  const trial = new Trial();
  const runs = [1, 2, 3, 4].map(() =>
    once(spawn(process.execPath, [entry, 'RUNFORM 2'], { env: trial.env, stdio: 'ignore' }), 'exit'),
  );
  expect((await Promise.all(runs)).map(([status]) => status).sort()).toEqual([0, 1, 1, 1]);
  expect(trial.expectWhole('after the race')).toBe(true);
});
