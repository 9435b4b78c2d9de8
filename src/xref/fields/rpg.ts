import { remember } from '../../base/collections';
import { splitQualified } from '../../base/names';
import type { Member } from '../../library/members';
import type { Field, Tracing } from './model';
import { readSpecs } from './rpg-reader';
import { isSymbol, keywordsIn, type Spec, type Word } from './rpg-specs';
import { embeddedTokens, hostVariables, traceSql } from './sql';

type Keywords = ReturnType<typeof keywordsIn>;
type Names = Map<string, Variable>;

/** A name of the program, with the traced fields that it stands for. */
interface Variable {
  fields: { field: Field; how?: string }[];
  subfields: Names;
  /** The structure that LIKEDS names, which may be declared later. */
  like?: { path: string[]; local: Names | undefined };
}

/** An external field, under the name that a file or structure gives it. */
interface External {
  field: Field;
  /** The record format, after RENAME. */
  format: string;
  name: string;
  how?: string;
}

/** A structure or parameter list whose subfields are being read. */
interface Block {
  /** Where its subfields can be named. */
  homes: Names[];
  externals: External[];
}

const variableIn = (names: Names, name: string): Variable =>
  remember(names, name, () => ({ fields: [], subfields: new Map() }));
const hows = (...steps: (string | false | undefined)[]): string | undefined =>
  steps.filter(Boolean).join(', ') || undefined;

export function traceRpg(member: Member, tracing: Tracing, read: Map<Member, Spec[]>): void {
  const specs = tracing.expand(member, (each) => remember(read, each, () => readSpecs(each, tracing.linesOf(each))));
  new Program(member, tracing).trace(specs);
}

class Program {
  private readonly global: Names = new Map();
  private local: Names | undefined;
  private readonly constants = new Map<string, string>();
  private readonly files = new Map<string, { externals: External[]; inFields: boolean }>();
  private readonly blocks: Block[] = [];
  private readonly allBlocks: Block[] = [];
  private record = '';
  /** Names can be used before they are declared, so uses are looked up last. */
  private readonly later: (() => void)[] = [];

  constructor(
    private readonly member: Member,
    private readonly tracing: Tracing,
  ) {}

  trace(specs: readonly Spec[]): void {
    for (const { kind, name, words } of specs) {
      const value = kind === 'standalone' ? keywordsIn(words).get('CONST')?.[0] : undefined;
      if (value !== undefined) this.constants.set(name, value);
    }
    // LIKEREC may come before its file.
    for (const { kind, name, words } of specs) {
      if (kind === 'procedure') break;
      if (kind === 'file') this.file(name, keywordsIn(words));
    }
    for (const spec of specs) this.read(spec);
    for (const { externals, inFields } of this.files.values()) if (inFields) this.place(externals, [this.global]);
    for (const { externals, homes } of this.allBlocks) this.place(externals, homes);
    for (const use of this.later) use();
  }

  private read(spec: Spec): void {
    const { kind, name, words } = spec;
    if (kind === 'end') this.blocks.pop();
    else if (kind !== 'subfield' && !spec.nested) this.blocks.length = 0;
    if (kind === 'procedure' || kind === 'endProcedure') this.local = kind === 'procedure' ? new Map() : undefined;
    else if (kind === 'inputRecord' || kind === 'outputRecord') this.record = name;
    else if (kind === 'inputField') this.inputField(spec);
    else if (kind === 'sql') this.sql(spec);
    else if (kind === 'code' || kind === 'outputField') this.operands(spec, words);
    else if (kind !== 'end') {
      const keywords = keywordsIn(words);
      if (kind === 'file') this.file(name, keywords);
      else this.definition(spec, keywords);
      this.operands(spec, argumentsIn(words));
    }
  }

