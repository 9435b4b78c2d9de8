import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  Scalar,
  visit,
  type Alias,
  type CST,
  type Node,
  type YAMLMap,
} from 'yaml';
import type { core } from 'zod/mini';
import { didYouMean } from '../base/wording';
import type { Path } from './section';

export const MOST_FAULTS = 10;
const MAXIMUM_NESTING = 32;
/** In characters, once every alias is spelled out. */
const MAXIMUM_EXPANSION = 6 * 1024 * 1024;
/** What a value counts for, beside its characters. */
const VALUE_COST = 16;

/** Something wrong at an offset in the text. */
export class Fault extends Error {
  constructor(
    readonly offset: number,
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

const SYNTAX_HINT = "Mend it there. Text that starts with a sign such as * & @ or %, or holds ': ', needs quotes.";

/** Lexeme by lexeme, so that endless nesting is refused as soon as it is too deep. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAXIMUM_NESTING)
      throw new Fault(
        parser.offset,
        `It is nested more than ${MAXIMUM_NESTING} deep.`,
        'Close the brackets before it.',
      );
  }
  yield* parser.end();
}

/** JSON is YAML too, so one parser gives the places in both. */
function parse(text: string): Node {
  // The parser's own search for repeated keys takes quadratic time.
  const documents = new Composer({ uniqueKeys: false, merge: false, schema: 'core' }).compose(tokensOf(text));
  let top: Node | undefined;
  for (const { errors, warnings, contents, range } of documents) {
    const [error] = [...errors, ...warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')];
    if (error)
      throw new Fault(
        error.pos[0],
        `It is not YAML or JSON here. ${error.message}.`,
        error.code === 'TAB_AS_INDENT' ? 'Indent with blanks.' : SYNTAX_HINT,
      );
    if (contents === null || (isScalar(contents) && contents.source === '')) continue;
    if (top) throw new Fault(range[0], 'A second document starts here.', 'Remove the ---, or make two files.');
    top = contents;
  }
  if (top) return top;
  throw new Fault(0, 'It holds no definitions.', 'For a file to start from, run: chgctl expsitedfn');
}

type Def = core.$ZodTypes['_zod']['def'];

const defOf = (schema: core.$ZodType): Def => (schema as core.$ZodTypes)._zod.def;
const offsetOf = (node: Node): number => node.range?.[0] ?? 0;
const bare = (word: string): string => word.trim().toUpperCase().replace(/^\*/, '');
const answers = new Map([
  ...['YES', 'Y', 'TRUE', 'ON'].map((word) => [word, true] as const),
  ...['NO', 'N', 'FALSE', 'OFF'].map((word) => [word, false] as const),
]);

/**
 * A file's values, and where each stands. The schema says what each scalar is, and not the way it looks: the user 007
 * stays text, and `yes` is true only where a flag is wanted. What does not fit is left for the schema to refuse.
 */
export class Outline {
  readonly content: unknown;
  /** The first few names that the schema lacks. They are left out of the content. */
  readonly strangers: Fault[] = [];
  private readonly offsets = new Map<string, number>();
  private readonly anchored = new Map<Alias, Node | undefined>();
  private expansion = 0;

  constructor(text: string, schema: core.$ZodType) {
    const top = parse(text);
    const anchors = new Map<string, Node>();
    visit(top, {
      Node: (_, node) => {
        if (isAlias(node)) this.anchored.set(node, anchors.get(node.source));
        else if (node.anchor !== undefined) anchors.set(node.anchor, node);
      },
    });
    this.content = this.read(top, schema, []);
  }

  /** Of the value, or else of the nearest thing around it that the file has. */
  offsetAt(path: Path): number {
    return this.offsets.get(path.join('/')) ?? (path.length === 0 ? 0 : this.offsetAt(path.slice(0, -1)));
  }

  private read(written: Node, schema: core.$ZodType, path: Path): unknown {
    const def = defOf(schema);
    if (def.type === 'optional') return this.read(written, def.innerType, path);
    this.offsets.set(path.join('/'), offsetOf(written));
    const node = this.resolve(written);
    const nothing = isScalar(node) && node.value === null;
    if (def.type === 'nullable') return nothing ? null : this.read(written, def.innerType, path);
    if (def.type === 'array' && isSeq<Node>(node)) {
      if (node.flow) node.items.forEach(requireOneWord);
      return node.items.map((item, index) => this.read(item, def.element, [...path, index]));
    }
    if (def.type === 'object' && isMap(node)) return this.readFields(node, def.shape, path);
    if (!isScalar(node)) return isSeq(node) ? [] : {};
    // With REMOVE, a file that was cut short after a list's name would empty that list.
    if (def.type === 'array' && node.source === '' && nothing)
      throw new Fault(
        offsetOf(written),
        `${path.at(-1)} has no value.`,
        'For an empty list, write []. To leave it as it is, leave it out.',
      );
    if (def.type === 'array') return node.value;
    return scalarAs(def, node);
  }

  private readFields(map: YAMLMap, shape: core.$ZodShape, path: Path): Record<string, unknown> {
    const fields: Record<string, unknown> = {};
    for (const [field, [key, value]] of this.pairsOf(map, 0)) {
      const schema = Object.hasOwn(shape, field) ? shape[field] : undefined;
      if (!schema) {
        if (this.strangers.length < MOST_FAULTS) this.strangers.push(stranger(key, field, Object.keys(shape), path));
        continue;
      }
      if (!value) throw new Fault(offsetOf(key), `${field} has no value.`, `Write it as ${field}: VALUE`);
      fields[field] = this.read(value, schema, [...path, field]);
      // A list or a set of fields starts on the line after its name.
      if (isMap(value) || isSeq(value)) this.offsets.set([...path, field].join('/'), offsetOf(key));
    }
    return fields;
  }

  /** With those that `<<` merges in, which the map's own override. */
  private pairsOf(map: YAMLMap, depth: number): Map<string, [key: Node, value: Node | null]> {
    const pairs = new Map<string, [Node, Node | null]>();
    for (const { key, value } of (map as YAMLMap<Node, Node>).items) {
      const named = this.resolve(key);
      if (!isScalar(named)) throw new Fault(offsetOf(key), "A field's name must be one word.", SYNTAX_HINT);
      const field = named.source ?? '';
      if (pairs.has(field))
        throw new Fault(
          offsetOf(key),
          `${field.slice(0, 60)} is given twice.`,
          'Give it once. If it begins another entry of a list, put - before it.',
        );
      pairs.set(field, [key, value]);
    }
    const [key, merged] = pairs.get('<<') ?? [];
    if (!key || !merged) return pairs;
    pairs.delete('<<');
    for (const source of isSeq<Node>(merged) ? merged.items : [merged]) {
      const other = this.resolve(source);
      if (!isMap(other) || depth > MAXIMUM_NESTING)
        throw new Fault(offsetOf(key), '<< must name another set of fields.', 'Give it the alias of one: <<: *name');
      for (const [field, pair] of this.pairsOf(other, depth + 1)) if (!pairs.has(field)) pairs.set(field, pair);
    }
    return pairs;
  }

  private resolve(written: Node): Node {
    const node = isAlias(written) ? (this.anchored.get(written) ?? specialValue(written)) : written;
    this.expansion += VALUE_COST + (isScalar(node) ? (node.source?.length ?? 0) : 0);
    if (this.expansion <= MAXIMUM_EXPANSION || this.anchored.size === 0) return node;
    throw new Fault(offsetOf(written), 'With its aliases spelled out, it is too large.', 'Use fewer aliases.');
  }
}

function stranger(key: Node, field: string, known: string[], path: Path): Fault {
  const [kind, where] = path.length === 0 ? ['section', ''] : ['field', ' here'];
  const hint = didYouMean(field.slice(0, 60), known, `The ${kind}s${where} are ${known.join(', ')}.`);
  return new Fault(offsetOf(key), `There is no ${kind} '${field.slice(0, 60)}'.`, hint);
}

/** To YAML, `*PRD` without quotes is an alias. With no such anchor, it can only be the special value. */
function specialValue(alias: Alias): Node {
  if (/[a-z]/.test(alias.source))
    throw new Fault(
      offsetOf(alias),
      `No anchor &${alias.source.slice(0, 60)} comes before this alias.`,
      'If it is text, put it in quotes.',
    );
  return Object.assign(new Scalar(`*${alias.source}`), { source: `*${alias.source}` });
}

/** In CL, blanks separate a list. Here `[A B]` would be one user, who never comes. */
function requireOneWord(item: Node): void {
  if (!isScalar(item) || item.type !== 'PLAIN' || !/\s/.test(item.source ?? '')) return;
  throw new Fault(
    offsetOf(item),
    `'${item.source?.slice(0, 60)}' is one value with a blank in it.`,
    'Put commas between the values. If it is one, put it in quotes.',
  );
}

function scalarAs(def: Def, scalar: Scalar): unknown {
  const { value, source = '' } = scalar;
  if (value === null && source !== '' && source !== 'NULL') return def.type === 'string' ? '' : null;
  switch (def.type) {
    case 'string':
      return source;
    case 'boolean':
      return answers.get(bare(source)) ?? source;
    case 'number':
      return /^\d+(\.\d+)?$/.test(source.trim()) ? Number(source) : source;
    case 'enum':
      return Object.values(def.entries).find((choice) => bare(String(choice)) === bare(source)) ?? source;
    case 'union':
      return def.options.map((option) => scalarAs(defOf(option), scalar)).find((each) => each !== source) ?? source;
    default:
      return value;
  }
}
