import type { QualifiedName } from '../base/names';
import type { Token } from './tokens';

/** A place in a statement's tokens. Strings and quoted names never match a keyword. */
export class Cursor {
  constructor(
    readonly tokens: readonly Token[],
    public position = 0,
  ) {}

  get done(): boolean {
    return this.position >= this.tokens.length;
  }

  get line(): number {
    return (this.peek() ?? this.tokens.at(-1))?.line ?? 1;
  }

  peek(ahead = 0): Token | undefined {
    const at = this.position + ahead;
    return at >= 0 && at < this.tokens.length ? this.tokens[at] : undefined;
  }

  /** The keyword or symbol at a distance from here, or the empty string. */
  keyword(ahead = 0): string {
    const token = this.peek(ahead);
    return token?.kind === 'word' || token?.kind === 'symbol' ? token.text : '';
  }

  next(): Token | undefined {
    return this.tokens[this.position++];
  }

  sees(...keywords: string[]): boolean {
    for (let index = 0; index < keywords.length; index++) if (this.keyword(index) !== keywords[index]) return false;
    return true;
  }

  /** Steps over these keywords, if they come next in this order. */
  accept(...keywords: string[]): boolean {
    const seen = this.sees(...keywords);
    if (seen) this.position += keywords.length;
    return seen;
  }

  /** Steps over whichever of these keywords comes next, and returns it. */
  oneOf<Keyword extends string>(...keywords: Keyword[]): Keyword | undefined {
    return keywords.find((keyword) => this.accept(keyword));
  }

  identifier(): string | undefined {
    const token = this.peek();
    if (token?.kind !== 'word' && token?.kind !== 'quoted') return undefined;
    this.position++;
    return token.text;
  }

  /** Reads `:NAME`, where a blank may follow the colon, and returns the bare name. */
  hostVariable(): Token | undefined {
    const spaced = this.keyword() === ':' && this.peek(1)?.kind === 'word';
    const token = this.peek(spaced ? 1 : 0);
    if (token === undefined || (!spaced && token.kind !== 'variable')) return undefined;
    this.position += spaced ? 2 : 1;
    return spaced ? token : { ...token, text: token.text.slice(1) };
  }

  /** Reads `NAME`, `LIB.NAME` or `LIB/NAME`. */
  qualifiedName(): QualifiedName | undefined {
    if (this.keyword() === '*' && !this.accept('*', 'LIBL', '/')) this.accept('*', 'CURLIB', '/');
    // A build fills in a library such as &LIB, so the name goes through the list.
    if (this.keyword() === '&' && /^[./]$/.test(this.keyword(2))) this.position += this.keyword(3) === '.' ? 4 : 3;
    let name = this.identifier();
    let library: string | undefined;
    while (
      name !== undefined &&
      (this.keyword() === '.' || this.keyword() === '/') &&
      (this.peek(1)?.kind === 'word' || this.peek(1)?.kind === 'quoted')
    ) {
      this.position++;
      [library, name] = [name, this.identifier()];
    }
    if (name === undefined) return undefined;
    return library === undefined ? { name } : { name, library };
  }

  /** Steps over a parenthesised group, or else one token. */
  skip(): void {
    let depth = 0;
    do {
      depth += this.sees('(') ? 1 : this.sees(')') ? -1 : 0;
      this.position++;
    } while (depth > 0 && !this.done);
  }
}
