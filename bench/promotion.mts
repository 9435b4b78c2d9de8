// A production form beside its floor: Node copying the same files, and syncing each. The runs are interleaved.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import Sqlite from 'better-sqlite3';
import { writeEstate } from './estate.mjs';
import { entry, machine, median, runMetered, runNode } from './timing.mjs';

const ROUNDS = 3;
const floor = `const fs = require('fs'), [from, to] = process.argv.slice(1);
const sync = (name) => { const descriptor = fs.openSync(name, 'r'); fs.fsyncSync(descriptor); fs.closeSync(descriptor); };
for (const folder of fs.readdirSync(from)) {
  fs.mkdirSync(to + '/' + folder, { recursive: true });
  for (const name of fs.readdirSync(from + '/' + folder)) {
    fs.copyFileSync([from, folder, name].join('/'), [to, folder, name].join('/'));
    sync([to, folder, name].join('/'));
  }
  sync(to + '/' + folder);
}`;

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'chgctl-bench-'));

/** Straight into the data store, since thousands of commands would take longer than all that is measured. */
function giveRows(dir: string): void {
  const database = new Sqlite(`${dir}/site/data.db`);
  const tables = database
    .prepare("SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE 'PROD/%'")
    .pluck()
    .all() as string[];
  const rows = Array.from({ length: 20 }, (_, row) => `(${Array(25).fill(row).join()})`).join();
  database.exec(`BEGIN; ${tables.map((name) => `INSERT INTO "${name}" VALUES ${rows};`).join('')} COMMIT`).close();
}

/** Every member of a built production library is edited, and has gone through test to form 2. Each physical file has 20 rows, and gains a field. */
function prepare(dir: string, lines: number): void {
  const run = (...values: string[]): unknown => runNode(`${dir}/site`, [entry, ...values]);
  writeEstate(`${dir}/PROD`, lines);
  for (const library of ['DEV', 'TEST', 'PROD']) run('crtlib', library, `${dir}/${library}`);
  for (const step of [
    'CRTAPP APP DEV',
    'ADDAPPLVL APP 1 TEST',
    'ADDAPPLVL APP 2 PROD *PRD',
    'STRCHGCTL PROD',
    'BLDLIB PROD',
    'CHKOUT *ALL',
  ])
    run(step);
  giveRows(dir);
  for (const file of fs.readdirSync(`${dir}/DEV`, { recursive: true, withFileTypes: true }))
    if (file.isFile())
      fs.appendFileSync(
        path.join(file.parentPath, file.name),
        file.name.endsWith('.PF') ? '     A            ADDED          5A\n' : '\n',
      );
  for (const step of ['ADDFORM', 'RUNFORM 1', 'CPYFORMI 1']) run(step);
  execFileSync('cp', ['-a', dir, `${dir}.saved`]);
}

function round(dir: string, lines: number): Record<'floor' | 'run' | 'memory', number> {
  fs.rmSync(dir, { recursive: true });
  execFileSync('cp', ['-a', `${dir}.saved`, dir]);
  // Copying changed each file's stamp. This reads them again, as the commands before a real run have done.
  runNode(`${dir}/site`, [entry, 'CHKFORM 2']);
  execFileSync('sync', ['--file-system', dir]);
  const copy = runNode(dir, ['-e', floor, `${dir}/TEST`, `${dir}/COPY`]);
  const run = runMetered(`${dir}/site`, ['RUNFORM 2', '--json']);
  assert.equal(run.output.match(/"status": "OK"/g)?.length, lines);
  return { floor: copy.milliseconds, run: run.milliseconds, memory: run.memory };
}

try {
  console.log(`${machine}; median of ${ROUNDS}`);
  let smallest: number | undefined;
  for (const lines of [1000, 10_000]) {
    const dir = path.join(scratch, String(lines));
    prepare(dir, lines);
    const rounds = Array.from({ length: ROUNDS }, () => round(dir, lines));
    const [copy = NaN, run = NaN, memory = NaN] = (['floor', 'run', 'memory'] as const).map((name) =>
      median(rounds.map((each) => each[name])),
    );
    smallest ??= run;
    console.log(
      `${String(lines).padStart(6)} lines ${run.toFixed(0).padStart(6)} ms  ${(run / copy).toFixed(1)}x the floor (${copy.toFixed(0)} ms), ${(run / smallest).toFixed(1)}x the smallest, ${memory.toFixed(0)} MiB`,
    );
  }
} finally {
  fs.rmSync(scratch, { recursive: true });
}
