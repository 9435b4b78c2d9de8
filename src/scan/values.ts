import { remember } from '../base/collections';
import type { Collector } from './collector';
import type { Target, Usage } from './findings';

export type Origin = { literal: string } | { variable: string } | 'unknown';

interface Use {
  variable: string;
  target: Target;
  usage: Usage;
  line: number;
  /** The literal that was assigned on the straight path to this use. */
  fixed?: string;
}

/** Follows what a member's variables can hold, to name the objects that it reaches through them. */
export class Values {
  private readonly declared = new Set<string>();
  private readonly origins = new Map<string, Origin[]>();
  private readonly recent = new Map<string, string>();
  private readonly uses: Use[] = [];

  /** A variable that only this member sets. Any other could hold anything. */
  declare(variable: string, initial?: Origin): void {
    this.declared.add(variable);
    if (initial) remember(this.origins, variable, () => []).push(initial);
  }

  assign(variable: string, origin: Origin): void {
    remember(this.origins, variable, () => []).push(origin);
    if (origin !== 'unknown' && 'literal' in origin) this.recent.set(variable, origin.literal);
    else this.recent.delete(variable);
  }

  /** Control can arrive here from elsewhere, so the last assignments are no longer certain. */
  branch(): void {
    if (this.recent.size > 0) this.recent.clear();
  }

  use(variable: string, target: Target, usage: Usage, line: number): void {
    this.uses.push({ variable, target, usage, line, fixed: this.recent.get(variable) });
  }

  report(collector: Collector): void {
    const possible = new Map<string, string[]>();
    const reported = new Set<string>();
    for (const { variable, target, usage, line, fixed } of this.uses) {
      const names = fixed?.trim() ? [fixed] : remember(possible, variable, () => this.literalsOf(variable));
      if (names.length === 0) collector.dynamic(variable, target, line);
      const key = `${variable} ${target} ${usage} ${fixed}`;
      if (!reported.has(key)) for (const name of names) collector.add(target, name, usage, line);
      reported.add(key);
    }
  }

  /** Every value that the variable can hold, or none if the source leaves any of them open. */
  private literalsOf(variable: string): string[] {
    const literals = new Set<string>();
    const reached = new Set([variable]);
    for (const each of reached) {
      if (!this.declared.has(each) || reached.size > 64) return [];
      for (const origin of this.origins.get(each) ?? []) {
        if (origin === 'unknown') return [];
        if ('variable' in origin) reached.add(origin.variable);
        else if (origin.literal.trim()) literals.add(origin.literal);
      }
    }
    return [...literals];
  }
}
