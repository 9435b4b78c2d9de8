import { MAXIMUM_NESTING } from '../../cl/syntax';
import { badSql, Reader } from './reader';
import {
  call,
  column,
  operator,
  type Expression,
  type Ordering,
  type Query,
  type Select,
  type SelectItem,
  type Source,
  type Statement,
} from './syntax';

const reserved = new Set(
  'FROM WHERE GROUP ORDER HAVING UNION EXCEPT INTERSECT FETCH LIMIT OFFSET JOIN INNER LEFT RIGHT FULL CROSS EXCEPTION ON USING SET FOR WITH RCDFMT SELECT'.split(
    ' ',
  ),
);
const units = ['DAY', 'DAYS', 'MONTH', 'MONTHS', 'YEAR', 'YEARS'];

/** Parses queries, expressions and the statements that change rows. */
export class Parser extends Reader {
  private depth = 0;

  statement(): Statement {
    const statement = this.change() ?? { kind: 'query', query: this.query() };
    if (this.accept('FOR')) this.position += 2;
    if (this.accept('WITH')) this.oneOf('NC', 'NONE', 'UR', 'CS', 'RS', 'RR');
    this.expectEnd();
    return statement;
  }

  private change(): Statement | undefined {
    if (this.accept('INSERT', 'INTO')) {
      const file = this.file();
      const columns = this.sees('(') && !this.seesQuery(1) ? this.names() : undefined;
      return { kind: 'insert', file, columns, rows: this.accept('VALUES') ? this.rows() : this.query() };
    }
    if (this.accept('UPDATE')) {
      const [file, alias] = [this.file(), this.alias()];
      this.expect('SET');
      const assignments = this.list((): [string, Expression] => {
        const name = this.file().name;
        this.expect('=');
        return [name, this.expression()];
      });
      return { kind: 'update', file, alias, assignments, where: this.clause('WHERE') };
    }
    if (this.accept('DELETE', 'FROM'))
      return { kind: 'delete', file: this.file(), alias: this.alias(), where: this.clause('WHERE') };
    if (this.seesQuery()) return undefined;
    throw badSql(
      `${this.peek()?.text ?? 'An empty statement'} is not SELECT, VALUES, INSERT, UPDATE or DELETE.`,
      'Files are made and changed from their source, by chgctl bldlib or a form.',
    );
  }

  private seesQuery(ahead = 0): boolean {
    while (this.keyword(ahead) === '(') ahead++;
    return ['SELECT', 'WITH', 'VALUES'].includes(this.keyword(ahead));
  }

  private rows(): Expression[][] {
    return this.list(() =>
      this.sees('(') && !this.seesQuery()
        ? this.enclosed(() => this.list(() => this.expression()))
        : [this.expression()],
    );
  }

  query(): Query {
    const named = this.accept('WITH') ? this.commonTables() : undefined;
    const query: Query = { with: named, first: this.select() };
    for (let name; (name = this.oneOf('UNION', 'EXCEPT', 'INTERSECT'));) {
      const all = this.oneOf('ALL', 'DISTINCT') === 'ALL';
      (query.rest ??= []).push({ operator: all ? `${name} ALL` : name, select: this.select() });
    }
    if (this.accept('ORDER', 'BY')) query.order = this.orderings();
    if (this.accept('LIMIT')) query.limit = this.integer();
    if (this.accept('OFFSET')) query.offset = this.integer();
    this.oneOf('ROW', 'ROWS');
    if (this.accept('FETCH')) {
      this.oneOf('FIRST', 'NEXT');
      query.limit = this.peek()?.kind === 'number' ? this.integer() : 1;
      this.oneOf('ROW', 'ROWS');
      this.expect('ONLY');
    }
    return query;
  }

  private commonTables(): Query['with'] {
    this.accept('RECURSIVE');
    return this.list(() => {
      const [name, columns] = [this.name(), this.sees('(') ? this.names() : undefined];
      this.expect('AS');
      return { name, columns, query: this.enclosed(() => this.query()) };
    });
  }

