import { foldName, isName } from '../../base/names';
import { scanCics } from '../cics';
import type { Collector, Traits } from '../collector';
import { scanEmbeddedSql } from '../embedded-sql';
import type { Source, Usage } from '../findings';
import { Values } from '../values';
import { assemblerStatements, type AssemblerOperand, type AssemblerStatement } from './assembler-statements';

const sections = /^(CSECT|RSECT|START|DFHEIENT|CEEENTRY)$/;
const transfers = /^((LINK|XCTL|ATTACH)X?|LOAD|CEELOAD|CEEFETCH)$/;
/** The assembler's own instructions and the commonest of the machine's, which no macro library can stand in for. */
const instructions = new Set(
  (
    'ACTR AGO AIF AMODE ANOP CNOP CSECT DC DROP DS DSECT EJECT END EQU GBLA GBLB GBLC LCLA LCLB LCLC LTORG MEXIT MNOTE ORG ' +
    'POP PRINT PUSH RMODE RSECT SETA SETB SETC SPACE START TITLE USING A AH AP AR B BAL BALR BAS BASR BCT BCTR BE BH BL ' +
    'BNE BNH BNL BNZ BO BR BZ C CH CLC CLI CP CR CVB CVD ED EX IC ICM J L LA LH LHI LM LR LTR MVC MVI NI OI PACK S SR ST ' +
    'STC STH STM TM TR UNPK XC XR ZAP'
  ).split(' '),
);

export function scanAssembler({ lines }: Source, collector: Collector): void {
  const scanner = new AssemblerScanner(collector);
  for (const statement of assemblerStatements(lines)) scanner.statement(statement);
  scanner.finish();
}

/** A map set answers to its own name and to those of its maps. */
export function scanMapSet({ lines }: Source, collector: Collector): void {
  for (const { label, operation, operands, line } of assemblerStatements(lines)) {
    if (/^DFHM(SD|DI)$/.test(operation) && isName(label)) collector.alias(label);
    else if (operation === 'COPY' && operands[0]) collector.copy(operands[0].text, line);
    else if (!operation.startsWith('DFH')) macroCall(operation, line, collector);
  }
}

/** Any operation may be a macro. It counts if the library list has one of that name. */
function macroCall(operation: string, line: number, collector: Collector): void {
  if (!instructions.has(operation) && isName(operation)) collector.copy(operation, line, { optional: true });
}

function keywordOf(operands: AssemblerOperand[], keyword: string): AssemblerOperand | undefined {
  const found = operands.find(({ text }) => text.slice(0, keyword.length + 1).toUpperCase() === `${keyword}=`);
  return found && { text: found.text.slice(keyword.length + 1), line: found.line };
}

class AssemblerScanner {
  private readonly values = new Values();
  private macroDepth = 0;
  private awaitsPrototype = false;
  private assembles = false;

  constructor(private readonly collector: Collector) {}

  finish(): void {
    this.values.report(this.collector);
    if (!this.assembles) this.collector.findings.role = 'fragment';
  }

  statement(statement: AssemblerStatement): void {
    const { collector } = this;
    const { label, operation, operands, line } = statement;
    const [first] = operands;
    if (this.awaitsPrototype) collector.defines('*SRC', operation);
    else if (operation === 'MACRO') this.macroDepth++;
    else if (operation === 'MEND') this.macroDepth = Math.max(0, this.macroDepth - 1);
    else if (operation === 'EXEC') this.exec(statement);
    else if (label === '-INC') collector.copy(operation, line);
    else if (operation === 'COPY' || operation === '++INCLUDE') {
      if (first?.text.includes('&')) collector.dynamic(foldName(first.text), '*SRC', line);
      else if (first) collector.copy(first.text, line, this.macroDepth > 0 ? { lenient: true } : {});
    } else if (operation === 'EXTRN' || operation === 'WXTRN') {
      for (const operand of operands) this.call(operand, operation === 'WXTRN' ? { lenient: true } : {});
    } else if (operation === 'ENTRY') for (const { text } of operands) this.entry(foldName(text));
    else this.instruction(statement);
    this.awaitsPrototype = operation === 'MACRO';
  }

