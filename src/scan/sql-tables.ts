import { foldName } from '../base/names';
import { Cursor } from '../sql/cursor';
import type { Token } from '../sql/tokens';
import { compileTime, type Collector, type Traits } from './collector';
import type { Usage } from './findings';
import { refuseNesting } from './limits';

/** What is known inside one pair of parentheses. */
interface Level {
  selecting?: boolean;
  inFrom?: boolean;
  inWith?: boolean;
  merging?: boolean;
}

const endsFrom = new Set(
  'WHERE GROUP ORDER HAVING UNION EXCEPT INTERSECT FETCH LIMIT OFFSET FOR WITH SET DO THEN WHEN VALUES INTO OPTIMIZE SELECT'.split(
    ' ',
  ),
);
const notATable = new Set('SELECT WITH VALUES TABLE LATERAL UNNEST FINAL SET WHERE'.split(' '));
const beforeUpdateClause = new Set('FOR AFTER BEFORE OF ON OR GRANT REVOKE , KEEP'.split(' '));
const builtInFunctions = new Set(
  (
    'AND OR NOT IN AS ON BY IF WHEN THEN ELSE FROM JOIN WHERE SELECT VALUES EXISTS USING OVER KEY UNIQUE CHECK TABLE SET ALL ANY ' +
    'COUNT SUM AVG MIN MAX CAST COALESCE IFNULL NULLIF TRIM LTRIM RTRIM UPPER LOWER SUBSTR SUBSTRING CONCAT LENGTH DIGITS CHAR ' +
    'CHARACTER VARCHAR GRAPHIC VARGRAPHIC CLOB BLOB DEC DECIMAL NUMERIC INT INTEGER DATE TIME TIMESTAMP YEAR MONTH DAY DAYS ABS MOD ROUND'
  ).split(' '),
);

export interface SqlUse {
  /** How a table that is only read is used: a view is built over it. */
  reading?: Usage;
  traits?: Traits;
}

/** Finds the tables, procedures and sequences that SQL statements use. */
export function scanSqlUses(tokens: readonly Token[], collector: Collector, use: SqlUse = {}): void {
  new TableFinder(new Cursor(tokens), collector, use.reading ?? 'Input', use.traits ?? compileTime).run();
}

class TableFinder {
  private readonly outer: Level[] = [];
  private level: Level = {};
  private readonly expressions = new Set<string>();

  constructor(
    private readonly cursor: Cursor,
    private readonly collector: Collector,
    private readonly reading: Usage,
    private readonly traits: Traits,
  ) {}

  run(): void {
    const { cursor } = this;
    while (!cursor.done) {
      const [previous, keyword] = [cursor.keyword(-1), cursor.keyword()];
      const token = cursor.next();
      if (!token || previous === '.') continue;
      if (endsFrom.has(keyword) && (keyword !== 'FOR' || cursor.keyword() !== 'SYSTEM_TIME')) this.level.inFrom = false;
      if (!this.structure(keyword, previous) && !this.statement(keyword, previous) && token.kind === 'word')
        this.functionCall(token);
    }
  }

  private structure(keyword: string, previous: string): boolean {
    const { cursor, level } = this;
    switch (keyword) {
      case '(':
        this.open({});
        return true;
      case ')':
        this.level = this.outer.pop() ?? {};
        return true;
      case ';':
        this.level = {};
        this.outer.length = 0;
        this.expressions.clear();
        return true;
      case 'SELECT':
        Object.assign(level, { selecting: true, inWith: false });
        return true;
      case 'WITH':
        cursor.accept('RECURSIVE');
        level.inWith = this.tableExpression();
        return true;
      case ',':
        if (level.inFrom) this.source();
        else if (level.inWith) this.tableExpression();
        return true;
      case 'FROM':
        if (level.selecting && previous !== 'DISTINCT') this.source();
        return true;
      case 'JOIN':
        this.source();
        return true;
      case 'USING':
        if (level.merging) this.source();
        level.merging = false;
        return true;
      default:
        return false;
    }
  }