  private select(): Select {
    const everything = (from: Query): Select => ({ items: [{ all: true }], sources: [{ from, join: ',' }] });
    if (this.sees('(')) return everything(this.enclosed(() => this.query()));
    if (this.accept('VALUES')) {
      const [first, ...rest] = this.rows().map((row): Select => ({
        items: row.map((value) => ({ value })),
        sources: [],
      }));
      return everything({
        first: first ?? { items: [], sources: [] },
        rest: rest.map((select) => ({ operator: 'UNION ALL', select })),
      });
    }
    this.expect('SELECT');
    return {
      distinct: this.oneOf('DISTINCT', 'ALL') === 'DISTINCT',
      items: this.list(() => this.item()),
      sources: this.accept('FROM') ? this.sources() : [],
      where: this.clause('WHERE'),
      groupBy: this.accept('GROUP', 'BY') ? this.list(() => this.expression()) : undefined,
      having: this.clause('HAVING'),
    };
  }

  private clause(keyword: string): Expression | undefined {
    return this.accept(keyword) ? this.expression() : undefined;
  }

  private item(): SelectItem {
    if (this.accept('*')) return { all: true };
    if (this.keyword(1) !== '.' || this.keyword(2) !== '*') return { value: this.expression(), name: this.alias() };
    const table = this.name();
    this.position += 2;
    return { all: true, table };
  }

  private alias(): string | undefined {
    if (this.accept('AS')) return this.name();
    return reserved.has(this.keyword()) ? undefined : this.identifier();
  }

  private sources(): Source[] {
    const sources: Source[] = [];
    for (let join: Source['join'] | undefined = ','; join; join = this.join()) {
      const from = this.sees('(') ? this.enclosed(() => this.query()) : this.file();
      if (this.sees('(')) throw this.unexpected('a file and not a table function');
      const alias = this.alias();
      const columns = alias !== undefined && this.sees('(') ? this.names() : undefined;
      sources.push({
        from,
        alias,
        columns,
        join,
        on: this.clause('ON'),
        using: this.accept('USING') ? this.names() : undefined,
      });
    }
    return sources;
  }

  private join(): Source['join'] | undefined {
    if (this.accept(',') || this.accept('CROSS', 'JOIN')) return ',';
    if (this.accept('JOIN') || this.accept('INNER', 'JOIN')) return 'JOIN';
    const side = this.oneOf('LEFT', 'RIGHT', 'FULL');
    if (!side) return undefined;
    this.accept('OUTER');
    this.expect('JOIN');
    return `${side} JOIN`;
  }

  orderings(): Ordering[] {
    return this.list(() => ({ value: this.expression(), descending: this.oneOf('ASC', 'DESC') === 'DESC' }));
  }

  expression(): Expression {
    return this.chain(['OR'], () => this.chain(['AND'], () => this.negation()));
  }

  private chain(operators: string[], operand: () => Expression): Expression {
    let left = operand();
    for (let name, length = 0; (name = this.oneOf(...operators)); length++) {
      if (length > MAXIMUM_NESTING * 2) throw badSql(`An expression has more than ${MAXIMUM_NESTING * 2} terms.`);
      left = operator(name === 'CONCAT' ? '||' : name, left, operand());
    }
    return left;
  }

  private nested(read: () => Expression): Expression {
    if (++this.depth > MAXIMUM_NESTING) throw badSql(`An expression is nested more than ${MAXIMUM_NESTING} deep.`);
    const expression = read();
    this.depth--;
    return expression;
  }

  private negation(): Expression {
    if (this.accept('NOT'))
      return operator(
        'NOT',
        this.nested(() => this.negation()),
      );
    if (this.accept('EXISTS')) return { kind: 'exists', query: this.enclosed(() => this.query()) };
    const value = this.sum();
    const comparison = this.oneOf('=', '<>', '!=', '¬=', '^=', '<', '<=', '>', '>=');
    if (comparison) return operator(/^[!¬^]/.test(comparison) ? '<>' : comparison, value, this.sum());
    const is = this.accept('IS');
    const negated = (is || ['BETWEEN', 'IN', 'LIKE'].includes(this.keyword(1))) && this.accept('NOT');
    const test = is ? this.identity(value) : this.membership(value);
    return negated ? operator('NOT', test) : test;
  }

