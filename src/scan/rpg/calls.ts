import { foldName } from '../../base/names';
import { NAME, OPERATION } from './names';

const operation = new RegExp(`${OPERATION}(?:\\s*\\([a-z ]{1,6}\\))?`, 'iy');
const bareCall = new RegExp(`^(?:callp(?:\\s*\\(\\w+\\))?\\s+|(?!${OPERATION}))(${NAME})$`, 'i');
const word = new RegExp(`'[^']*'?|\\n|([%.]?${NAME})(\\s*\\()?`, 'g');
const address = new RegExp(`\\s*(?:'([^']*)'|(${NAME}))`, 'y');
const operators = new Set(['AND', 'OR', 'NOT', 'TO', 'DOWNTO', 'BY', 'IN']);

/** The names that a member's statements call, each with its first line. Arrays look the same, and are among them. */
export class Calls {
  readonly lines = new Map<string, number>();
  /** What `%PADDR` names in quotes: a symbol, which needs no prototype. */
  readonly symbols = new Map<string, number>();
  /** Prototypes without parameters, which an expression can call without parentheses. */
  readonly parameterless = new Set<string>();

  statement(text: string, line: number): void {
    const bare = text.length < 200 ? bareCall.exec(text)?.[1] : undefined;
    if (bare !== undefined) this.note(foldName(bare), line);
    else if (this.parameterless.size > 0 || text.includes('(')) {
      operation.lastIndex = 0;
      const found = operation.exec(text)?.[0] ?? '';
      // After these, parentheses hold an expression rather than an extender.
      this.read(text, /^(if|elseif|when|do[uw]|return)\b/i.test(found) ? found.search(/[\s(]|$/) : found.length, line);
    }
  }

  /** A declaration calls nothing, but can take a procedure's address. */
  keywords(text: string, line: number): void {
    this.read(text, 0, line, false);
  }

  private read(text: string, from: number, first: number, calls = true): void {
    let line = first;
    word.lastIndex = from;
    for (let found; (found = word.exec(text));) {
      const [whole, written, parenthesis] = found;
      if (whole === '\n') line++;
      if (written === undefined || written.startsWith('.')) continue;
      if (written.startsWith('%')) {
        if (parenthesis && /^%(paddr|handler)$/i.test(written)) this.address(text, word.lastIndex, line);
      } else if (calls && (parenthesis || this.parameterless.size > 0)) {
        const name = foldName(written);
        if (parenthesis ? !operators.has(name) : this.parameterless.has(name)) this.note(name, line);
      }
      if (parenthesis && parenthesis.length > 1) line += parenthesis.split('\n').length - 1;
    }
  }

  private address(text: string, from: number, line: number): void {
    address.lastIndex = from;
    const [, symbol, name] = address.exec(text) ?? [];
    if (name !== undefined) this.note(foldName(name), line);
    else if (symbol && !this.symbols.has(foldName(symbol))) this.symbols.set(foldName(symbol), line);
  }

  private note(name: string, line: number): void {
    if (!this.lines.has(name)) this.lines.set(name, line);
  }
}