  private statement(keyword: string, previous: string): boolean {
    const { cursor, collector } = this;
    if (keyword === 'INSERT' && cursor.accept('INTO')) this.table('Output');
    else if (keyword === 'DELETE' && cursor.accept('FROM')) this.table('Update');
    else if (keyword === 'UPDATE' && !beforeUpdateClause.has(previous) && cursor.keyword() !== 'OF')
      this.table('Update');
    else if (keyword === 'MERGE' && cursor.accept('INTO')) this.level.merging = this.table('Update');
    else if (keyword === 'TRUNCATE' && (cursor.accept('TABLE') || !cursor.sees('('))) this.table('Update');
    else if (['LOCK', 'ALTER', 'DROP', 'REFRESH'].includes(keyword) && cursor.accept('TABLE')) {
      cursor.accept('IF', 'EXISTS');
      this.table('Not given', {});
    } else if (keyword === 'REFERENCES' && previous !== 'GRANT' && previous !== ',') this.table('REF');
    else if (keyword === 'CALL') {
      const { line } = cursor;
      const variable = cursor.peek()?.kind === 'variable' ? cursor.next() : undefined;
      const procedure = variable ? undefined : cursor.qualifiedName();
      if (variable) collector.dynamic(variable.text.slice(1), '*PGM', line);
      if (procedure) collector.add('*PGM', procedure, 'PGM-CALL', line);
    } else if (
      ((keyword === 'NEXT' || keyword === 'PREVIOUS') && cursor.accept('VALUE', 'FOR')) ||
      (keyword === 'NEXTVAL' && cursor.accept('FOR'))
    ) {
      const sequence = cursor.qualifiedName();
      if (sequence) collector.add('*DTAARA', sequence, 'Update', cursor.line);
    } else if (keyword === 'TEMPORARY' && cursor.accept('TABLE')) this.created();
    else if (keyword === 'TABLE' && (previous === 'CREATE' || previous === 'REPLACE')) this.created();
    else return false;
    return true;
  }

  private created(): void {
    const { cursor } = this;
    const table = cursor.qualifiedName();
    if (table) this.collector.defines('*FILE', foldName(table.name));
    if (cursor.accept('FOR', 'SYSTEM', 'NAME')) cursor.next();
    if (cursor.accept('LIKE')) this.table('REF');
    else if (cursor.accept('(', 'LIKE')) {
      this.open({});
      this.table('REF');
    }
  }

  private functionCall({ text, line }: Token): void {
    if (this.cursor.sees('(') && !builtInFunctions.has(text))
      this.collector.add('*SRVPGM', text, 'PGM-CALL', line, { optional: true });
  }

  private open(level: Level): void {
    refuseNesting(this.outer.length + 1, this.cursor.line);
    this.outer.push(this.level);
    this.level = level;
  }

  /** Notes `NAME [(columns)] AS (`, which is no table. */
  private tableExpression(): boolean {
    const ahead = new Cursor(this.cursor.tokens, this.cursor.position);
    const name = ahead.identifier();
    if (ahead.accept('(')) while (ahead.identifier() !== undefined || ahead.accept(','));
    ahead.accept(')');
    if (name === undefined || !ahead.sees('AS', '(')) return false;
    this.expressions.add(name);
    this.cursor.position = ahead.position;
    return true;
  }

  private source(): void {
    const { cursor } = this;
    this.level.inFrom = true;
    while (cursor.accept('(')) this.open({ inFrom: true });
    const start = cursor.position;
    const isFunction = cursor.qualifiedName() !== undefined && cursor.sees('(');
    cursor.position = start;
    if (!isFunction && cursor.keyword(1) !== 'TABLE') this.table(this.reading);
  }

  private table(usage: Usage, traits = this.traits): boolean {
    const { line } = this.cursor;
    const table = notATable.has(this.cursor.keyword()) ? undefined : this.cursor.qualifiedName();
    if (!table || (table.library === undefined && this.expressions.has(table.name))) return false;
    this.collector.add('*FILE', { ...table, name: foldName(table.name) }, usage, line, traits);
    return true;
  }
}
