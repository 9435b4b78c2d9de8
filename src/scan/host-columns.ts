const ideograph = /[\u2e80-\ud7ff\uf900-\ufaff\uff01-\uff60]/;
/** Beside ideographs, signs and box lines are double-byte too. Half-width katakana and the overline are not. */
const doubleByteRun = /[\u0391-\u0451\u2010-\u203b\u2100-\u27ff\u2e80-\ud7ff\ue000-\uff60\uffe0-\uffe6]+/g;

/** Stands for a column that has no character of its own. */
export const FILLER = '\0';

/**
 * Puts text back in the columns that it had on the host, where a double-byte character took two,
 * and each run of them lay between two shift characters.
 */
export function inHostColumns(lines: readonly string[]): readonly string[] {
  if (!lines.some((line) => ideograph.test(line))) return lines;
  // Some transfers drop the shift characters, and others leave a blank for each.
  const shifts = lines.every(hasBlankShifts) ? 0 : 2;
  return lines.map((line) => line.replace(doubleByteRun, (run) => run + FILLER.repeat(run.length + shifts)));
}

function hasBlankShifts(line: string): boolean {
  for (const { index, 0: run } of line.matchAll(doubleByteRun))
    if (line[index - 1] !== ' ' || (line[index + run.length] ?? ' ') !== ' ') return false;
  return true;
}
