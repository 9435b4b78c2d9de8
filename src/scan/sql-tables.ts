import { foldName, type QualifiedName } from '../base/names';
import { Cursor } from '../sql/cursor';
import { tokenize, type Token } from '../sql/tokens';
import { compileTime, type Collector, type Traits } from './collector';
import type { Target, Usage } from './findings';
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
const tableCommands = new Set(['LOCK', 'ALTER', 'DROP', 'REFRESH', 'HISTORY']);
const beforeKind = new Set(['CREATE', 'REPLACE', 'UNIQUE', 'NULL', 'VECTOR', 'RECURSIVE']);
const notATable = new Set('SELECT WITH VALUES TABLE LATERAL UNNEST FINAL SET WHERE'.split(' '));
const beforeUpdateClause = new Set('FOR AFTER BEFORE OF ON OR , KEEP'.split(' '));
/** After these, a name with parentheses is being defined or described, and is no call. */
const beforeDefinition = new Set(
  'AS VIEW COLUMN TABLE FUNCTION PROCEDURE ROUTINE PARAMETER TYPE INDEX NAME INTO'.split(' '),
);
const builtInFunctions = new Set(
  (
    'AND OR NOT IN AS ON BY IF WHEN THEN ELSE FROM JOIN WHERE SELECT VALUES EXISTS USING OVER KEY UNIQUE CHECK TABLE SET ALL ANY ' +
    'COUNT SUM AVG MIN MAX CAST COALESCE IFNULL NULLIF TRIM LTRIM RTRIM UPPER LOWER SUBSTR SUBSTRING CONCAT LENGTH DIGITS CHAR ' +
    'CHARACTER VARCHAR GRAPHIC VARGRAPHIC CLOB BLOB DEC DECIMAL NUMERIC INT INTEGER DATE TIME TIMESTAMP YEAR MONTH DAY DAYS ABS MOD ROUND ' +
    'INSERT WHILE UNTIL ELSEIF RETURN RETURNS IDENTITY BINARY VARBINARY DBCLOB LEFT RIGHT REPLACE HEX RRN NOW LATERAL'
  ).split(' '),
);

/** A letter that stands in a statement for a part that is known only when the program runs. */
export const UNKNOWN_PART = '\u01c2';

export interface SqlUse {
  /** How a table that is only read is used: a view is built over it. */
  reading?: Usage;
  traits?: Traits;
  /** The variable that fills the statement's unknown parts. */
  variable?: string;
}

/** Finds the tables, procedures and sequences that SQL statements use. */
export function scanSqlUses(tokens: readonly Token[], collector: Collector, use: SqlUse = {}): void {
  new TableFinder(new Cursor(tokens), collector, use.reading ?? 'Input', use.traits ?? compileTime, use.variable).run();
}

class TableFinder {
  private readonly outer: Level[] = [];
  private level: Level = {};
  private readonly expressions = new Set<string>();
  /** What the statement creates, unless it also reads a table of that name, as a copy in QTEMP does. */
  private readonly made = new Set<string>();

  constructor(
    private readonly cursor: Cursor,
    private readonly collector: Collector,
    private readonly reading: Usage,
    private readonly traits: Traits,
    private readonly variable = '',
  ) {}

  run(): void {
    const { cursor } = this;
    while (!cursor.done) {
      const previous = cursor.keyword(-1);
      const keyword = cursor.keyword();
      const token = cursor.next();
      if (!token) continue;
      if (previous === '.') {
        this.functionCall(token);
        continue;
      }
      if (endsFrom.has(keyword) && (keyword !== 'FOR' || cursor.keyword() !== 'SYSTEM_TIME')) this.level.inFrom = false;
      if (!this.structure(keyword, previous) && !this.statement(keyword, previous) && token.kind === 'word')
        this.functionCall(token);
    }
    for (const name of this.made) this.collector.defines('*FILE', name);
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
        level.selecting = true;
        level.inWith = false;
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
        if (!level.selecting || previous === 'DISTINCT') return true;
        level.selecting = false;
        this.source();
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
    else if (tableCommands.has(keyword) && cursor.accept('TABLE')) {
      cursor.accept('IF', 'EXISTS');
      this.table('Not given', {});
    } else if (keyword === 'REFERENCES') this.table('REF');
    else if (keyword === 'GRANT' || keyword === 'REVOKE') while (!cursor.done && !cursor.sees(';')) cursor.next();
    else if (keyword === 'PREPARE' || (keyword === 'EXECUTE' && cursor.sees('IMMEDIATE'))) this.prepared();
    else if (keyword === 'CALL' && previous !== 'FINAL') {
      const { line } = cursor;
      const variable = cursor.hostVariable();
      const procedure = variable ? undefined : cursor.qualifiedName();
      if (variable) collector.dynamic(variable.text, '*PGM', line);
      if (procedure) this.add('*PGM', procedure, 'PGM-CALL', line);
    } else if (
      ((keyword === 'NEXT' || keyword === 'PREVIOUS') && cursor.accept('VALUE', 'FOR')) ||
      (keyword === 'NEXTVAL' && cursor.accept('FOR'))
    ) {
      const sequence = cursor.qualifiedName();
      if (sequence) collector.add('*DTAARA', sequence, 'Update', cursor.line);
    } else if (keyword === 'TEMPORARY' && cursor.accept('TABLE')) this.created();
    else if (beforeKind.has(previous)) return this.creation(keyword);
    else if (previous === 'REFERENCING' || keyword === 'OLD_TABLE' || keyword === 'NEW_TABLE') this.transitionTables();
    else return false;
    return true;
  }

