import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Site } from '../../site/site';

const RESERVE_BYTES = 1 << 20;

const fileOf = (site: Site): string => path.join(site.home, 'reserve');

/** Holds back the space that taking an install back needs. The bytes are random, so that no file system compresses them. */
export function keepReserve(site: Site): void {
  if (fs.statSync(fileOf(site), { throwIfNoEntry: false })?.size !== RESERVE_BYTES)
    fs.writeFileSync(fileOf(site), randomBytes(RESERVE_BYTES));
}

export function freeReserve(site: Site): void {
  fs.rmSync(fileOf(site), { force: true });
}
