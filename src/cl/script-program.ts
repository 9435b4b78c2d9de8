import type { Call } from './call';
import { parseCommand } from './parse';
import { splitStatements, type Statement } from './statements';
import { isUnixSpelling, readStoredCall } from './stored';
import { ClSyntaxError, embeddedCommand, parameterOf, textOf, type Command, type Node } from './syntax';

/** A script as a flat list of steps: blocks and conditions are jumps to labels. */
export interface Program {
  steps: Step[];
  labels: Map<string, number>;
  /** The monitors that cover every step. */
  monitors: Monitor[];
}

export type Step = { statement: Statement; monitors: Monitor[] } & (
  | { kind: 'command'; command: Command; unixCall?: Call }
  | { kind: 'jump'; label: string; offset: number; unless?: Node[] }
);

export interface Monitor {
  ids: string[];
  text?: string;
  /** Where EXEC begins. Without it, the failure is ignored. */
  label?: string;
}

/** A fault in one statement of a script. */
export class ScriptError extends ClSyntaxError {
  constructor(
    message: string,
    offset: number,
    readonly statement: Statement,
  ) {
    super(message, offset);
  }
}

export function inStatement<Result>(statement: Statement, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const plain = error instanceof ClSyntaxError && !(error instanceof ScriptError);
    throw plain ? new ScriptError(error.message, error.offset, statement) : error;
  }
}

interface Line {
  statement: Statement;
  command: Command;
  unixCall?: Call;
}

function readLine(statement: Statement): Line {
  if (!isUnixSpelling(statement.text))
    return { statement, command: inStatement(statement, () => parseCommand(statement.text)) };
  const [prefix = '', label] = /^\s*(?:(\w+):\s*)?/.exec(statement.text) ?? [];
  const unixCall = readStoredCall(statement.text.slice(prefix.length));
  return {
    statement,
    unixCall,
    command: { label: label?.toUpperCase(), name: unixCall.name, parameters: [], offset: prefix.length },
  };
}

export function compileScript(source: readonly string[]): Program {
  const lines = splitStatements(source.map((line, index) => (index === 0 && line.startsWith('#!') ? '' : line))).map(
    readLine,
  );
  return new Compiler(lines).compile();
}

class Compiler {
  private readonly program: Program = { steps: [], labels: new Map(), monitors: [] };
  private next = 0;
  private generated = 0;

  constructor(private readonly lines: Line[]) {}

  compile(): Program {
    for (let line; (line = this.take('PGM', 'DCL'));) this.emit(line, false);
    this.monitors(this.program.monitors, true);
    for (let line; (line = this.take());) this.emit(line);
    for (const step of this.program.steps) {
      if (step.kind === 'jump' && !this.program.labels.has(step.label))
        throw new ScriptError(`There is no label ${step.label}`, step.offset, step.statement);
    }
    return this.program;
  }

  /** Takes the next line, if it is one of these commands or none is named. */
  private take(...names: string[]): Line | undefined {
    const line = this.lines[this.next];
    if (!line || (names.length > 0 && !names.includes(line.command.name))) return undefined;
    this.next++;
    const { label } = line.command;
    if (label !== undefined && this.program.labels.has(label))
      throw new ScriptError(`Label ${label} is used twice`, 0, line.statement);
    if (label !== undefined) this.place(label);
    return line;
  }

  private emit(line: Line, followedByMonitors = true): void {
    const { statement, command } = line;
    switch (command.name) {
      case '':
        return;
      case 'IF': {
        const [otherwise, end] = [this.label(), this.label()];
        this.jump(line, otherwise, parameterOf(command, 'COND', 0));
        this.embedded(line, parameterOf(command, 'THEN', 1));
        this.jump(line, end);
        this.place(otherwise);
        const alternative = this.take('ELSE');
        if (alternative) this.embedded(alternative, parameterOf(alternative.command, 'CMD', 0));
        return this.place(end);
      }
      case 'DO':
        return this.block(line);
      case 'DOWHILE': {
        const [start, end] = [this.label(), this.label()];
        this.place(start);
        this.jump(line, end, parameterOf(command, 'COND', 0));
        this.block(line);
        this.jump(line, start);
        return this.place(end);
      }
      case 'GOTO':
        return this.jump(line, textOf(parameterOf(command, 'CMDLBL', 0)[0])?.toUpperCase() ?? '');
      case 'ELSE':
      case 'ENDDO':
      case 'MONMSG':
        throw new ScriptError(`${command.name} has nothing before it to belong to`, command.offset, statement);
      default: {
        const monitors: Monitor[] = [];
        this.program.steps.push({ kind: 'command', ...line, monitors });
        if (followedByMonitors) this.monitors(monitors, false);
      }
    }
  }

  private embedded({ statement }: Line, nodes: Node[], followedByMonitors = true): void {
    const command = embeddedCommand(nodes);
    if (command) this.emit({ statement, command }, followedByMonitors);
  }

  private block(opening: Line): void {
    while (!this.take('ENDDO')) {
      const line = this.take();
      if (!line) throw new ScriptError('This block has no ENDDO', opening.command.offset, opening.statement);
      this.emit(line);
    }
  }

  private monitors(into: Monitor[], programLevel: boolean): void {
    const after = this.label();
    for (let line; (line = this.take('MONMSG'));) {
      const { command, statement } = line;
      const ids = parameterOf(command, 'MSGID', 0).map((node) => textOf(node)?.toUpperCase() ?? '');
      if (ids.length === 0 || !ids.every((id) => /^[A-Z][A-Z0-9]{2}[0-9A-F]{4}$/.test(id))) {
        throw new ScriptError('MONMSG needs message ids such as CHG0301 or CHG0000', command.offset, statement);
      }
      const action = parameterOf(command, 'EXEC', 2);
      if (programLevel && action.length > 0 && embeddedCommand(action)?.name !== 'GOTO') {
        throw new ScriptError('A MONMSG that covers the whole script can only GOTO', command.offset, statement);
      }
      const label = action.length > 0 ? this.label() : undefined;
      into.push({ ids, text: textOf(parameterOf(command, 'CMPDTA', 1)[0]), label });
      if (label === undefined) continue;
      this.jump(line, after);
      this.place(label);
      this.embedded(line, action, false);
    }
    this.place(after);
  }

  private jump({ statement, command }: Line, label: string, unless?: Node[]): void {
    this.program.steps.push({ kind: 'jump', statement, monitors: [], label, offset: command.offset, unless });
  }

  /** A label that no script can spell. */
  private label(): string {
    return ` ${this.generated++}`;
  }

  private place(label: string): void {
    this.program.labels.set(label, this.program.steps.length);
  }
}