  private identity(value: Expression): Expression {
    if (this.accept('DISTINCT', 'FROM')) return operator('IS NOT', value, this.sum());
    this.expect('NULL');
    return operator('IS', value, { kind: 'null' });
  }

  private membership(value: Expression): Expression {
    if (this.accept('LIKE')) return call('LIKE', value, this.sum(), ...(this.accept('ESCAPE') ? [this.sum()] : []));
    if (this.accept('BETWEEN')) {
      const low = this.sum();
      this.expect('AND');
      return operator('AND', operator('>=', value, low), operator('<=', value, this.sum()));
    }
    if (!this.accept('IN')) return value;
    return this.enclosed(() =>
      this.seesQuery()
        ? { kind: 'in', value, query: this.query() }
        : operator('IN', value, ...this.list(() => this.sum())),
    );
  }

  sum(): Expression {
    return this.chain(['+', '-'], () => this.chain(['*', '/', '||', 'CONCAT'], () => this.signed()));
  }

  private signed(): Expression {
    const sign = this.oneOf('-', '+');
    if (sign && this.peek()?.kind === 'number') return { kind: 'number', text: sign + this.next()?.text };
    if (sign)
      return operator(
        sign,
        { kind: 'number', text: '0' },
        this.nested(() => this.signed()),
      );
    const value = this.nested(() => this.primary());
    const unit = this.oneOf(...units);
    return unit ? { kind: 'duration', amount: value, unit } : value;
  }

  private primary(): Expression {
    const token = this.peek();
    if (token?.kind === 'number' || token?.kind === 'string' || token?.kind === 'hex') {
      this.next();
      return { kind: token.kind, text: token.text };
    }
    if (this.sees('('))
      return this.enclosed(() =>
        this.keyword() !== '(' && this.seesQuery() ? { kind: 'subquery', query: this.query() } : this.expression(),
      );
    if (this.accept('NULL')) return { kind: 'null' };
    if (this.accept('DEFAULT')) return { kind: 'default' };
    if (this.accept('CASE')) return this.conditional();
    if (this.accept('CAST')) return this.enclosed(() => this.cast());
    if (this.accept('CURRENT')) return call(`CURRENT_${this.name()}`);
    if (/^(CURRENT_(DATE|TIME|TIMESTAMP|USER)|(SESSION_)?USER)$/.test(this.keyword()))
      return call(this.name().replace(/.*USER/, 'CURRENT_USER'));
    if (reserved.has(this.keyword()) && this.keyword(1) !== '(' && this.keyword(1) !== '.')
      throw this.unexpected('a value');
    const parts = [this.identifier() ?? this.missingValue()];
    while (this.accept('.')) parts.unshift(this.name());
    const [name = '', table] = parts;
    return this.sees('(') ? this.functionCall(name) : column(name, table);
  }

  private missingValue(): never {
    throw this.unexpected('a value');
  }

  private cast(): Expression {
    const value = this.expression();
    this.expect('AS');
    const type = this.dataType();
    if (this.accept('CCSID')) this.integer();
    return { kind: 'cast', value, type };
  }

  private conditional(): Expression {
    const subject = this.sees('WHEN') ? undefined : this.expression();
    const branches: [Expression, Expression][] = [];
    do {
      this.expect('WHEN');
      const test = this.expression();
      this.expect('THEN');
      branches.push([subject ? operator('=', subject, test) : test, this.expression()]);
    } while (this.sees('WHEN'));
    const otherwise = this.clause('ELSE');
    this.expect('END');
    return { kind: 'case', branches, otherwise };
  }

  private functionCall(name: string): Expression {
    this.expect('(');
    const distinct = this.oneOf('DISTINCT', 'ALL') === 'DISTINCT';
    const operands = this.accept('*') || this.sees(')') ? [] : this.list(() => this.expression());
    this.expect(')');
    if (!this.accept('OVER')) return { kind: 'call', name, operands, distinct };
    const window = this.enclosed(() => ({
      partition: this.accept('PARTITION', 'BY') ? this.list(() => this.expression()) : [],
      order: this.accept('ORDER', 'BY') ? this.orderings() : [],
    }));
    return { kind: 'call', name, operands, window };
  }
}
