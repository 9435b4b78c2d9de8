import { ChangeError } from '../../base/error';
import { foldName } from '../../base/names';
import { didYouMean } from '../../base/wording';
import { notHonoured, placeOf } from './syntax';
import { pointerTo, type Token } from './tokens';

/** A keyword's capitals are its shortest spelling. A plural is taken too. */
function spells(typed: string, keyword: string): boolean {
  const [word, whole] = [typed.toUpperCase(), keyword.toUpperCase()];
  return word === `${whole}S` || (whole.startsWith(word) && word.length >= keyword.replace(/[a-z]+$/, '').length);
}

/** A phrase in full, as messages name it. */
export function spelledOut(phrase: string): string {
  return phrase.replace(/[[\]]|\|\S*\w/g, '').toUpperCase();
}

/** What each phrase that may come next does. In a phrase, `[WORD]` may be left out, and `A|B` is either. */
export type Clauses<Result> = Record<string, (cursor: Cursor) => Result>;

/** A clause of Endevor's that is known, and refused by its name. */
export function refused(phrase: string, hint: string): Clauses<never> {
  return {
    [phrase]: (cursor) => {
      throw cursor.refusal(spelledOut(phrase), hint);
    },
  };
}

/** Reads one statement's tokens. */
export class Cursor {
  private position = 0;
  private phraseStart = 0;

  constructor(private readonly tokens: readonly [Token, ...Token[]]) {}

  get atEnd(): boolean {
    return (this.tokens[this.position]?.kind ?? 'period') === 'period';
  }

  accept(phrase: string): boolean {
    let at = this.position;
    for (const part of phrase.split(' ')) {
      const token = this.tokens[at];
      const choices = part.replace(/[[\]]/g, '').split('|');
      const bare = token?.kind === 'word' || token?.kind === 'mark';
      if (bare && choices.some((keyword) => spells(token.text, keyword))) at++;
      else if (!part.startsWith('[')) return false;
    }
    [this.phraseStart, this.position] = [this.position, at];
    return true;
  }

  expect(phrase: string): void {
    if (!this.accept(phrase)) throw this.unexpected(spelledOut(phrase));
  }

  /** Reads the clause that comes next, if it is one of these. */
  take<Result>(clauses: Clauses<Result>): Result | undefined {
    return Object.entries(clauses).find(([phrase]) => this.accept(phrase))?.[1](this);
  }

  choose<Result>(clauses: Clauses<Result>): Result {
    const result = this.take(clauses);
    if (result === undefined) throw this.unexpected(Object.keys(clauses).map(spelledOut).join(' or '), clauses);
    return result;
  }

  /**
   * Reads clauses in any order for as long as they come. Each gives part of one whole, and may not contradict another.
   */
  gather<Whole extends object>(clauses: Clauses<Whole>, whole: Whole): Whole {
    for (let start = this.position, part; (part = this.take(clauses)); start = this.position) {
      for (const [key, value] of Object.entries(part)) {
        const earlier = (whole as Record<string, unknown>)[key];
        if (earlier !== undefined && JSON.stringify(earlier) !== JSON.stringify(value))
          throw this.failure('This contradicts an earlier clause of the statement.', 'Keep one of the two.', start);
      }
      Object.assign(whole, part);
    }
    return whole;
  }

  /** A value as it was written. */
  text(what: string): string {
    const token = this.tokens[this.position];
    if (token?.kind !== 'word' && token?.kind !== 'string') throw this.unexpected(what);
    this.position++;
    return token.text;
  }

  /** A value in upper case, which must fit the pattern. */
  name(what: string, pattern = /^[^\s/\\.&][^\s/\\&]{0,254}$/): string {
    const name = foldName(this.text(what).trim());
    if (pattern.test(name)) return name;
    const hint = name.includes('&')
      ? 'A symbol is filled in only under DD *,SYMBOLS=JCLONLY, from a SET statement or the SYMBOL parameter.'
      : 'Correct it.';
    throw this.failure(`'${name.slice(0, 60)}' is not ${what}.`, hint, this.position - 1);
  }

  /** A name in which `%` may stand anywhere, and `*` at the end. */
  mask(what: string): string {
    const mask = this.name(what);
    if (!mask.slice(0, -1).includes('*')) return mask;
    throw this.failure(`In ${mask}, * is not last.`, 'Within a name, % stands for one character.', this.position - 1);
  }

  number(what: string): number {
    return Number(this.name(what, /^\d{1,9}$/));
  }

  /** One value, or several in parentheses. */
  list(read: () => string): string[] {
    if (!this.accept('(')) return [read()];
    const values = [read()];
    while (!this.accept(')')) {
      this.accept(',');
      values.push(read());
    }
    return values;
  }

  /** `known` is what could have come instead, for a hint. */
  end(what: string, known: Clauses<unknown> = {}): void {
    if (this.tokens[this.position]?.kind !== 'period') throw this.unexpected(what, known);
  }

  unexpected(what: string, known: Clauses<unknown> = {}): ChangeError {
    const token = this.tokens[this.position];
    if (token?.kind === 'open') return this.failure('The quotation is not closed.', 'Close it on the same line.');
    if (!token) return this.failure('The statement has no period.', 'End it with one, before a blank or the line end.');
    const words = Object.keys(known).map((phrase) => spelledOut(phrase).split(' ')[0] ?? '');
    return this.failure(
      `${token.kind === 'period' ? 'The statement ends' : `'${token.text.slice(0, 60)}' stands`} where ${what} should be.`,
      didYouMean(token.text, words, 'The actions and their clauses are in docs/endevor.md.'),
    );
  }

  failure(message: string, hint: string, position = this.position): ChangeError {
    const token = this.tokenAt(position);
    return new ChangeError('syntax', message, hint, pointerTo(token)).at(placeOf(token.at));
  }

  /** Of the phrase that was last read. */
  refusal(what: string, hint: string): ChangeError {
    const token = this.tokenAt(this.phraseStart);
    return notHonoured(what, hint, pointerTo(token)).at(placeOf(token.at));
  }

  private tokenAt(position: number): Token {
    return this.tokens[position] ?? this.tokens.at(-1) ?? this.tokens[0];
  }
}
