import type { Cursor } from './cursor';
import type { Defaults } from './element-grammar';
import type { ElementOptions, Location } from './syntax';

/** The word by which CLEAR names each part. */
const locationParts: Record<string, keyof Location> = {
  ENVironment: 'environment',
  SYStem: 'system',
  SUBsystem: 'subsystem',
  TYPe: 'type',
  'STAge [NUMber]': 'stage',
  'FILe|DDName|DSName|PATH': 'file',
  'MEMber|USSFILE|HFSFILE': 'member',
};

const optionParts: Record<string, keyof ElementOptions> = {
  CCId: 'ccid',
  COMment: 'comment',
  'UPDate [IF] [PREsent]': 'updateIfPresent',
  'DELete [INPut] [SOUrce]': 'deleteInput',
  'OVErride [SIGNOut]': 'overrideSignout',
  'BYPass GENerate [PROcessor]': 'bypassGenerate',
  'BYPass ELEment [DELete]': 'bypassDelete',
  'PROcessor GROup': 'processorGroup',
  'REPlace [MEMber]': 'replace',
  'NO SIGNOut': 'noSignout',
  NOSIGNOut: 'noSignout',
  'SEArch|NOSearch': 'search',
  SYNchronize: 'synchronize',
  'WITh HIStory': 'withHistory',
  JUMp: 'jump',
  'SIGNOut TO': 'signout',
  'RETAin [SIGNOut]': 'signout',
  SIGnin: 'signout',
  'COPyback|NOSOurce': 'source',
};

/** What is left of a SET once the parts that are named have gone. To name none is to name them all. */
function without<Whole extends object>(
  cursor: Cursor,
  whole: Whole,
  parts: Record<string, keyof Whole>,
): Partial<Whole> {
  if (cursor.accept('ALL') || cursor.atEnd) return {};
  const clauses = Object.fromEntries(Object.entries(parts).map(([phrase, part]) => [phrase, () => part]));
  const left: Partial<Whole> = { ...whole };
  while (!cursor.atEnd) delete left[cursor.choose(clauses)];
  return left;
}

/** Reads on from the word CLEAR. */
export function readClear(cursor: Cursor, defaults: Defaults): void {
  const cleared = cursor.choose<Partial<Defaults>>({
    ALL: () => ({ from: {}, to: {}, where: undefined, options: {} }),
    FROm: () => ({ from: without(cursor, defaults.from, locationParts) }),
    TO: () => ({ to: without(cursor, defaults.to, locationParts) }),
    'WHEre [ALL|CCId]': () => ({ where: undefined }),
    OPTion: () => ({ options: without(cursor, defaults.options, optionParts) }),
  });
  cursor.end('the period');
  Object.assign(defaults, cleared);
}