  private creation(kind: string): boolean {
    const { cursor } = this;
    if (kind === 'TABLE' || kind === 'VIEW') this.created();
    else if (kind === 'ALIAS') {
      this.created();
      if (cursor.accept('FOR')) this.table('REF');
    } else if (kind === 'INDEX' || kind === 'MASK' || kind === 'PERMISSION') {
      this.created();
      if (cursor.accept('ON')) this.table(kind === 'INDEX' && this.reading === 'PF->LF' ? 'PF->LF' : 'REF');
    } else return false;
    return true;
  }

  private created(): void {
    const { cursor } = this;
    cursor.accept('IF', 'NOT', 'EXISTS');
    const table = cursor.qualifiedName();
    if (table) this.made.add(foldName(table.name));
    if (cursor.accept('FOR', 'SYSTEM', 'NAME')) this.made.add(foldName(cursor.next()?.text ?? ''));
    if (cursor.accept('LIKE')) this.table('REF');
    else if (cursor.accept('(', 'LIKE')) {
      this.open({});
      this.table('REF');
    }
  }

  /** Notes the names that a trigger gives to the rows before and after the change. */
  private transitionTables(): void {
    const { cursor } = this;
    cursor.position--;
    for (let word; (word = cursor.oneOf('OLD', 'NEW', 'OLD_TABLE', 'NEW_TABLE'));) {
      const isTable = word.endsWith('TABLE') || cursor.oneOf('TABLE', 'ROW') === 'TABLE';
      cursor.accept('AS');
      const name = cursor.identifier();
      if (isTable && name !== undefined) this.collector.defines('*FILE', foldName(name));
    }
    if (cursor.keyword(-1) === 'REFERENCING') cursor.next();
  }

  /** `PREPARE name FROM statement` or `EXECUTE IMMEDIATE statement`. */
  private prepared(): void {
    const { cursor } = this;
    if (!cursor.accept('IMMEDIATE')) while (!cursor.done && !cursor.accept('FROM')) cursor.next();
    const start = cursor.position;
    while (!cursor.done && !cursor.sees(';')) cursor.next();
    const parts = cursor.tokens.slice(start, cursor.position);
    const [first] = parts;
    const open = parts.find(({ kind, text }) => kind === 'variable' || (kind === 'word' && text !== 'CONCAT'));
    if (open) this.collector.dynamic(open.text.replace(':', ''), '*FILE', open.line);
    else if (first) {
      const text = parts.map((part) => (part.kind === 'string' ? part.text : '')).join('');
      scanSqlUses(tokenize(text, first.line), this.collector, { traits: {} });
    }
  }

  private functionCall({ kind, text, line }: Token): void {
    const { cursor } = this;
    if (kind !== 'word' || cursor.keyword() !== '(' || builtInFunctions.has(text)) return;
    const qualified = cursor.keyword(-2) === '.' || cursor.keyword(-2) === '/';
    if (!beforeDefinition.has(cursor.keyword(qualified ? -4 : -2)))
      this.collector.add('*SRVPGM', text, 'PGM-CALL', line, { optional: true });
  }

  private add(target: Target, { name, library }: QualifiedName, usage: Usage, line: number, traits?: Traits): void {
    if (name.includes(UNKNOWN_PART)) return this.collector.dynamic(this.variable, target, line);
    const known = library?.includes(UNKNOWN_PART) ? undefined : library;
    if (name !== '') this.collector.add(target, { name: foldName(name), library: known }, usage, line, traits);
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
    this.made.delete(foldName(table.name));
    this.add('*FILE', table, usage, line, traits);
    return true;
  }
}
