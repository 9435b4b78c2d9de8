import fs from 'node:fs';
import { decode } from '../base/decode';
import { ChangeError, reasonOf } from '../base/error';
import { sourceLines } from '../base/source-lines';
import type { Script } from './script';

const MAXIMUM_BYTES = 16 * 1024 * 1024;

/** Reads a script in any of the encodings and layouts that a member may have. */
export function readScript(file: string, parameters: readonly string[]): Script {
  const unusable = (reason: string): ChangeError =>
    new ChangeError(
      'fileSystem',
      `The script ${file} cannot be read: ${reason}.`,
      'Give the path of a text file of commands: chgctl help syntax',
    );
  let bytes: Buffer | undefined;
  try {
    bytes = fs.statSync(file).size > MAXIMUM_BYTES ? undefined : fs.readFileSync(file);
  } catch (error) {
    throw unusable(reasonOf(error));
  }
  const text = bytes && decode(bytes)?.text;
  if (text === undefined) throw unusable(bytes ? 'it is not text' : 'it is larger than 16 MiB');
  return { name: file, lines: sourceLines(text), parameters };
}
