import { extname } from 'node:path';
import { groupBy, remember } from '../base/collections';
import { ChangeError } from '../base/error';
import { matchesMask } from '../base/mask';
import { fileNameOf } from '../base/names';
import type { Member } from '../library/members';
import { listObjectCodes } from '../library/object-codes';
import { STREAM_FILE, type ObjectCode } from '../library/shipped-codes';
import type { Site } from '../site/site';
import { listSclMap } from './map';
import { isMask } from './masks';
import { notHonoured } from './scl/syntax';

/** Names that Endevor shops give their types, and that are no file ending. */
const usualNames: Record<string, string> = { COPYBOOK: 'CPY', COPYLIB: 'CPY', MACLIB: 'MAC', PROCLIB: 'PROC' };

function endingOf(file: string): string {
  return extname(file).slice(1).toUpperCase();
}

const known = new WeakMap<Site, Map<string, ElementType>>();

/** One of Endevor's types, or all that a mask covers, as object codes. */
export class ElementType {
  readonly codes: ObjectCode[];
  private readonly folder: string | undefined;
  private readonly groups: string[];

  /** A run has the site open for itself alone, so this lasts just as long. */
  static of(site: Site, name: string): ElementType {
    const types = known.get(site) ?? new Map<string, ElementType>();
    known.set(site, types);
    return remember(types, name, () => new ElementType(site, name));
  }

  private constructor(
    site: Site,
    readonly name: string,
  ) {
    const [all, map] = [listObjectCodes(site), listSclMap(site, '*TYPE')];
    const entries = map.filter((entry) => matchesMask(name, entry.name));
    // A name that the map has means nothing else.
    const fits = (each: string): boolean => matchesMask(name, each) && !map.some((entry) => entry.name === each);
    const names = [
      ...entries.flatMap(({ objectCodes = [] }) => objectCodes),
      ...all.map(({ code }) => code).filter((code) => name === '*' || fits(code)),
      ...Object.entries(usualNames).flatMap(([usual, code]) => (fits(usual) ? code : [])),
      ...all.filter(({ sourceType, endings }) => [sourceType, ...endings].some(fits)).map(({ code }) => code),
    ];
    this.codes = [...new Set(names)].flatMap((each) => all.find(({ code }) => code === each) ?? []);
    this.folder = entries[0]?.path;
    this.groups = entries.flatMap(({ processorGroups = [] }) => processorGroups);
    if (this.codes.length === 0)
      throw new ChangeError(
        'notFound',
        `No object code stands for type ${name}.`,
        `Map it to one of those that wrkobjcde lists: chgctl addsclmap type ${isMask(name) ? 'NAME' : name} --objcode CODE`,
      );
  }

  /** What a member is built as can change with its content, so its source type and its ending count too. */
  includes({ code, attribute, path }: Member): boolean {
    const names = [code.code, attribute, endingOf(path)];
    return this.codes.some((each) => names.includes(each.code));
  }

  /** Whether a file's name has an ending of this type. */
  suits(file: string): boolean {
    const ending = endingOf(file);
    return this.codes.some(({ sourceType, endings }) => [sourceType, ...endings].includes(ending));
  }

  /** An object code has one way to build, so a group can be asked for only if it is known to be that way. */
  requireGroup(group: string | undefined): void {
    if (group === undefined || [this.name, ...this.groups, ...this.codes.map(({ code }) => code)].includes(group))
      return;
    const verb = this.groups.length > 0 || this.folder ? 'chg' : 'add';
    throw notHonoured(
      `PROCESSOR GROUP ${group}`,
      `The object code decides how an element is built. If the group means just that, say so: chgctl ${verb}sclmap type ${this.name} --objcode ${this.codes[0]?.code} --procgrp ${[...this.groups, group].join()}`,
    );
  }

  /** Where a new element goes: beside most of its kind, and with their ending. */
  pathFor(name: string, neighbours: readonly Member[], within: string | undefined): string {
    const [{ code, sourceType } = { code: '', sourceType: '' }] = this.codes;
    const kin = neighbours.filter((member) => this.includes(member));
    const commonest = (parts: string[]): string | undefined =>
      [...groupBy(parts, (part) => part)].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
    const own = [within, this.folder ?? this.name.toLowerCase()].filter(Boolean).join('/');
    const usual = commonest(kin.map(({ path }) => path.slice(0, path.lastIndexOf('/') + 1)));
    const folder = this.folder === undefined && usual !== undefined ? usual : `${own}/`;
    if (code === STREAM_FILE || this.suits(name)) return folder + name;
    const endings = kin
      .filter(({ attribute, path }) => attribute === sourceType && this.suits(path))
      .map(({ path }) => fileNameOf(path).replace(/^.*\./, ''));
    return `${folder}${name}.${commonest(endings) ?? sourceType.toLowerCase()}`;
  }
}