  private entry(name: string): void {
    if (!isName(name)) return;
    this.collector.defines('*PGM', name);
    this.collector.alias(name);
  }

  private instruction({ label, operation, operands, line }: AssemblerStatement): void {
    const [first] = operands;
    if (this.macroDepth === 0 && (sections.test(operation) || operation === 'END')) this.assembles = true;
    if (sections.test(operation)) this.entry(label);
    // The list form of a macro only lays out its parameters.
    else if (operation === 'CALL' && first?.text && !/^\w+=/.test(first.text)) this.call(first);
    else if (transfers.test(operation)) this.transfer(operands);
    else if (operation === 'DCB' || operation === 'ACB') this.file(label, operands);
    else this.storage(label, operation, operands);
    macroCall(operation, line, this.collector);
    const constant = operation === 'DC' ? /^=?\d*VD?(?:L\d)?\(([^()]*)\)/i : /^=\d*VD?(?:L\d)?\(([^()]*)\)/i;
    for (const operand of operands)
      for (const text of constant.exec(operand.text)?.[1]?.split(',') ?? []) this.call({ text, line: operand.line });
  }

  private call({ text, line }: AssemblerOperand, traits: Traits = {}): void {
    if (isName(text)) this.collector.add('*PGM', text, 'PGM-CALL', line, traits);
    else if (text !== '') this.collector.dynamic(foldName(text), '*PGM', line);
  }

  private transfer(operands: AssemblerOperand[]): void {
    const named = keywordOf(operands, 'EP') ?? keywordOf(operands, 'NAME');
    const located = keywordOf(operands, 'EPLOC') ?? keywordOf(operands, 'DE') ?? keywordOf(operands, 'NAMEADDR');
    const literal = located && characters(located.text);
    if (named) this.call(named);
    else if (located && literal !== undefined) this.call({ text: literal.trim(), line: located.line });
    else if (located) this.values.use(foldName(located.text), '*PGM', 'PGM-CALL', located.line);
  }

  private file(label: string, operands: AssemblerOperand[]): void {
    const named = keywordOf(operands, 'DDNAME');
    const access = keywordOf(operands, 'MACRF')?.text.toUpperCase() ?? '';
    const [reads, writes] = [/\b(G[MLD]|R|IN)\b/.test(access), /\b(P[MLD]|W|OUT)\b/.test(access)];
    const usage: Usage = reads ? (writes ? 'In/Out' : 'Input') : writes ? 'Output' : 'Not given';
    if (named) this.collector.add('*FILE', named.text, usage, named.line);
    this.values.assign(label, 'unknown');
  }

  /** A field holds its constants only while nothing else can store into it. */
  private storage(label: string, operation: string, operands: AssemblerOperand[]): void {
    const [first = '', second = ''] = operands.map(({ text }) => text);
    if (operation === 'DC' || operation === 'DS') {
      const literal = operation === 'DC' ? characters(first) : undefined;
      if (literal !== undefined) this.values.declare(label, { literal });
      return;
    }
    if (/^CL[CI]$/.test(operation)) return;
    const moved = operation === 'MVC' && second.startsWith('=') ? characters(second) : undefined;
    const whole = /^([^(+-]+)(\(8\))?$/.exec(first)?.[1];
    if (moved !== undefined && whole) this.values.assign(foldName(whole), { literal: moved });
    else {
      for (const { text } of operation === 'MVC' ? operands.slice(0, 1) : operands)
        for (const [name] of text.matchAll(/[\w$#@]{3,}/g)) this.values.assign(foldName(name), 'unknown');
    }
    // Any instruction may be the target of a branch.
    this.values.branch();
  }

  private exec({ rest, line }: AssemblerStatement): void {
    const [, product = '', body = ''] = /^(\w*)(.*)/s.exec(rest.join('\n')) ?? [];
    if (/^sql$/i.test(product)) scanEmbeddedSql(body, line, this.collector);
    else if (/^cics$/i.test(product)) scanCics(body.replace(/=CL?\d*'/gi, "'"), line, this.collector, this.values);
  }
}

function characters(constant: string): string | undefined {
  return /^=?C(?:L\d+)?'([^']*)'$/i.exec(constant)?.[1];
}
