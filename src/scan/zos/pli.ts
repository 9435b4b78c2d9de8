import { foldName } from '../../base/names';
import { scanCics } from '../cics';
import type { Collector } from '../collector';
import { scanEmbeddedSql } from '../embedded-sql';
import { strongerUsage, type Source, type Usage } from '../findings';
import { lineEndsIn } from '../lines';
import { Values, type Origin } from '../values';
import { argumentOf, keywordAt, listed, pliStatements, type PliToken } from './pli-statements';

const builtInRoutines =
  /^PLI(DUMP|RETC|SRT[A-D]|CKPT|CANC|REST|TEST|FILL|MOVE|OVER|FREE|DELETE|SAX[A-D]|ASCII|EBCDIC)$/;
const fileUsages: Record<string, Usage | undefined> = {
  INPUT: 'Input',
  READ: 'Input',
  GET: 'Input',
  OUTPUT: 'Output',
  PRINT: 'Output',
  WRITE: 'Output',
  PUT: 'Output',
  LOCATE: 'Output',
  UPDATE: 'Update',
  REWRITE: 'Update',
  DELETE: 'Update',
};
/** Storage that something else can change under another name. */
const shared = ['BASED', 'DEF', 'DEFINED', 'EXT', 'EXTERNAL', 'CTL', 'CONTROLLED'];

export function scanPli({ lines }: Source, collector: Collector): void {
  const scanner = new PliScanner(collector);
  for (const statement of pliStatements(lines)) scanner.statement(statement);
  scanner.finish();
}

class PliScanner {
  private readonly values = new Values();
  /** External entries, by their name in this member. */
  private readonly entries = new Map<string, string>();
  private readonly entryVariables = new Set<string>();
  private readonly parameters = new Set<string>();
  private readonly procedures = new Set<string>();
  private readonly declared = new Set<string>();
  /** Entries that FETCH loads under another name. */
  private readonly titled = new Set<string>();
  private readonly files = new Map<string, { name: string; line: number }>();
  private readonly fileUses = new Map<string, Usage>();
  private readonly titles = new Map<string, PliToken[]>();
  private readonly mentions = new Map<string, number>();
  private readonly invocations = new Map<string, number>();
  private readonly calls: PliToken[] = [];
  private includes = false;
  private isPackage = false;

  constructor(private readonly collector: Collector) {}

  statement(whole: PliToken[]): void {
    // An include may stand in the middle of a statement, as for the fields of a structure.
    const directive = whole.findIndex(({ kind, text }) => kind === 'symbol' && text === '%');
    const all = directive < 0 ? whole : whole.slice(0, directive);
    if (directive >= 0) this.directive(whole.slice(directive));
    let start = 0;
    while (keywordAt(all, start + 1) === ':') start += 2;
    const tokens = all.slice(start);
    const verb = keywordAt(tokens, 1) === '=' ? '=' : keywordAt(tokens, 0);
    // Only these follow straight on from an assignment before them.
    if (start > 0 || !(verb === '=' || verb === 'FETCH' || tokens[0]?.kind === 'exec')) this.values.branch();
    if (verb === 'DCL' || verb === 'DECLARE') for (const item of listed(tokens.slice(1))) this.declaration(item);
    else if (verb === 'PACKAGE') this.isPackage = true;
    else if (/^(PROC|PROCEDURE|ENTRY)$/.test(verb) && start > 0) this.procedure(keywordAt(all, start - 2), tokens);
    else if (verb !== 'END') {
      this.executable(tokens);
      if (verb !== '=') this.values.branch();
    }
  }

  private directive(tokens: PliToken[]): void {
    const at = tokens.findIndex(
      ({ text }, index) => /^X?IN(CLUDE|SCAN)$/.test(text) && keywordAt(tokens, index - 1) === '%',
    );
    if (at < 0) return;
    this.includes = true;
    for (const item of listed(tokens.slice(at + 1))) {
      const member = item.find(({ depth }) => depth > 0) ?? item[0];
      if (!member || member.kind === 'symbol') continue;
      if (keywordAt(tokens, at).endsWith('SCAN')) this.collector.dynamic(member.text, '*SRC', member.line);
      else this.collector.copy(member.text, member.line, keywordAt(tokens, 1) === 'IF' ? { lenient: true } : {});
    }
  }

  private procedure(name: string, tokens: PliToken[]): void {
    const external = this.procedures.size === 0 || this.isPackage || keywordAt(tokens, 0) === 'ENTRY';
    if (external) this.collector.alias(foldName(argumentOf(tokens, 'EXT', 'EXTERNAL')?.[0]?.text ?? name));
    this.procedures.add(name);
    for (const { kind, text } of argumentOf(tokens, 'PROC', 'PROCEDURE', 'ENTRY') ?? []) {
      if (kind !== 'word') continue;
      this.parameters.add(text);
      this.values.assign(text, 'unknown');
    }
  }

