import { foldName } from '../../base/names';
import type { Collector } from '../collector';

/** `unknown` is a condition that depends on the compile command or on another member. */
type Truth = boolean | 'unknown';

interface Branch {
  now: Truth;
  /** Whether an earlier branch of the same /IF was taken. */
  taken: Truth;
}

/** Follows /COPY, /IF and their kin. A branch is skipped only when the member itself rules it out. */
export class Directives {
  skipping = false;
  ended = false;
  private readonly branches: Branch[] = [];
  private readonly defined = new Map<string, Truth>();
  private readonly depths = { false: 0, unknown: 0 };

  constructor(private readonly collector: Collector) {}

  /** Takes a line from its slash on, and says whether it was a directive. */
  read(text: string, line: number): boolean {
    const [, word = '', rest = ''] = /^\/([a-z][a-z-]*)(?:(?:\s+|(?=['";]|\/\/))(.*))?$/is.exec(text.trimEnd()) ?? [];
    const name = word.toUpperCase();
    const symbol = foldName(rest.split(/\s/, 1)[0] ?? '');
    if (name === 'IF' || name === 'ELSEIF' || name === 'ELSE' || name === 'ENDIF') this.branch(name, rest);
    else if (this.skipping) return true;
    else if (name === 'COPY' || name === 'INCLUDE') this.copy(rest, line);
    else if (name === 'DEFINE' || name === 'UNDEFINE')
      this.defined.set(symbol, this.collector.conditional ? 'unknown' : name === 'DEFINE');
    else if (name === 'EOF') this.ended = !this.collector.conditional;
    else return /^(FREE|END-FREE|TITLE|EJECT|SPACE|SET|RESTORE|CHARCOUNT|OVERLOAD)$/.test(name);
    return true;
  }

  get conditional(): boolean {
    return this.collector.conditional;
  }

  /** Reports what began earlier, under the condition that it stood in then. */
  under(conditional: boolean, report: () => void): void {
    const now = this.collector.conditional;
    this.collector.conditional = conditional;
    report();
    this.collector.conditional = now;
  }

  private branch(name: string, condition: string): void {
    const before = name === 'IF' ? undefined : this.branches.pop();
    if (before) this.count(before.now, -1);
    if (name !== 'ENDIF') {
      const taken = before?.taken ?? false;
      const holds = name === 'ELSE' ? true : this.holds(condition);
      const now = taken === true || holds === false ? false : taken === 'unknown' ? 'unknown' : holds;
      this.branches.push({ now, taken: taken === true || holds === true ? true : taken || holds });
      this.count(now, 1);
    }
    this.skipping = this.depths.false > 0;
    this.collector.conditional = this.depths.unknown > 0;
  }

  private count(truth: Truth, change: number): void {
    if (truth !== true) this.depths[`${truth}`] += change;
  }

  private holds(condition: string): Truth {
    const [, not, symbol = ''] = /^(not\s+)?defined\s*\(\s*([^\s)]+)/i.exec(condition) ?? [];
    const truth = symbol.toUpperCase() === '*ILERPG' ? true : (this.defined.get(foldName(symbol)) ?? 'unknown');
    return truth === 'unknown' || !not ? truth : !truth;
  }

  private copy(operand: string, line: number): void {
    // The copied member may define or undefine anything.
    this.defined.clear();
    const quoted = /^(['"])(.*?)\1/.exec(operand)?.[2];
    const written = quoted ?? operand.replace(/^([^\s,]+),\s+/, '$1,').split(/[\s;]|\/\/(?=\s|$)/, 1)[0] ?? '';
    const member = /^(?:([^/]+)\/)?([^/,(]+)(?:,|\((?=[^()]+\)$))(.+?)\)?$/.exec(written);
    if (member) this.collector.copy(`${member[2]}/${member[3]}`, line, { library: member[1] && foldName(member[1]) });
    else this.collector.copy(written, line);
  }
}
