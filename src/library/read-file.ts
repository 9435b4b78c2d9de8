import fs from 'node:fs';
import { codeOf, reasonOf } from '../base/error';
import { examine, MAXIMUM_MEMBER_BYTES, unreadable, type Reading, type SourceFile } from './examine';

export interface StampedFile extends SourceFile {
  stamp: string;
}

/** An editor can put back a file's size and modification time, but not its change time. */
export function stampOf({ size, mtimeMs, ctimeMs, ino }: fs.Stats): string {
  return `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

/** A file could change again within the same tick of the file system's clock, unseen by its stamp. */
function isSettled({ ctimeMs }: fs.Stats): boolean {
  return Date.now() - ctimeMs > (ctimeMs % 1000 === 0 ? 2000 : 20);
}

export function readFile(dir: string, path: string, reading: Reading): StampedFile {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(`${dir}/${path}`, 'r');
    const stats = fs.fstatSync(descriptor);
    const [stamp, mode] = [isSettled(stats) ? stampOf(stats) : '', stats.mode & 0o777];
    if (stats.size > MAXIMUM_MEMBER_BYTES)
      return { ...unreadable(path, mode, 'it is larger than 64 MiB', reading), stamp };
    return { ...examine(path, fs.readFileSync(descriptor), mode, reading), stamp };
  } catch (error) {
    const badName = codeOf(error) === 'ENOENT' && path.includes('\ufffd');
    return { ...unreadable(path, 0, badName ? 'its name is not in UTF-8' : reasonOf(error), reading), stamp: '' };
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
