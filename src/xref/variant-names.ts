import { groupBy } from '../base/collections';

/** The three name characters that the EBCDIC code pages do not agree on, in the order of `$#@`. */
const variants = ['$#@', '$#§', 'ÅÆØ', 'ÅÄÖ', '$£§', '$Ñ@', '£#@', '$£à', '$#Ð', '¥#@', 'åæø', 'åäö', '$ñ@'];
const anyVariant = new RegExp(`[${variants.join('')}]`);

export function hasVariant(name: string): boolean {
  return anyVariant.test(name);
}

/** The name as it would read in CCSID 37, for each code page that it could have been read in. */
function readings(name: string): string[] {
  const translated = variants.map((page) =>
    [...name]
      .map((character) =>
        page.includes(character) ? '$#@'[page.indexOf(character)] : hasVariant(character) ? '\0' : character,
      )
      .join(''),
  );
  return [...new Set(translated)].filter((each) => !each.includes('\0'));
}

/** A file's name and the source that uses it often leave the host through different code pages. On the host they were the same bytes. */
export class VariantNames {
  private readonly byReading: Map<string, { name: string }[]>;

  constructor(names: readonly string[]) {
    const entries = [...new Set(names.filter(hasVariant))].flatMap((name) =>
      readings(name).map((reading) => ({ name, reading })),
    );
    this.byReading = groupBy(entries, ({ reading }) => reading);
  }

  /** The other names that could be the same bytes. */
  like(name: string): string[] {
    return readings(name)
      .flatMap((reading) => this.byReading.get(reading) ?? [])
      .map((each) => each.name)
      .filter((each) => each !== name);
  }
}
