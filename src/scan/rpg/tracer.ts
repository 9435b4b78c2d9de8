import { foldName } from '../../base/names';
import { Values, type Origin } from '../values';
import { literalOf, parseKeywords } from './keywords';
import type { Calculation, Declaration, RpgVisitor } from './visitor';

const straightOpcodes = /^(MOVEL?|Z-ADD|PARM|CLEAR|ADD|SUB|SETON|SETOFF?)$/;
const name = /[\p{L}_$#@][\p{L}\d_$#@]*/gu;

/** A second reading of a member that calls through variables, to learn what they can hold. */
export class Tracer implements RpgVisitor {
  readonly values = new Values();

  /** `programs` gives the variable behind each prototype whose EXTPGM is one. */
  constructor(
    private readonly constants: ReadonlyMap<string, string>,
    private readonly programs: ReadonlyMap<string, string>,
  ) {}

  declaration({ kind, name, keywords }: Declaration): void {
    if (kind === 'procedure') this.values.branch();
    if (kind !== 'standalone') return;
    const parsed = parseKeywords(keywords);
    const initial = parsed.get('INZ')?.[0];
    if (['DTAARA', 'BASED', 'IMPORT', 'EXPORT', 'DIM'].some((keyword) => parsed.has(keyword))) return;
    this.values.declare(foldName(name), initial === undefined ? undefined : this.originOf(initial));
  }

  calculation({ opcode, factor1, factor2, result, definesResult, conditioned, line }: Calculation): void {
    const variable = foldName(result);
    if (opcode === 'CALL' && literalOf(factor2) === undefined && !this.constants.has(foldName(factor2))) {
      this.values.use(foldName(factor2), '*PGM', 'PGM-CALL', line);
    }
    if (definesResult) this.values.declare(variable);
    if (variable && opcode !== 'CLEAR')
      this.values.assign(variable, /^MOVEL?$/.test(opcode) ? this.originOf(factor2) : 'unknown');
    if (opcode === 'PARM' && factor1) this.values.assign(foldName(factor1), 'unknown');
    if (conditioned || !straightOpcodes.test(opcode)) this.values.branch();
  }

  statement(text: string, line: number): void {
    const code = text.replace(/^(eval|callp)(\(\w+\))?\s+/i, '');
    for (const [word] of code.replace(/'[^']*'/g, '').matchAll(name)) {
      const variable = this.programs.get(foldName(word));
      if (variable !== undefined) this.values.use(variable, '*PGM', 'PGM-CALL', line);
    }
    const [, target, operator, value = ''] = /^([^\s=+(]+)\s*(\+?=)(.*)$/s.exec(code) ?? [];
    if (target !== undefined)
      return this.values.assign(foldName(target), operator === '=' ? this.originOf(value.trim()) : 'unknown');
    // A variable that is passed to a call, or changed in part, can come back with anything in it.
    if (/^[^\s(]+\s*\(/.test(code) && !/^(if|elseif|when|dow|dou|return)\b/i.test(code))
      this.changed(code.split('=')[0] ?? '');
    this.values.branch();
  }

  sql(text: string): void {
    this.changed(text);
  }

  private changed(text: string): void {
    for (const [word] of text.matchAll(name)) this.values.assign(foldName(word), 'unknown');
  }

  private originOf(text: string): Origin {
    const literal = /^\*blanks?$/i.test(text) ? '' : (literalOf(text) ?? this.constants.get(foldName(text)));
    if (literal !== undefined) return { literal };
    return /^[\p{L}\d_$#@]+$/u.test(text) ? { variable: foldName(text) } : 'unknown';
  }
}
