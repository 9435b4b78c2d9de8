import { foldName, splitQualified } from '../../base/names';
import { Collector, compileTime } from '../collector';
import { scanEmbeddedSql } from '../embedded-sql';
import type { Prototype, Source, Usage } from '../findings';
import { Directives } from './directives';
import { literalOf, parseKeywords, type Keywords } from './keywords';
import { readRpg3 } from './rpg3-reader';
import { readRpg4 } from './rpg4-reader';
import { Tracer } from './tracer';
import type { Calculation, Declaration, RpgVisitor } from './visitor';

type Reader = typeof readRpg4;

export const scanRpg3 = (source: Source, collector: Collector): void => scanRpg(readRpg3, source, collector);
export const scanRpg4 = (source: Source, collector: Collector): void => scanRpg(readRpg4, source, collector);

function scanRpg(read: Reader, { lines }: Source, collector: Collector): void {
  const scanner = new RpgScanner(collector);
  read(lines, new Directives(collector), scanner);
  scanner.finish();
  if (!scanner.callsVariables) return;
  const tracer = new Tracer(scanner.constants, scanner.variablePrograms);
  read(lines, new Directives(new Collector()), tracer);
  tracer.values.report(collector);
}

const operations = new Set(
  (
    'IF ELSE ELSEIF ENDIF DOW DOU ENDDO FOR ENDFOR TO BY SELECT WHEN OTHER ENDSL AND OR NOT RETURN EVAL EVALR CALLP CHAIN READ READE ' +
    'READP READPE READC SETLL SETGT WRITE UPDATE DELETE OPEN CLOSE EXFMT UNLOCK IN OUT TEST DUMP DSPLY CLEAR RESET SORTA ' +
    'DEALLOC MONITOR ENDMON ENDSR LEAVE LEAVESR ITER COMMIT ROLBK FEOD EXCEPT'
  ).split(' '),
);
const call = /'[^']*'|\n|(?<![\p{L}\d_$#@%*.-])[\p{L}_$#@£§][\p{L}\d_$#@£§]*(?=\s*\()/gu;
const bareCall = /^(?:callp(?:\(\w+\))?\s+)?([\p{L}_$#@£§][\p{L}\d_$#@£§]*)$/iu;
const worthParsing = /dtaara|ext|import|export/i;

class RpgScanner implements RpgVisitor {
  readonly constants = new Map<string, string>();
  readonly variablePrograms = new Map<string, string>();
  callsVariables = false;
  private readonly declared = new Set<string>();
  private readonly prototypes = new Map<string, Prototype>();
  private readonly procedures = new Map<string, boolean>();
  private readonly calls = new Map<string, number>();
  /** Work that needs every named constant, since one may be defined after its use. */
  private readonly deferred: (() => void)[] = [];
  private procedure = '';
  private mainline: 'none' | 'subroutines' | 'calculations' = 'none';
  private standsAlone = false;
  private noMain = false;

  constructor(private readonly collector: Collector) {}

  declaration({ kind, name: written, keywords, line }: Declaration): void {
    const name = foldName(written);
    if (kind === 'constant') {
      const value = literalOf(keywords.trim().replace(/^const\s*\(\s*(.*[^\s)])\s*\)$/is, '$1'));
      if (value !== undefined) this.constants.set(name, value);
    }
    if (kind === 'procedure') this.procedure = name;
    const isData = kind === 'structure' || kind === 'standalone' || kind === 'subfield' || kind === 'constant';
    if (isData) this.declared.add(name);
    if (isData && (kind === 'constant' || !worthParsing.test(keywords))) return;
    const { conditional } = this.collector;
    const owner = this.procedure;
    this.deferred.push(() => {
      this.collector.conditional = conditional;
      const parsed = parseKeywords(keywords);
      if (kind === 'control') this.control(parsed, line);
      else if (kind === 'file') this.file(name, parsed, line);
      else if (kind === 'procedure') this.procedures.set(name, parsed.has('EXPORT'));
      else if (kind === 'prototype') this.prototype(name, parsed, line);
      else if (kind === 'interface') this.external(owner, parsed);
      else this.data(name, parsed, line);
    });
  }

  calculation({ opcode, factor1, factor2, result, line }: Calculation): void {
    if (this.mainline === 'none' && !/^(K|P)(LIST|FLD|ARM)|^DEF/.test(opcode)) this.runs(opcode === 'BEGSR');
    if (opcode === 'CALL' || opcode === 'CALLB') {
      this.deferred.push(() => {
        const called = this.valueOf(factor2);
        if (called === undefined && opcode === 'CALL') this.callsVariables = true;
        else if (called === undefined) this.collector.dynamic(foldName(factor2), '*PROCEDURE', line);
        else if (opcode === 'CALL') this.collector.add('*PGM', called, 'PGM-CALL', line);
        else this.collector.add('*PROCEDURE', called, 'BIND', line, { compileTime: true, lenient: true });
      });
    } else if ((opcode === 'DEFINE' || opcode === 'DEFN') && /^\*(DTAARA|NAMVAR)$/i.test(factor1)) {
      this.collector.add('*DTAARA', literalOf(factor2) ?? (factor2 || result), 'Not given', line);
    }
  }

  statement(text: string, first: number): void {
    if (this.mainline === 'none') this.runs(/^begsr\b/i.test(text));
    if (!text.includes('(')) {
      const name = text.length < 200 ? bareCall.exec(text)?.[1] : undefined;
      if (name !== undefined) this.called(name, first);
      return;
    }
    let line = first;
    for (const [found] of text.matchAll(call)) {
      if (found === '\n') line++;
      else if (!found.startsWith("'")) this.called(found, line);
    }
  }

  sql(text: string, line: number): void {
    if (this.mainline === 'none' && !/^\s*(set\s+option|include|declare)/i.test(text)) this.runs(false);
    scanEmbeddedSql(text, line, this.collector);
  }

  finish(): void {
    const { collector } = this;
    for (const work of this.deferred) work();
    collector.conditional = false;
    for (const [name, exported] of this.procedures)
      if (exported) collector.export(this.prototypes.get(name)?.name ?? name);
    for (const [name, line] of this.calls) {
      const prototype = this.prototypes.get(name);
      if (this.procedures.has(name) || this.variablePrograms.has(name) || prototype?.target === '*PGM') continue;
      if (prototype || !this.declared.has(name))
        collector.add('*PROCEDURE', { name: prototype?.name ?? name }, 'BIND', line, {
          compileTime: true,
          optional: true,
        });
    }
    const runnable = this.standsAlone || this.mainline === 'calculations' || this.procedures.size > 0;
    if (this.noMain) collector.findings.role = 'module';
    else if (!runnable) collector.findings.role = 'fragment';
    const offered = [...this.prototypes].filter(
      ([name, prototype]) => prototype.target === '*PGM' || prototype.name !== name,
    );
    if (offered.length > 0) collector.findings.prototypes = Object.fromEntries(offered);
  }

  private runs(inSubroutine: boolean): void {
    this.mainline = inSubroutine ? 'subroutines' : 'calculations';
  }

  private called(written: string, line: number): void {
    const name = foldName(written);
    if (!operations.has(name) && !this.calls.has(name)) this.calls.set(name, line);
  }

  private valueOf(text: string | undefined): string | undefined {
    return literalOf(text) ?? this.constants.get(foldName(text ?? ''));
  }

  private control(keywords: Keywords, line: number): void {
    this.noMain ||= keywords.has('NOMAIN');
    for (const directory of keywords.get('BNDDIR') ?? [])
      this.collector.add('*BNDDIR', literalOf(directory) ?? directory, 'BIND', line, compileTime);
  }

  private file(name: string, keywords: Keywords, line: number): void {
    this.declared.add(name);
    if (keywords.has('LIKEFILE')) return;
    this.standsAlone = true;
    const usage = usageOf(keywords);
    const programDescribed = ['DISK', 'PRINTER', 'WORKSTN', 'SEQ', 'SPECIAL'].some((device) =>
      /^[^*]/.test(keywords.get(device)?.[0] ?? ''),
    );
    const description = this.valueOf(keywords.get('EXTDESC')?.[0]) ?? name;
    const actual = keywords.get('EXTFILE')?.[0];
    const opened = this.valueOf(actual);
    if (!programDescribed) this.collector.add('*FILE', description, usage, line, compileTime);
    else if (actual === undefined) this.collector.add('*FILE', name, usage, line);
    if (opened !== undefined) this.collector.add('*FILE', opened, usage, line);
    else if (actual !== undefined && !actual.startsWith('*')) this.collector.dynamic(foldName(actual), '*FILE', line);
    const handler = this.valueOf(keywords.get('HANDLER')?.[0] ?? keywords.get('PGMNAME')?.[0]);
    if (handler !== undefined)
      this.collector.add(handler.includes('(') ? '*SRVPGM' : '*PGM', handler.split('(')[0] ?? '', 'PGM-CALL', line);
  }

  private prototype(name: string, keywords: Keywords, line: number): void {
    const program = keywords.get('EXTPGM');
    if (!program) return this.external(name, keywords);
    const [written] = program;
    const called = written === undefined ? name : this.valueOf(written);
    if (called === undefined) {
      this.variablePrograms.set(name, foldName(written ?? ''));
      this.callsVariables = true;
      return;
    }
    this.prototypes.set(name, { target: '*PGM', ...splitQualified(called) });
    this.collector.add('*PGM', called, 'PGM-CALL', this.calls.get(name) ?? line);
  }

  private external(name: string, keywords: Keywords): void {
    const symbol = this.valueOf(keywords.get('EXTPROC')?.at(-1));
    if (symbol !== undefined || !this.prototypes.has(name))
      this.prototypes.set(name, { target: '*PROCEDURE', name: foldName(symbol ?? name) });
  }

  private data(name: string, keywords: Keywords, line: number): void {
    const { collector } = this;
    const file = keywords.get('EXTNAME')?.[0] ?? (keywords.has('EXT') ? name : undefined);
    if (file !== undefined) collector.add('*FILE', this.valueOf(file) ?? file, 'REF', line, compileTime);
    if (keywords.has('EXPORT')) collector.export(foldName(this.valueOf(keywords.get('EXPORT')?.[0]) ?? name));
    const imported = keywords.get('IMPORT');
    if (imported)
      collector.add('*PROCEDURE', this.valueOf(imported[0]) ?? name, 'BIND', line, {
        compileTime: true,
        optional: true,
      });
    const options = keywords.get('DTAARA');
    if (!options) return;
    const area = options.findLast((option) => !/^\*(AUTO|USRCTL|VAR)$/i.test(option)) ?? name;
    const fixed = this.valueOf(area);
    const isVariable =
      fixed === undefined &&
      area !== name &&
      (options.some((option) => /^\*VAR$/i.test(option)) || this.declared.has(foldName(area)));
    if (isVariable && foldName(area) !== name) collector.dynamic(foldName(area), '*DTAARA', line);
    else
      collector.add(
        '*DTAARA',
        fixed ?? area,
        options.some((option) => /^\*AUTO$/i.test(option)) ? 'Update' : 'Not given',
        line,
      );
  }
}

function usageOf(keywords: Keywords): Usage {
  const implied = keywords.has('WORKSTN') ? '*INPUT*OUTPUT' : keywords.has('PRINTER') ? '*OUTPUT' : '*INPUT';
  const usage = keywords.get('USAGE')?.join('').toUpperCase() ?? implied;
  if (/UPDATE|DELETE/.test(usage)) return 'Update';
  return usage.includes('OUTPUT') ? (usage.includes('INPUT') ? 'In/Out' : 'Output') : 'Input';
}