  private externals(file: string, keywords: Keywords, from?: string): External[] {
    const [prefix, replaced = '0'] = keywords.get('PREFIX') ?? [];
    const renames = keywords.get('RENAME') ?? [];
    const included = keywords.get('INCLUDE');
    return this.tracing
      .tracedIn(splitQualified(this.constants.get(file) ?? file), this.member)
      .filter(
        ({ format }) => !keywords.get('IGNORE')?.includes(format) && (!format || (included?.includes(format) ?? true)),
      )
      .map((field) => {
        const alias = keywords.has('ALIAS') ? field.alias : undefined;
        const renamed = renames.findIndex((each, at) => at % 2 === 0 && each === field.format);
        const cut = Number(this.constants.get(replaced) ?? replaced) || 0;
        return {
          field,
          format: renamed < 0 ? field.format : (renames[renamed + 1] ?? ''),
          name: (prefix ?? '') + (alias ?? field.name).slice(cut),
          how: hows(from, alias !== undefined && 'ALIAS', prefix !== undefined && 'PREFIX'),
        };
      });
  }

  private file(name: string, keywords: Keywords): void {
    const described = ['DISK', 'WORKSTN', 'PRINTER', 'SEQ', 'SPECIAL'].every((device) =>
      [undefined, '*EXT'].includes(keywords.get(device)?.[0]),
    );
    const parent = keywords.get('LIKEFILE')?.[0];
    const externals =
      parent !== undefined
        ? this.files.get(parent)?.externals
        : described && this.externals(keywords.get('EXTDESC')?.[0] ?? name, keywords);
    // These files have no fields in the program, and are read into structures.
    const inFields = !this.local && !['QUALIFIED', 'TEMPLATE', 'LIKEFILE'].some((keyword) => keywords.has(keyword));
    if (!this.local || !this.files.get(name)?.inFields) this.files.set(name, { externals: externals || [], inFields });
  }

  /** The fields of `FORMAT` or `FILE.FORMAT`. The format of an SQL table is not known, so it goes by the other files. */
  private inFormat(written: string): External[] {
    const [format = '', file] = written.split('.').reverse();
    const all = [...this.files].flatMap(([name, { externals }]) => ((file ?? name) === name ? externals : []));
    const named = all.filter((each) => each.format === format);
    if (named.length > 0) return named;
    const others = [...this.files.keys()].filter((name) => (file ?? name) === name);
    const isAnother = others.some((name) =>
      this.tracing.fieldsOf({ name }, this.member).some((field) => field.format === format),
    );
    return isAnother ? [] : all.filter((each) => each.format === '');
  }

  private definition(spec: Spec, keywords: Keywords): void {
    const { kind, name, line } = spec;
    const scope = this.local ?? this.global;
    const block = kind === 'subfield' || spec.nested ? this.blocks.at(-1) : undefined;
    const homes = block?.homes ?? [scope];
    const variable = variableIn(homes[0] ?? new Map<string, Variable>(), name);
    for (const home of homes.slice(1)) if (!home.has(name)) home.set(name, variable);
    this.later.push(() => this.report(spec, { text: name, line }, variable));

    const [like, record] = [keywords.get('LIKEDS')?.[0], keywords.get('LIKEREC')?.[0]];
    if (like !== undefined) variable.like = { path: like.split('.'), local: this.local };
    if (record !== undefined) {
      const externals = this.inFormat(record).map((each) => ({
        ...each,
        name: each.name.slice(each.name.lastIndexOf('.') + 1),
        how: hows(each.how, `LIKEREC ${name}`),
      }));
      this.place(externals, [variable.subfields]);
    }
    if (kind === 'subfield') this.renameIn(block?.externals ?? [], keywords.get('EXTFLD')?.[0], spec, 'EXTFLD');
    else if (kind === 'prototype') this.blocks.push({ homes: [], externals: [] });
    else if (kind === 'interface') this.blocks.push({ homes: [scope], externals: [] });
    else if (kind === 'structure') {
      const [file = name, format = '*'] = keywords.get('EXTNAME') ?? [];
      const external = keywords.has('EXT') || keywords.has('EXTNAME');
      const externals = (external ? this.externals(file, keywords, `structure ${name}`.trim()) : []).filter(
        (each) => format.startsWith('*') || [format, ''].includes(each.format),
      );
      const qualified = keywords.has('QUALIFIED') || spec.nested;
      const opened = { homes: qualified ? [variable.subfields] : [scope, variable.subfields], externals };
      this.blocks.push(opened);
      this.allBlocks.push(opened);
    }
  }

