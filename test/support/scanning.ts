import type { Language } from '../../src/scan/findings';
import { scan } from '../../src/scan/scan';

/** A member's findings as short texts: `NAME usage` for each reference, `VARIABLE target line` for each dynamic one. */
export function scanned(language: Language, sourceType: string, lines: string[]) {
  const findings = scan(language, { lines, sourceType });
  const text = ({ name, usage }) => `${name} ${usage}`;
  return {
    ...findings,
    uses: findings.references.filter(({ optional }) => !optional).map(text),
    mayUse: findings.references.filter(({ optional }) => optional).map(({ name }) => name),
    open: (findings.dynamic ?? []).map(({ variable, target, line }) => `${variable} ${target} ${line}`),
  };
}

/** A line with each text at its column, counting from 1. */
export function at(entries: Record<number, string>) {
  return Object.entries(entries).reduce((line, [column, text]) => line.padEnd(Number(column) - 1) + text, '');
}

export const nested = (depth: number) => `${'('.repeat(depth)}1${')'.repeat(depth)}`;
