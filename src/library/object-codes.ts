import { isDeepStrictEqual } from 'node:util';
import { changed, compareText, groupBy, uniqueBy } from '../base/collections';
import { ChangeError } from '../base/error';
import { maskSecrets } from '../base/secrets';
import { notFound } from '../base/wording';
import { readStoredCall } from '../cl/stored';
import { audited, describeChanges } from '../site/audit';
import type { Site } from '../site/site';
import { shippedCodes, STREAM_FILE, type ObjectCode } from './shipped-codes';

export const builtInCommands = ['*VERIFY', '*COPY', '*DATA', '*COBOL', '*C'];

export type ObjectCodeSettings = Partial<Omit<ObjectCode, 'code'>>;

/** The site's own codes, newest first, then the shipped ones. Only changes are stored, so an upgrade can mend the rest. */
function allCodes(site: Site): ObjectCode[] {
  const stored = site.database
    .column<string>('SELECT definition FROM objectCodes ORDER BY rowid DESC')
    .map((text) => JSON.parse(text) as ObjectCode);
  const own = stored.filter(({ code }) => !shippedCodes.some((shipped) => shipped.code === code));
  return [...own, ...shippedCodes.map((shipped) => stored.find(({ code }) => code === shipped.code) ?? shipped)];
}

export function listObjectCodes(site: Site): ObjectCode[] {
  return allCodes(site).sort((a, b) => a.sequence - b.sequence || compareText(a.code, b.code));
}

/** The shipped codes, then the site's own from the oldest. Added in this order, they are preferred as they are here. */
export function listCodesAsDefined(site: Site): ObjectCode[] {
  const codes = allCodes(site);
  return [...codes.slice(-shippedCodes.length), ...codes.slice(0, -shippedCodes.length).reverse()];
}

export function isAsShipped(code: ObjectCode): boolean {
  return shippedCodes.some((shipped) => shipped.code === code.code && isDeepStrictEqual(shipped, code));
}

export function getObjectCode(site: Site, name: string): ObjectCode {
  const codes = allCodes(site);
  const found = codes.find(({ code }) => code === name);
  if (!found)
    throw notFound(
      'Object code',
      name,
      codes.map(({ code }) => code),
      'wrkobjcde',
    );
  return found;
}

export function addObjectCode(
  site: Site,
  code: string,
  settings: ObjectCodeSettings & Pick<ObjectCode, 'sourceType' | 'objectType'>,
): ObjectCode {
  const codes = allCodes(site);
  if (codes.some((each) => each.code === code))
    throw new ChangeError(
      'alreadyExists',
      `Object code ${code} exists already.`,
      `Change it with: chgctl chgobjcde ${code}`,
    );
  const { sourceType, objectType } = settings;
  const language = settings.language ?? codes.find((each) => each.sourceType === sourceType)?.language ?? 'NONE';
  const localCommand = language === 'NONE' || isPlainSource(objectType) ? '*COPY' : '*VERIFY';
  const blank = {
    code,
    sourceType,
    objectType,
    endings: [],
    sequence: 700,
    language,
    localCommand,
    ibmiCommand: '',
    zosCommand: '',
    active: true,
    text: '',
  };
  return save(site, 'ADDOBJCDE', blank, settings);
}

export function changeObjectCode(site: Site, code: string, settings: ObjectCodeSettings): ObjectCode {
  return save(site, 'CHGOBJCDE', getObjectCode(site, code), settings);
}

/** Removes one of the site's own codes, or takes a shipped one back to how it was shipped. */
export function removeObjectCode(site: Site, code: string): { code: string; restored: boolean } {
  getObjectCode(site, code);
  audited(site, 'RMVOBJCDE', code, () => {
    if (site.database.run('DELETE FROM objectCodes WHERE code = ?', code).changes > 0) return;
    throw new ChangeError(
      'inUse',
      `Object code ${code} is shipped with chgctl, and cannot be removed.`,
      `Switch it off: chgctl chgobjcde ${code} --active no`,
    );
  });
  return { code, restored: shippedCodes.some((shipped) => shipped.code === code) };
}

function save(site: Site, action: string, current: ObjectCode, settings: ObjectCodeSettings): ObjectCode {
  const code = changed(current, settings);
  const command = code.localCommand.trim();
  if (command.startsWith('*') || command === '') {
    code.localCommand = command.toUpperCase();
    if (!builtInCommands.includes(code.localCommand)) {
      throw new ChangeError(
        'badValue',
        `'${command}' is not a way to build.`,
        `Use one of ${builtInCommands.join(' ')}, or a command such as QSH CMD('make').`,
      );
    }
  } else readStoredCall(command);
  if (code.localCommand === '*VERIFY' && code.language === 'NONE' && (settings.localCommand ?? settings.language)) {
    throw new ChangeError(
      'badDefinition',
      `Nothing can be verified for object code ${code.code}, since no scanner reads it.`,
      'Give it a LANG, or use CRTCMD(*COPY).',
    );
  }
  audited(site, action, maskSecrets(`${code.code} ${describeChanges(settings)}`), () =>
    site.database.run(
      'INSERT INTO objectCodes VALUES (?, ?) ON CONFLICT DO UPDATE SET definition = excluded.definition',
      code.code,
      JSON.stringify(code),
    ),
  );
  return code;
}

/** Nothing is built from such a member, so it is known by its path: two folders may each hold one of a name. */
export function isPlainSource(objectType: string): boolean {
  return objectType === '*SRC' || objectType === '*STMF';
}

/** How files are read, which is all that the scanning of a folder needs to know of the codes. */
export type SourceTypes = Record<string, Pick<ObjectCode, 'sourceType' | 'language'> | undefined>;

export class ObjectCodes {
  private readonly codes: ObjectCode[];
  private readonly bySourceType: Map<string, ObjectCode[]>;

  constructor(site: Site) {
    const codes = allCodes(site);
    this.codes = [...codes.filter(({ active }) => active), ...codes.filter(({ active }) => !active)];
    this.bySourceType = groupBy(this.codes, ({ sourceType }) => sourceType);
  }

  /** By file ending, in upper case. */
  get sourceTypes(): SourceTypes {
    const entries = this.codes.flatMap(({ sourceType, language, endings }) =>
      [sourceType, ...endings].map((ending) => [ending, { sourceType, language }] as const),
    );
    return Object.fromEntries(uniqueBy(entries, ([ending]) => ending));
  }

  /**
   * The code for a member, preferring one of the object type that the member looks like. A member whose
   * code is switched off is a stream file, and is no member at all if that code is off too.
   */
  select(sourceType: string, preferredType: string): ObjectCode | undefined {
    const candidates = this.bySourceType.get(sourceType) ?? [];
    const [first] = candidates;
    const copyMember =
      preferredType === '*SRC'
        ? this.codes.find((code) => code.objectType === '*SRC' && code.language === first?.language)
        : undefined;
    const chosen = candidates.find(({ objectType }) => objectType === preferredType) ?? copyMember ?? first;
    return chosen?.active ? chosen : this.codes.find(({ code, active }) => code === STREAM_FILE && active);
  }
}
