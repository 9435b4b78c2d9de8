import { foldName, splitQualified } from '../../base/names';
import { positionOf } from '../../cl/statements';
import type { Node } from '../../cl/syntax';
import type { Member } from '../../library/members';
import { keywordsOf, readDds, type DdsEntry, type DdsKeyword } from '../../scan/dds-entries';
import { inherit, type Field, type Mention, type Tracing } from './model';

interface Word {
  text: string;
  line: number;
}

/** An entry with the words of each keyword. Literals are left out. */
interface Entry extends Omit<DdsEntry, 'keywords'> {
  keywords: { name: string; words: Word[] }[];
}

function entryOf(entry: DdsEntry): Entry {
  const wordsIn = (nodes: Node[]): Word[] =>
    nodes.flatMap((node) => {
      if (node.kind === 'list') return wordsIn(node.items);
      if (node.kind !== 'word') return [];
      const { line } = positionOf(entry.keywords, node.offset + Number(node.text.startsWith('&')));
      return [{ text: foldName(node.text.replaceAll('"', '')), line }];
    });
  const convert = ({ name, values }: DdsKeyword): Entry['keywords'][number] => ({ name, words: wordsIn(values) });
  return { ...entry, keywords: keywordsOf(entry).map(convert) };
}

function wordsOf(entry: Entry | undefined, ...names: string[]): Word[] {
  return entry?.keywords.filter(({ name }) => names.includes(name)).flatMap(({ words }) => words) ?? [];
}

/** Adds the fields of a physical, logical, display or printer file to `fields`, and reports each line that names one. */
export function traceDds(member: Member, fields: Field[], tracing: Tracing): void {
  const [head, ...entries] = readDds(tracing.linesOf(member)).map(entryOf);
  const records: Entry[][] = [];
  for (const entry of entries) {
    if (entry.kind === 'R') records.push([entry]);
    else records.at(-1)?.push(entry);
  }
  for (const [record, ...rest] of records)
    if (record) new RecordFormat(member, fields, tracing, wordsOf(head, 'REF'), record).read(rest);
}

class RecordFormat {
  private readonly own = new Map<string, Field>();
  /** The physical files under a logical file's format. */
  private readonly bases: { word: Word; fields: readonly Field[] }[];

  constructor(
    private readonly member: Member,
    private readonly fields: Field[],
    private readonly tracing: Tracing,
    private readonly reference: Word[],
    private readonly record: Entry,
  ) {
    this.bases = wordsOf(record, 'PFILE', 'JFILE').map((word) => ({ word, fields: this.fieldsOf(word) }));
  }

  read(entries: Entry[]): void {
    const listed = entries.filter(({ kind }) => kind === ' ');
    // After a key or a select, a line with a name and no kind goes on with the selection.
    const end = entries.find(({ kind }) => 'KSO'.includes(kind))?.line ?? Infinity;
    const defined = listed.filter(({ line }) => line < end);
    if (defined.length === 0) this.share();
    for (const entry of defined) this.define(entry);
    for (const entry of [this.record, ...entries]) {
      if (entry.kind === 'J') this.join(entry);
      else if (entry.line >= end) {
        for (const word of [{ text: entry.name, line: entry.line }, ...wordsOf(entry, 'COMP', 'CMP').slice(1)])
          this.mention(word, this.ownOrBase(word.text), entry.kind === 'K' ? 'key' : 'select/omit');
      } else this.keywordFields(entry);
    }
  }

  private fieldsOf(file: Word): readonly Field[] {
    return this.tracing.fieldsOf(splitQualified(file.text), this.member);
  }

  private add(field: Field, line: number, kind: Mention['kind']): void {
    this.fields.push(field);
    this.own.set(field.name, field);
    this.tracing.report({ member: this.member, line, name: field.name, field, kind });
  }

  private mention({ text, line }: Word, fields: readonly Field[], how?: string): void {
    for (const field of fields)
      this.tracing.report({ member: this.member, line, name: text, field, kind: 'names', how });
  }