  private declaration(item: PliToken[]): void {
    const inStructure = /^\d/.test(keywordAt(item, 0));
    const tokens = item.slice(Number(inStructure));
    // Several names may share their attributes, in parentheses.
    const end = keywordAt(tokens, 0) === '(' ? tokens.findIndex(({ depth }, index) => index > 0 && depth === 0) : 0;
    const names = tokens.filter(
      ({ kind, depth }, index) =>
        index <= end && kind === 'word' && depth <= 1 && /^[(,]?$/.test(keywordAt(tokens, index - 1)),
    );
    const attributes = tokens.slice(end + 1);
    const words = new Set(
      attributes.filter(({ kind, depth }) => kind === 'word' && depth === 0).map(({ text }) => text),
    );
    const has = (...wanted: string[]): boolean => wanted.some((word) => words.has(word));
    const varies = inStructure || has('VARIABLE', 'BASED', 'INIT', 'INITIAL') || keywordAt(attributes, 0) === '(';
    const external = argumentOf(attributes, 'EXT', 'EXTERNAL')?.[0]?.text;
    const initial = argumentOf(attributes, 'INIT', 'INITIAL', 'VALUE');
    const overlaid = attributes.find((_, index) => /^(DEF|DEFINED)$/.test(keywordAt(attributes, index - 1)));
    for (const { text } of [
      ...(argumentOf(attributes, 'BASED', 'DEF', 'DEFINED') ?? []),
      ...(overlaid ? [overlaid] : []),
    ])
      this.values.assign(text, 'unknown');
    for (const { text: name, line } of names) {
      if (has('ENTRY', 'RETURNS', 'OPTIONS') && !varies) this.entries.set(name, foldName(external ?? name));
      else if (has('ENTRY')) this.entryVariables.add(name);
      else if (has('FILE', 'RECORD', 'STREAM', 'PRINT') && !varies) {
        this.files.set(name, { name: foldName(external ?? name), line });
        this.useFile(name, words);
      }
      if (inStructure || has(...shared) || this.declared.has(name)) this.values.assign(name, 'unknown');
      else if (!this.entries.has(name)) this.values.declare(name, initial && this.originOf(initial));
      this.declared.add(name);
    }
  }

  private originOf(tokens: PliToken[]): Origin {
    const [only] = tokens;
    if (!only || tokens.length > 1) return 'unknown';
    const literal = only.kind === 'string' ? only.text : this.entries.get(only.text);
    return literal === undefined ? { variable: only.text } : { literal };
  }

  private useFile(file: string, words: Iterable<string>): void {
    for (const word of words) {
      const usage = fileUsages[word];
      if (usage) this.fileUses.set(file, strongerUsage(this.fileUses.get(file) ?? 'Not given', usage));
    }
  }

  private executable(tokens: PliToken[]): void {
    // The statement proper follows any THEN, ELSE, WHEN (...) or ON condition.
    const verbs = /^(CALL|FETCH|OPEN|READ|WRITE|REWRITE|DELETE|LOCATE|GET|PUT)$/;
    const at = tokens.findIndex(
      ({ kind, text, depth }, index) =>
        kind === 'word' && depth === 0 && verbs.test(text) && tokens[index + 1]?.kind === 'word',
    );
    const [verb, operands] = [keywordAt(tokens, at), at < 0 ? [] : tokens.slice(at + 1)];
    if (verb === 'CALL') this.call(operands);
    else if (verb === 'FETCH') for (const item of listed(operands)) this.fetch(item);
    else if (verb !== '') for (const item of listed(operands)) this.transmission(verb, item);
    else this.assignment(tokens);
    for (const [index, token] of tokens.entries()) {
      if (token.kind === 'exec') this.exec(token);
      if (token.kind !== 'word' || /^(\.|->)$/.test(keywordAt(tokens, index - 1))) continue;
      if (!this.mentions.has(token.text)) this.mentions.set(token.text, token.line);
      if (keywordAt(tokens, index + 1) === '(' && !this.invocations.has(token.text))
        this.invocations.set(token.text, token.line);
      // An argument is passed by reference.
      if (token.depth > 0 && at < 0 && !/^(IF|SELECT|WHEN)$/.test(keywordAt(tokens, 0)))
        this.values.assign(token.text, 'unknown');
    }
  }

  private assignment(tokens: PliToken[]): void {
    const isTop = ({ depth, kind }: PliToken): boolean => depth === 0 && kind !== 'string';
    const start = tokens.findLastIndex((token) => isTop(token) && /^(THEN|ELSE|OTHERWISE|OTHER)$/.test(token.text)) + 1;
    const equals = tokens.findIndex((token, index) => index > start && isTop(token) && token.text === '=');
    if (equals < 0) return;
    const whole = tokens[equals - 1]?.kind === 'word' && keywordAt(tokens, start) !== 'DO';
    const origin = whole ? this.originOf(tokens.slice(equals + 1)) : 'unknown';
    for (const { kind, text, depth } of tokens.slice(start, equals))
      if (kind === 'word') this.values.assign(text, depth === 0 ? origin : 'unknown');
  }

  private call(operands: PliToken[]): void {
    const [called] = operands;
    if (!called) return;
    if (/^(\.|->)$/.test(keywordAt(operands, 1))) {
      const path = operands.filter(({ depth, text }) => depth === 0 && text !== '(' && text !== ')');
      this.collector.dynamic(path.map(({ text }) => text).join(''), '*PGM', called.line);
    } else this.calls.push(called);
    for (const { kind, text, depth } of operands) if (kind === 'word' && depth > 0) this.values.assign(text, 'unknown');
  }

  private fetch(item: PliToken[]): void {
    const [[entry], title] = [item, argumentOf(item, 'TITLE')];
    if (!entry) return;
    if (!title) this.calls.push(entry);
    else {
      this.titled.add(entry.text);
      this.named(title, '*PGM', 'PGM-CALL');
    }
  }

  private named(expression: PliToken[], target: '*PGM' | '*FILE', usage: Usage): void {
    const [first] = expression;
    if (!first) return;
    if (expression.length > 1) this.collector.dynamic(expression.map(({ text }) => text).join(''), target, first.line);
    else if (first.kind === 'string') this.collector.add(target, first.text, usage, first.line);
    else this.values.use(first.text, target, usage, first.line);
  }

  private transmission(verb: string, item: PliToken[]): void {
    const file = argumentOf(item, 'FILE')?.[0]?.text ?? '';
    const title = argumentOf(item, 'TITLE');
    this.useFile(file, verb === 'OPEN' ? item.filter(({ depth }) => depth === 0).map(({ text }) => text) : [verb]);
    if (title) this.titles.set(file, title);
    const filled = verb === 'GET' ? item : (argumentOf(item, 'INTO', 'STRING') ?? []);
    for (const { kind, text } of filled) if (kind === 'word') this.values.assign(text, 'unknown');
  }

  private exec({ text, line }: PliToken): void {
    const [prefix = '', product = ''] = /^\s*(\w+)/.exec(text) ?? [];
    const [body, first] = [text.slice(prefix.length), line + lineEndsIn(prefix)];
    if (/^cics$/i.test(product)) scanCics(body, first, this.collector, this.values);
    if (!/^sql$/i.test(product)) return;
    scanEmbeddedSql(body, first, this.collector);
    for (const [, variable = ''] of body.matchAll(/:([\w$#@]+)/g)) this.values.assign(foldName(variable), 'unknown');
  }

  finish(): void {
    const { collector, values } = this;
    const isOwn = (name: string): boolean => this.procedures.has(name) || this.titled.has(name);
    // An entry or a procedure that this member does not declare may be in one that it includes, or that includes it.
    const elsewhere = this.includes || this.procedures.size === 0;
    values.branch();
    for (const { text: name, line } of this.calls) {
      if (isOwn(name) || builtInRoutines.test(name)) continue;
      if (this.entryVariables.has(name) || this.parameters.has(name)) values.use(name, '*PGM', 'PGM-CALL', line);
      else if (!this.declared.has(name)) {
        collector.add('*PGM', name, 'PGM-CALL', line, elsewhere ? { optional: true } : {});
        this.invocations.set(name, line);
      }
    }
    for (const [name, line] of this.invocations) {
      if (this.includes && !this.declared.has(name) && !isOwn(name))
        collector.add('*PROCEDURE', name, 'BIND', line, { optional: true });
    }
    for (const [name, external] of this.entries) {
      const line = this.mentions.get(name);
      if (isOwn(name) || this.parameters.has(name)) continue;
      if (line !== undefined) collector.add('*PGM', external, 'PGM-CALL', line);
      else (collector.findings.prototypes ??= {})[name] = { target: '*PGM', name: external };
    }
    for (const [file, { name, line }] of this.files) {
      const [usage, title] = [this.fileUses.get(file) ?? 'Not given', this.titles.get(file)];
      if (title) this.named(title, '*FILE', usage);
      else if (!/^SYS(PRINT|IN)$/.test(name) && !this.parameters.has(file)) collector.add('*FILE', name, usage, line);
    }
    values.report(collector);
    if (this.procedures.size === 0) collector.findings.role = 'fragment';
  }
}
