import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect } from 'vitest';
import { entry, Shop } from './shop';
import { edited, partFile, partRows, parts, rpg } from './source';

const program = (says: string) => ({ 'sh/SAY.sh': `#!/bin/sh\necho ${says}\n` });

export const before = { ...parts, ...program('old') };
export const edits = {
  'dds/PART.pf': partFile('BIN 3A'),
  ...edited('rpg/LIST.pgm.rpgle'),
  ...program('new'),
  'new/NEW.rpgle': rpg(),
};
export const after = Object.fromEntries(
  Object.entries({ ...before, ...edits }).filter(([name]) => name !== 'cl/MENU.clle'),
);

export const renames = '?rename,?renameat,?renameat2';
export const unlinks = '?unlink,?unlinkat';

/** Each fault, and what can come of it. Every rename is before the commit. */
export const faults = [
  [renames, 'signal=KILL', [false]],
  [renames, 'error=ENOSPC', [false]],
  ['fsync', 'signal=KILL', [false, true]],
  ['fsync', 'error=ENOSPC', [false, true]],
  ['pwrite64', 'signal=KILL', [false, true]],
  ['pwrite64', 'error=ENOSPC', [false, true]],
  ['pwrite64', 'error=ENOSPC+', [false, true]],
  ['write', 'signal=KILL', [false, true]],
  ['write', 'error=ENOSPC', [false, true]],
] as const;

/** A site that can be put back as it was saved, to try one fault after another from outside, with strace. */
abstract class Trial extends Shop {
  readonly saved = new Shop();

  /** Asserts that all parts of the site tell one story, and says whether the change stands. */
  abstract expectWhole(where: string): boolean;

  save() {
    this.saved.remove();
    execFileSync('cp', ['-a', this.folder, this.saved.folder]);
  }

  reset() {
    this.remove();
    execFileSync('cp', ['-a', this.saved.folder, this.folder]);
  }

  /** Runs a command from the saved state, with a fault at one system call. Says whether that call was reached. */
  fault(command: string, calls: string, fault: string, at: number | string) {
    this.reset();
    const options = [
      '-y',
      '-o',
      this.path('trace'),
      '-e',
      `trace=${calls}`,
      '-e',
      `inject=${calls}:${fault}:when=${at}`,
    ];
    const words = ['--signal=KILL', '30', 'strace', ...options, process.execPath, entry, command];
    const started = performance.now();
    const { status } = spawnSync('timeout', words, { env: this.env });
    const trace = fs.readFileSync(this.path('trace'), 'utf8');
    // No disk can fail a write to one of Node's own pipes, and Node may hang if one is made to.
    if (performance.now() - started >= 30_000)
      expect(trace, `${command} hung`).toMatch(/<(pipe|anon_inode):.*INJECTED/);
    return { status, reached: /INJECTED|killed by SIG/.test(trace) };
  }

  /**
   * Tries the fault at some of the command's calls, spread from the first to the last, and says whether the command
   * then had its way. With EVERY_FAULT set it leaves none out, and prints how many it tried.
   */
  sweep(command: string, calls: string, fault: string, most: number) {
    this.fault(command, calls, 'signal=KILL', 65_535);
    const made = fs.readFileSync(this.path('trace'), 'utf8').match(/^\w+\(.*/gm)!;
    const failable = made.flatMap((call, index) => (/^\w+\(\d+<(pipe|anon_inode)/.test(call) ? [] : [index + 1]));
    const points = process.env.EVERY_FAULT ? failable.length : Math.min(failable.length, most);
    const outcomes = Array.from({ length: points }, (_, index) => {
      const at = failable[Math.round((index * (failable.length - 1)) / (points - 1 || 1))];
      // A disk that stays full fails every later call too.
      const { status } = this.fault(command, calls, fault.replace('+', ''), fault.endsWith('+') ? `${at}+` : at);
      const where = `${command} with ${fault} at ${calls} ${at}`;
      const done = this.expectWhole(where) !== command.startsWith('BCKOUT');
      if (status !== null && !command.startsWith('WRK')) expect(status === 0, `exit status of ${where}`).toBe(done);
      return done;
    });
    if (process.env.EVERY_FAULT) console.log(`${points} points: ${command} with ${fault} at ${calls}`);
    return [...new Set(outcomes)].sort();
  }

  protected expectTidy(where: string) {
    const left = ['DEV', 'TEST', 'PROD'].filter((library) => fs.existsSync(this.path(library, '.chgctl/staging')));
    expect(left, where).toEqual([]);
  }
}

/** Production form 2 adds, replaces and deletes members, converts a table, and replaces a built program. */
export class FormTrial extends Trial {
  constructor(...commands: string[]) {
    super();
    this.application(before);
    this.script("ADDOBJCDE SH SH *PGM CRTCMD(QSH CMD('cp &SOURCE &OUTPUT'))", 'BLDLIB PROD');
    this.sql(partRows);
    this.stage({ ...edits, 'cl/MENU.clle': null });
    this.script(...commands);
    this.save();
  }

  expectWhole(where: string) {
    const [{ status }, rows, history, { output }, locks, audit] = this.script(
      'DSPFORM 2',
      "RUNSQL 'SELECT * FROM PARTL1' PROD",
      'WRKOBJHST PART PROD',
      'CALL PROD/SAY',
      'WRKCHKOUT',
      'WRKAUDIT 2 OUTCOME(*DONE)',
      'VFYLIB PROD',
      'VFYSITE',
    );
    const [stands, ran] = [status === 'RAN-OK', ['RAN-OK', 'BACKOUT'].includes(status)];
    expect(status, where).toMatch(/^(RAN-OK|READY|FAILED|BACKOUT)$/);
    expect([this.tree('PROD'), this.tree('TEST')], where).toEqual([stands ? after : before, ran ? {} : edits]);
    expect([rows.length, 'BIN' in rows[0], output], where).toEqual([2, stands, stands ? 'new\n' : 'old\n']);
    expect([/form|backin/.test(history.at(-1).event), locks.length > 0], where).toEqual([stands, !ran]);
    const installs = audit.filter(({ action }) => /^(RUN|BCK)/.test(action));
    expect(installs.length % 2 === 1, where).toBe(stands);
    this.expectTidy(where);
    return stands;
  }
}

export class CheckoutTrial extends Trial {
  constructor() {
    super();
    this.application(parts);
    this.save();
  }

  expectWhole(where: string) {
    const [locks] = this.script('WRKCHKOUT', 'VFYSITE');
    const done = locks.length > 0;
    expect([locks.length, this.tree('DEV')], where).toEqual(done ? [6, parts] : [0, {}]);
    this.expectTidy(where);
    return done;
  }
}