  /** A format without fields has all those of the file that FORMAT names, or else of its physical file. */
  private share(): void {
    const [shared] = wordsOf(this.record, 'FORMAT');
    const source = shared ?? this.bases[0]?.word;
    if (!source) return;
    const all = this.fieldsOf(source);
    const named = all.filter(({ format }) => format === this.record.name);
    for (const each of named.length > 0 ? named : [...all]) {
      const field = inherit(each, [this.member.object], shared ? 'FORMAT' : 'PFILE', this.record.name);
      field.origins.push(...this.inBases(each.name).map((base) => ({ field: base, how: 'PFILE' })));
      this.add(field, source.line, 'inherits');
    }
  }

  private define(entry: Entry): void {
    const sources = this.bases.length > 0 ? this.logicalSources(entry) : this.referenceSources(entry);
    const [alias] = wordsOf(entry, 'ALIAS');
    const origins = sources.flatMap(({ fields, how }) => fields.map((field) => ({ field, how })));
    const copied = origins.find(({ how }) => how !== 'CONCAT' && how !== 'SST')?.field;
    const field: Field = {
      owners: [this.member.object],
      format: this.record.name,
      name: entry.name,
      alias: alias?.text ?? copied?.alias,
      origins,
    };
    this.add(field, entry.line, 'defines');
    for (const { word, fields, how } of sources) if (word.line !== entry.line) this.mention(word, fields, how);
    if (alias && alias.line !== entry.line) this.mention(alias, [field], 'ALIAS');
  }

  private referenceSources(entry: Entry): { word: Word; fields: Field[]; how: string }[] {
    const [named, inFile] = wordsOf(entry, 'REFFLD');
    if (!named && entry.columns[28]?.toUpperCase() !== 'R') return [];
    const { name, library: written } = splitQualified(named?.text ?? entry.name);
    const file = inFile ?? this.reference[0];
    const format = written ?? (inFile ? undefined : this.reference[1]?.text);
    const find = (fields: readonly Field[]): Field | undefined =>
      fields.find((each) => each.name === name && (format === undefined || [format, ''].includes(each.format)));
    const found = !file || file.text === '*SRC' ? find(this.fields) : find(this.fieldsOf(file));
    const word = { text: name, line: named?.line ?? entry.line };
    return found ? [{ word, fields: [found], how: named ? 'REFFLD' : 'REF' }] : [];
  }

  private logicalSources(entry: Entry): { word: Word; fields: Field[]; how: string }[] {
    const [joined] = wordsOf(entry, 'JREF');
    const how = ['RENAME', 'CONCAT', 'SST'].find((keyword) => wordsOf(entry, keyword).length > 0);
    const words = how ? wordsOf(entry, how).slice(0, how === 'SST' ? 1 : undefined) : [];
    return (how ? words : [{ text: entry.name, line: entry.line }]).map((word) => ({
      word,
      fields: how === 'SST' && !joined ? this.ownOrBase(word.text) : this.inBases(word.text, joined?.text),
      how: how ?? (wordsOf(this.record, 'JFILE').length > 0 ? 'JFILE' : 'PFILE'),
    }));
  }

  /** `which` is a physical file's name or number. */
  private inBases(name: string, which?: string): Field[] {
    return this.bases
      .filter(({ word }, at) => [undefined, String(at + 1), splitQualified(word.text).name].includes(which))
      .flatMap(({ fields }) => fields.filter((field) => field.name === name));
  }

  private ownOrBase(name: string): Field[] {
    const own = this.own.get(name);
    return own ? [own] : this.inBases(name);
  }

  private join(entry: Entry): void {
    const [from = '1', to = '2'] = wordsOf(entry, 'JOIN').map(({ text }) => text);
    for (const { name, words } of entry.keywords) {
      const sides = name === 'JFLD' ? [from, to] : name === 'JDUPSEQ' ? [to] : [];
      words.slice(0, sides.length).forEach((word, at) => {
        const based = this.inBases(word.text, sides[at]);
        this.mention(word, based.length > 0 ? based : [this.own.get(word.text) ?? []].flat(), name);
      });
    }
  }

  /** A display or printer keyword names a field of its record as `&NAME`. CSRLOC and HLPARA do without the ampersand. */
  private keywordFields({ keywords }: Entry): void {
    for (const { name, words } of keywords) {
      for (const { text, line } of words) {
        for (const each of name === 'CSRLOC' || name === 'HLPARA' ? [text] : (text.match(/(?<=&)[^&/;]+/g) ?? []))
          this.mention({ text: each, line }, [this.own.get(each) ?? []].flat(), name);
      }
    }
  }
}
