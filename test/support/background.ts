import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { entry, type Shop } from './shop';

export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: 60_000, interval: 100 });
}

/** A process that nobody has waited for is still listed, but has ended. */
export function isRunning(pid: number) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    try {
      return !fs.existsSync('/proc/self') && process.kill(pid, 0);
    } catch {
      return false;
    }
  }
}

export function linesOf(shop: Shop, file: string) {
  return fs.existsSync(shop.path(file)) ? fs.readFileSync(shop.path(file), 'utf8').split('\n').slice(0, -1) : [];
}

/** The process id that a shell command writes to this file, once it has. */
export async function pidIn(shop: Shop, file: string) {
  await eventually(() => linesOf(shop, file).length).toBe(1);
  return Number(linesOf(shop, file)[0]);
}

/** A command that leaves a grandchild's id in `NAME.pid`, and runs until the file `NAME.go` appears. */
export function gated(name: string) {
  return `QSH CMD('sleep 300 >/dev/null 2>&1 & echo $! >${name}.pid; until [ -e ${name}.go ]; do sleep 0.05; done')`;
}

/** Starts a command with no terminal, and does not wait for it. */
export function start(shop: Shop, words: string[], env = {}) {
  const child = spawn(process.execPath, [entry, ...words], { cwd: shop.folder, env: { ...shop.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text));
  const ended = new Promise<number | null>((resolve) => child.on('close', resolve));
  return { child, ended, printed: () => printed };
}
