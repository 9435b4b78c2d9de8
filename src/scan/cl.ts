import { foldName, splitQualified } from '../base/names';
import { parseCommand } from '../cl/parse';
import { positionOf, splitStatements, type Statement } from '../cl/statements';
import { ClSyntaxError, embeddedCommand, parameterOf, textOf, type Command, type Node } from '../cl/syntax';
import { tokenize } from '../sql/tokens';
import { controlFlow, creationOperands, nestedCommands, operands, typedCommands, type Operand } from './cl-commands';
import { compileTime, type Collector, type Traits } from './collector';
import type { Source, Target, Usage } from './findings';
import { LimitError } from './limits';
import { scanSqlUses } from './sql-tables';
import { Values, type Origin } from './values';

const programTypes = /^(CL|CLP|CLLE|CLP38|CLINC)$/;
const typedTargets = ['*FILE', '*PGM', '*DTAARA', '*DTAQ', '*MSGF'] as const;

/** CL programs, command definitions, binder source, and the members that hold the CL to create an object. */
export function scanCl({ lines, sourceType }: Source, collector: Collector): void {
  const statements = splitStatements(lines);
  const scanner = new ClScanner(collector, !programTypes.test(sourceType));
  // Most commands only move values about, which matters only if some object is named through a variable.
  const plain = /^\s*(CHGVAR|DCL)\s/i;
  for (const statement of statements) if (!plain.test(statement.text)) scanner.statement(statement);
  if (scanner.usesVariables) {
    const tracer = new ClScanner(collector, scanner.creates, new Values());
    for (const statement of statements) tracer.statement(statement);
    tracer.values?.report(collector);
  }
  if (sourceType !== 'CL' && !scanner.creates && !scanner.runs) collector.findings.role = 'fragment';
}

class ClScanner {
  usesVariables = false;
  /** Whether there is more here than declarations. */
  runs = false;
  private current: Statement = { text: '', pieces: [] };
  private previousExports = false;
  private depth = 0;

  constructor(
    private readonly collector: Collector,
    readonly creates: boolean,
    readonly values?: Values,
  ) {}

  statement(statement: Statement): void {
    this.current = statement;
    try {
      // A leading ! tells a build tool to ignore the command's failure.
      this.command(parseCommand(statement.text.replace(/^(\s*)!/, '$1 ')));
    } catch (error) {
      if (!(error instanceof ClSyntaxError)) throw error;
      const { line } = positionOf(statement, error.offset);
      if (error.message.includes('nested')) throw new LimitError(`${error.message.toLowerCase()}, at line ${line}`);
      if (!this.values) this.collector.warn(line, `${error.message}, so the command was passed over`);
    }
  }

  private lineOf(node: { offset: number }): number {
    return positionOf(this.current, node.offset).line;
  }

  private command(command: Command): void {
    const { name, library } = splitQualified(command.name);
    if (command.label !== undefined || controlFlow.has(name)) this.values?.branch();
    this.runs ||= !/^(DCL|DCLF|COPYRIGHT|)$/.test(name);
    for (const operand of operands[name] ?? [])
      this.operand(command, operand, this.creates && operand[3] === 'REF' ? compileTime : {});
    if (this.creates || name === 'DCLPRCOPT') {
      for (const operand of creationOperands[name] ?? [])
        this.operand(command, operand, operand[3] === 'BIND' ? compileTime : {});
    }
    const nested = nestedCommands[name];
    const inner = nested && embeddedCommand(parameterOf(command, ...nested));
    if (inner) this.command(inner);
    if (inner) this.values?.branch();
    const known = this.special(name, command) || name in operands || controlFlow.has(name);
    if (!known && !this.creates)
      this.collector.add('*CMD', { name, library }, 'PGM-CALL', this.lineOf(command), { optional: true });
    const output = parameterOf(command, 'OUTFILE')[0];
    if (output) this.named(output, '*FILE', 'Output');
    if (this.values) this.trace(name, command, this.values);
  }

