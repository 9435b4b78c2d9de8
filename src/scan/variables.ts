import type { QualifiedName } from '../base/names';
import { Collector } from './collector';
import type { Target } from './findings';
import { Values, type Origin } from './values';

/** What a variable holds when it is run rather than named: a CL command, or SQL, which leads to files. */
export type Runnable = '*CMD' | '*FILE';

type TextReader = (kind: Target, text: string, line: number) => void;

/** Takes each value that a variable can hold as text to read, rather than as a name. */
class TextCollector extends Collector {
  constructor(
    private readonly owner: Collector,
    private readonly read: TextReader,
  ) {
    super();
  }

  override add(target: Target, text: string | QualifiedName, _usage: string, line: number): void {
    if (typeof text === 'string') this.read(target, text, line);
  }

  override dynamic(variable: string, target: Target, line: number): void {
    this.owner.dynamic(variable, target, line);
  }
}

/** Follows a program's variables, both those that name an object and those that hold a statement to run. */
export class Variables {
  readonly names = new Values();
  private readonly texts = new Values();

  declare(variable: string, initial?: Origin): void {
    this.names.declare(variable, initial);
    this.texts.declare(variable, initial);
  }

  assign(variable: string, origin: Origin): void {
    this.names.assign(variable, origin);
    this.texts.assign(variable, origin);
  }

  branch(): void {
    this.names.branch();
    this.texts.branch();
  }

  run(variable: string, kind: Runnable, line: number): void {
    this.texts.use(variable, kind, 'Not given', line);
  }

  report(collector: Collector, read: TextReader): void {
    this.names.report(collector);
    // A text that is run many times is read once.
    const seen = new Set<string>();
    this.texts.report(
      new TextCollector(collector, (kind, text, line) => {
        if (!seen.has(text)) read(kind, text, line);
        seen.add(text);
      }),
    );
  }
}
