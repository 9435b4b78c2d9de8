import { decode } from '../base/decode';
import { reasonOf } from '../base/error';
import { sha256 } from '../base/hash';
import { fileNameOf } from '../base/names';
import { sourceLines } from '../base/source-lines';
import { ddsTypeOf, sqlTypeOf } from '../scan/detect';
import type { Findings } from '../scan/findings';
import { LimitError } from '../scan/limits';
import { scan } from '../scan/scan';
import type { SourceTypes } from './object-codes';
import { STREAM_FILE } from './shipped-codes';

export const MAXIMUM_MEMBER_BYTES = 64 * 1024 * 1024;

/** What one file holds. */
export interface SourceFile {
  /** Relative to the library's folder, with `/` between its parts. */
  path: string;
  /** Null if the file could not be read. */
  hash: string | null;
  mode: number;
  sourceType: string;
  /** Why it could not be scanned. */
  problem: string | null;
  findings: Findings;
}

export interface Reading {
  sourceTypes: SourceTypes;
  ccsid: number | null;
}

function endingOf(path: string): string {
  const parts = fileNameOf(path).toUpperCase().split('.').slice(1);
  return parts.at(-1) ?? '';
}

export function unreadable(path: string, mode: number, problem: string, { sourceTypes }: Reading): SourceFile {
  return {
    path,
    hash: null,
    mode,
    sourceType: sourceTypes[endingOf(path)]?.sourceType ?? STREAM_FILE,
    problem,
    findings: { references: [] },
  };
}

/** Never throws: one bad member must not stop a load. */
export function examine(path: string, bytes: Buffer, mode: number, { sourceTypes, ccsid }: Reading): SourceFile {
  const ending = endingOf(path);
  let kind = sourceTypes[ending];
  const file: SourceFile = {
    path,
    hash: sha256(bytes),
    mode,
    sourceType: kind?.sourceType ?? STREAM_FILE,
    problem: null,
    findings: { references: [] },
  };
  if (ending !== 'DDS' && (kind?.language ?? 'NONE') === 'NONE') return file;
  const decoded = decode(bytes, ccsid);
  if (!decoded) return { ...file, problem: 'it holds binary data, not text' };
  try {
    const lines = sourceLines(decoded.text);
    if (!kind || kind.sourceType === 'SQL') kind = sourceTypes[kind ? sqlTypeOf(lines) : ddsTypeOf(lines)];
    return kind
      ? { ...file, sourceType: kind.sourceType, findings: scan(kind.language, { lines, sourceType: kind.sourceType }) }
      : file;
  } catch (error) {
    return {
      ...file,
      problem: error instanceof LimitError ? error.message : `the scanner failed on it (${reasonOf(error)})`,
    };
  }
}
