import { buffer } from 'node:stream/consumers';
import { uniqueBy } from '../base/collections';
import { decode } from '../base/decode';
import { reasonOf } from '../base/error';
import type { Selector } from '../library/selection';
import { badValue } from './parameters';

const HINT = 'Pipe in what another command prints with --json, or one name a line.';

/** The objects on standard input: each row's `object`, or one name a line. */
export async function readPipedObjects(): Promise<Selector[]> {
  const text = decode(await buffer(process.stdin))?.text.trim();
  if (text === undefined) throw badValue('Standard input is not text.', HINT);
  const selectors = /^[[{]/.test(text)
    ? rowsIn(text).map(selectorOf)
    : text.split(/[\r\n]+/).map((line) => ({ name: line.trim() }));
  return uniqueBy(
    selectors.filter(({ name }) => name !== ''),
    (selector) => JSON.stringify(selector),
  );
}

function rowsIn(text: string): unknown[] {
  let document: { error?: { message?: string }; lines?: unknown; objects?: unknown };
  try {
    document = JSON.parse(text) as typeof document;
  } catch (error) {
    throw badValue(`Standard input is not whole JSON: ${reasonOf(error)}.`, HINT);
  }
  if (document.error)
    throw badValue(
      `The command before the pipe failed: ${document.error.message}`,
      'Run it alone, and follow its hint.',
    );
  return [document.lines ?? document.objects ?? document].flat();
}

function selectorOf(row: unknown): Selector {
  if (typeof row === 'string') return { name: row };
  const { object, type, path } = (row ?? {}) as Record<string, unknown>;
  if (typeof object !== 'string') throw badValue('A row on standard input has no field named object.', HINT);
  return {
    name: object,
    type: typeof type === 'string' ? type : undefined,
    path: typeof path === 'string' ? path : undefined,
  };
}