  /** A rename takes the place of the prefix. */
  private renameIn(externals: External[], from: string | undefined, { name }: Spec, how: string): void {
    for (const each of externals)
      if (from !== undefined && [each.field.name, each.field.alias].includes(from)) Object.assign(each, { name, how });
  }

  private inputField(spec: Spec): void {
    this.renameIn(this.inFormat(this.record), spec.words[0]?.text, spec, 'input specification');
    this.later.push(() => this.report(spec, { text: spec.name, line: spec.line }, this.global.get(spec.name)));
  }

  /** A prefix such as `'ROW.'` puts the field in a qualified structure. */
  private place(externals: readonly External[], homes: readonly Names[]): void {
    for (const { field, name, how } of externals) {
      for (const home of homes) {
        const [first = '', ...path] = name.split('.');
        const variable = path.reduce((outer, part) => variableIn(outer.subfields, part), variableIn(home, first));
        variable.fields.push({ field, how });
      }
    }
  }

  private find([first = '', ...path]: readonly string[], local: Names | undefined, depth = 0): Variable | undefined {
    let variable = local?.get(first) ?? this.global.get(first);
    for (const name of path) {
      // A structure that is like itself must not be followed for ever.
      for (let steps = depth; variable?.like && !variable.subfields.has(name); steps++)
        variable = steps < 16 ? this.find(variable.like.path, variable.like.local, steps + 1) : undefined;
      variable = variable?.subfields.get(name);
    }
    return variable;
  }

  private report({ member }: Spec, { text, line }: Pick<Word, 'text' | 'line'>, variable: Variable | undefined): void {
    for (const { field, how } of variable?.fields ?? []) {
      const copied = member !== this.member && `copied by ${this.member.object}`;
      this.tracing.report({ member, line, name: text, field, kind: 'names', how: hows(how, copied) });
    }
  }

  /** Follows `A.B(I).C`, whose index is an expression of its own. */
  private operands(spec: Spec, words: readonly Word[]): void {
    const { local } = this;
    this.later.push(() => {
      const outer: string[][] = [];
      let path: string[] = [];
      words.forEach((word, at) => {
        if (isSymbol(word, '(')) [outer[outer.length], path] = [path, []];
        else if (isSymbol(word, ')')) path = outer.pop() ?? [];
        else if (word.kind === 'name' && !isSpecial(words, at)) {
          path = isSymbol(words[at - 1], '.') ? [...path.slice(0, 32), word.text] : [word.text];
          this.report(spec, word, this.find(path, local));
        }
      });
    });
  }

  private sql(spec: Spec): void {
    const { local } = this;
    const tokens = embeddedTokens(spec.sql ?? '', spec.line);
    traceSql(tokens, spec.member, this.tracing);
    for (const { names, line } of hostVariables(tokens))
      this.later.push(() => this.report(spec, { text: names.at(-1) ?? '', line }, this.find(names, local)));
  }
}

/** A built-in function, a special word such as `*DATE`, or the letter before a literal. */
function isSpecial(words: readonly Word[], at: number): boolean {
  const [operand, sign, word, next] = [words[at - 2], words[at - 1], words[at], words[at + 1]];
  if (isSymbol(sign, '%') || (next?.kind === 'string' && /^([XDTZGU]|UX)$/.test(word?.text ?? ''))) return true;
  const multiplies = operand?.kind === 'name' ? !/^(AND|OR|NOT|TO|BY)$/.test(operand.text) : isSymbol(operand, ')');
  return isSymbol(sign, '*') && !multiplies && !isSymbol(operand, '*');
}

/** These take the names of files, formats and external fields, which are no variables. */
const namingOthers = /^(EXTNAME|EXTFLD|EXTDESC|PREFIX|RENAME|IGNORE|INCLUDE|LIKEREC|LIKEFILE|DTAARA|USAGE)$/;

/** What stands in the parentheses of a declaration's keywords. */
function argumentsIn(words: readonly Word[]): Word[] {
  let [depth, keyword] = [0, ''];
  return words.filter((word) => {
    if (depth === 0 && word.kind === 'name') keyword = word.text;
    if (isSymbol(word, '(')) depth++;
    const inside = depth > 0;
    if (isSymbol(word, ')')) depth--;
    return inside && !namingOthers.test(keyword);
  });
}