  private special(name: string, command: Command): boolean {
    const { collector } = this;
    const line = this.lineOf(command);
    const first = (keyword: string, position?: number): Node | undefined => parameterOf(command, keyword, position)[0];
    const typed = typedCommands[name];
    if (typed) {
      const target = typedTargets.find((each) => each === textOf(first('OBJTYPE', typed[0]))?.toUpperCase());
      if (target) this.named(first('OBJ', 0), target, 'Not given');
    } else if (/^OVR(DBF|PRTF|DSPF|ICFF|TAPF|SAVF)$/.test(name)) {
      const to = first('TOFILE', 1);
      this.named(!to || textOf(to)?.toUpperCase() === '*FILE' ? first('FILE', 0) : to, '*FILE', 'Not given');
    } else if (name === 'DCLF') this.named(first('FILE', 0), '*FILE', 'Input', compileTime);
    else if (name === 'INCLUDE') {
      const member = textOf(first('SRCSTMF') ?? first('SRCMBR', 0));
      const file = splitQualified(textOf(first('SRCFILE', 1)) ?? '*');
      if (member)
        collector.copy(file.name.startsWith('*') ? member : `${file.name}/${member}`, line, { library: file.library });
    } else if (name === 'CALLPRC') {
      const procedure = textOf(first('PRC', 0));
      if (procedure) collector.add('*PROCEDURE', procedure, 'BIND', line, { compileTime: true, lenient: true });
    } else if (name === 'RUNSQL') {
      const sql = parameterOf(command, 'SQL', 0).map((node) =>
        node.kind === 'string' ? node.text : /^[*|]/.test(textOf(node) ?? '') ? '' : ' ? ',
      );
      scanSqlUses(tokenize(sql.join(' '), line), collector, { traits: {} });
      const [only] = sql;
      if (sql.length === 1 && only === ' ? ' && !this.values)
        collector.dynamic(foldName(textOf(first('SQL', 0)) ?? ''), '*FILE', line);
    } else if (name === 'ADDBNDDIRE' && this.creates) this.bindingEntries(parameterOf(command, 'OBJ', 1));
    else if (name === 'STRPGMEXP') this.previousExports = /PRV/i.test(textOf(first('PGMLVL', 0)) ?? '');
    else if (name === 'EXPORT') {
      const symbol = foldName(textOf(first('SYMBOL', 0)) ?? '').replaceAll('"', '');
      if (this.previousExports || this.values || symbol === '') return true;
      collector.export(symbol);
      collector.add('*PROCEDURE', { name: symbol }, 'BIND', line, { compileTime: true, optional: true });
    } else {
      if (name === 'SBMJOB') this.commandText(first('RQSDTA'));
      if (name === 'CALL' && /QCMDEXC$/i.test(textOf(first('PGM', 0)) ?? '')) this.commandText(first('PARM', 1));
      if (this.creates) collector.findings.text ??= textOf(first(name === 'CMD' ? 'PROMPT' : 'TEXT'));
      return /^(PGM|ENDPGM|DCL|CHGVAR|SBMJOB)$/.test(name);
    }
    return true;
  }

  /** A command that is passed as quoted text. */
  private commandText(node: Node | undefined): void {
    if (node?.kind !== 'string' || this.depth > 8) return;
    const outer = this.current;
    this.current = { text: node.text, pieces: [{ offset: 0, line: this.lineOf(node), column: 1 }] };
    this.depth++;
    try {
      this.command(parseCommand(node.text));
    } catch (error) {
      // Text that is no command is the program's own affair.
      if (!(error instanceof ClSyntaxError)) throw error;
    } finally {
      this.depth--;
      this.current = outer;
    }
  }

  private bindingEntries(nodes: Node[]): void {
    const single = textOf(nodes[1])?.startsWith('*') === true && !textOf(nodes[1])?.includes('/');
    for (const entry of single ? [nodes] : nodes.map((node) => (node.kind === 'list' ? node.items : [node]))) {
      const target = textOf(entry[1])?.toUpperCase() === '*MODULE' ? '*MODULE' : '*SRVPGM';
      this.named(entry[0], target, 'BIND');
    }
  }

  private operand(command: Command, [keyword, position, target, usage]: Operand, traits: Traits): void {
    const nodes = parameterOf(command, keyword, position);
    // Some parameters list objects; in the others, further values qualify the first.
    const lists = usage === 'BIND' || nodes[0]?.kind === 'list';
    for (const node of lists ? nodes : nodes.slice(0, 1)) {
      this.named(node.kind === 'list' && node.keyword === undefined ? node.items[0] : node, target, usage, traits);
    }
  }

  private named(node: Node | undefined, target: Target, usage: Usage, traits: Traits = {}): void {
    const text = node?.kind === 'list' ? node.keyword : node?.text;
    if (node === undefined || text === undefined) return;
    const { name } = splitQualified(text);
    if (!name.startsWith('&')) return this.collector.add(target, text, usage, this.lineOf(node), traits);
    if (this.creates) return;
    this.usesVariables = true;
    this.values?.use(name, target, usage, this.lineOf(node));
  }

  private trace(name: string, command: Command, values: Values): void {
    const originOf = (nodes: Node[]): Origin => {
      const text = nodes.length === 1 ? textOf(nodes[0]) : undefined;
      if (text === undefined) return 'unknown';
      return nodes[0]?.kind === 'word' && text.startsWith('&') ? { variable: foldName(text) } : { literal: text };
    };
    const changed = (nodes: Node[]): void => {
      for (const node of nodes) {
        if (node.kind === 'list') changed(node.items);
        else if (node.kind === 'word' && node.text.startsWith('&')) values.assign(foldName(node.text), 'unknown');
      }
    };
    const target = parameterOf(command, 'VAR', 0);
    const variable = foldName(textOf(target[0]) ?? '');
    if (name === 'DCL') {
      const initial = parameterOf(command, 'VALUE', 3);
      if (parameterOf(command, 'STG').length === 0)
        values.declare(variable, initial.length > 0 ? originOf(initial) : undefined);
      changed(parameterOf(command, 'DEFVAR'));
    } else if (name === 'CHGVAR' && variable) values.assign(variable, originOf(parameterOf(command, 'VALUE', 1)));
    else if (name === 'CHGVAR') changed(target);
    else if (name === 'CALL' || name === 'CALLPRC')
      changed([...parameterOf(command, 'PARM', 1), ...parameterOf(command, 'RTNVAL')]);
    else if (name === 'RTVDTAARA') changed(parameterOf(command, 'RTNVAR', 1));
    else if (/^(PGM|RTV|RCV|CVT|SNDUSRMSG)/.test(name)) changed(command.parameters);
  }
}
