// Start-up beside bare Node. The runs are interleaved, so that a busy machine slows both alike.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { entry, machine, median, runNode } from './timing.mjs';

const ROUNDS = 41;
const home = fs.mkdtempSync(path.join(os.tmpdir(), 'chgctl-bench-'));

const milliseconds = (values: string[]): number => runNode(home, values).milliseconds;

try {
  milliseconds([entry, 'crtlib', 'PROD', path.resolve('examples/accounts-payable/prod')]);
  milliseconds([entry, 'lodobjref']);
  const commands = [
    ['wrklib', '--json'],
    ['wrkform'],
    ['wrkobj', 'PROD'],
    ['wrkobjref', 'VENDOR', 'PROD'],
    ['help', 'runform'],
  ];
  const rows = [['-e', '0'], ...commands.map((words) => [entry, ...words])].map((values) => ({
    values,
    times: [] as number[],
  }));
  for (let round = 0; round < ROUNDS; round++) for (const { values, times } of rows) times.push(milliseconds(values));
  const bare = median(rows[0]?.times ?? []);
  console.log(`${machine}; median of ${ROUNDS}`);
  for (const { values, times } of rows) {
    const label = values[0] === entry ? `chgctl ${values.slice(1).join(' ')}` : 'node -e 0';
    console.log(
      `${label.padEnd(30)} ${median(times).toFixed(0).padStart(5)} ms  ${(median(times) / bare).toFixed(2)}x`,
    );
  }
} finally {
  fs.rmSync(home, { recursive: true });
}
