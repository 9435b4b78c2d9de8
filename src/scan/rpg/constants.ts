import { foldName } from '../../base/names';
import { literalOf } from './keywords';
import { NAME } from './names';

const term = new RegExp(`\\s*('[^']*'|${NAME})\\s*(\\+|$|(?='))`, 'y');

/** A member's named character constants. One in a procedure hides a global one of its name. */
export class Constants {
  /** The procedure whose constants are in sight. */
  procedure = '';
  private readonly values = new Map<string, string>();

  define(name: string, keywords: string): void {
    const written = keywords.trim();
    const value = literalOf(
      /^const\s*\(/i.test(written) ? written.slice(written.indexOf('(') + 1, -1).trim() : written,
    );
    if (value !== undefined) this.values.set(`${this.procedure} ${foldName(name)}`, value);
  }

  /** What a literal or a constant's name stands for. */
  valueOf(text: string | undefined): string | undefined {
    if (text === undefined) return undefined;
    const literal = literalOf(text);
    if (literal !== undefined || this.values.size === 0) return literal;
    const name = foldName(text);
    return this.values.get(`${this.procedure} ${name}`) ?? this.values.get(` ${name}`);
  }

  /** The same for several of them joined with `+`. */
  sumOf(text: string): string | undefined {
    let sum = '';
    term.lastIndex = 0;
    for (let found; (found = term.exec(text));) {
      const value = this.valueOf(found[1]);
      if (value === undefined) break;
      // Two literals that touch are one, with a doubled apostrophe.
      const touches = found[2] === '' && term.lastIndex < text.length;
      sum += touches ? `${value}'` : value;
      if (found[2] === '' && !touches) return sum;
    }
    return undefined;
  }
}
