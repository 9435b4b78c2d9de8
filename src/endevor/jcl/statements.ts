import { ChangeError, toChangeError } from '../../base/error';
import { jclStatements, unquoted, type JclStatement } from '../../scan/zos/jcl-statements';
import { findMember, type DataSets } from '../data-sets';
import { notHonoured, placeOf, type Line } from '../scl/syntax';
import { withoutSequenceField, withoutSequenceFields } from '../scl/tokens';

/** A JCL statement with its symbols filled in. `text` is its first line. */
export interface Statement extends Line {
  name: string;
  operation: string;
  /** By keyword. The first positional parameter has the empty one. */
  parameters: Map<string, string>;
  data?: Line[];
}

const MAXIMUM_NESTING = 15;
const MOST_STATEMENTS = 100_000;

export function isJcl(lines: readonly Line[]): boolean {
  return lines.find(({ text }) => text.trim() !== '')?.text.startsWith('//') ?? false;
}

/** Reads a job's statements, and carries out those that only shape the job: SET, EXPORT, JCLLIB and INCLUDE. */
export class JobReader {
  readonly statements: Statement[] = [];
  private readonly symbols: Map<string, string>;
  private libraries: string[] = [];
  private ended = false;
  private count = 0;

  /** The given symbols count for more than the job's own. */
  constructor(
    private readonly dataSets: DataSets,
    private readonly given: Readonly<Record<string, string>>,
    user: string,
  ) {
    this.symbols = new Map(Object.entries({ SYSUID: user, ...given }));
  }

  read(lines: readonly Line[], depth = 0): this {
    const parsed = jclStatements(lines.map(({ text }) => text));
    refuseStrayLines(lines, parsed);
    for (const raw of parsed) {
      const statement = this.filledIn(raw, lines, lines[raw.line - 1] as Line);
      const included = this.carryOut(statement, depth);
      if (included) this.read(included, depth + 1);
    }
    return this;
  }

  private substitute(text: string): string {
    return text.replace(
      /&&|&([\w#@$]+)\.?/g,
      (whole, name?: string) => this.symbols.get(name?.toUpperCase() ?? '') ?? whole,
    );
  }

  private filledIn({ name, operation, parameters, data }: JclStatement, lines: readonly Line[], at: Line): Statement {
    const values = new Map(parameters.toReversed().map(({ keyword, value }) => [keyword, this.substitute(value)]));
    const stream = data && lines.slice(data.line - 1, data.line - 1 + data.lines.length);
    const filled =
      stream && values.has('SYMBOLS')
        ? withoutSequenceFields(stream).map((each) => ({ ...each, text: this.substitute(each.text) }))
        : stream;
    return { ...at, text: this.substitute(at.text), name, operation, parameters: values, data: filled };
  }

  /** Returns the lines of an INCLUDE. */
  private carryOut(statement: Statement, depth: number): Line[] | undefined {
    const { operation, parameters } = statement;
    try {
      if (++this.count > MOST_STATEMENTS || depth > MAXIMUM_NESTING)
        throw new ChangeError(
          'syntax',
          `The job has more than ${MOST_STATEMENTS} statements, or INCLUDE nested more than ${MAXIMUM_NESTING} deep.`,
          'Look for a member that includes itself.',
        );
      if (operation === '') this.ended = true;
      else if (this.ended)
        throw notHonoured('What follows the null statement //', 'The job ends there. Take out the rest.');
      else if (operation === 'INCLUDE') return this.include(parameters.get('MEMBER') ?? '');
      else if (operation === 'JCLLIB') this.libraries = parameters.get('ORDER')?.match(/[^(),']+/g) ?? [];
      else if (operation === 'SET') {
        for (const [name, value] of parameters) this.symbols.set(name, this.given[name] ?? unquoted(value));
      } else if (operation !== 'EXPORT') this.statements.push(statement);
      return undefined;
    } catch (error) {
      throw toChangeError(error).at(placeOf(statement));
    }
  }

  /** The DD name PROCLIB stands for the system's own libraries. */
  private include(member: string): Line[] {
    const folders = [
      ...this.libraries.map((name) => () => this.dataSets.pathOf(name.toUpperCase())),
      () =>
        this.dataSets.resolve({ kind: 'DD', name: 'PROCLIB' }).flatMap((each) => ('path' in each ? each.path : []))[0],
    ];
    for (const folder of folders) {
      try {
        const file = findMember(folder() ?? '', member);
        if (file !== undefined) return this.dataSets.linesOf(file);
      } catch (error) {
        if (toChangeError(error).kind !== 'notFound') throw error;
      }
    }
    throw new ChangeError(
      'notFound',
      `INCLUDE member ${member} is in none of the folders that JCLLIB and DD name PROCLIB stand for.`,
      'Put it in a folder, empty if it only has STEPLIB and CONLIB, and name that: chgctl addsclmap dd PROCLIB --path FOLDER',
    );
  }
}

/** The host would take such a line for SYSIN, and so an action there would never run. */
function refuseStrayLines(lines: readonly Line[], statements: readonly JclStatement[]): void {
  const inStream = new Set<number>();
  for (const { data, parameters } of statements) {
    const delimited = parameters.some(({ keyword }) => keyword === 'DLM') ? 1 : 0;
    for (let index = 0; data && index < data.lines.length + delimited; index++) inStream.add(data.line - 1 + index);
  }
  for (const [index, line] of lines.entries()) {
    if (inStream.has(index)) continue;
    const routed = /^\/\*(XEQ|XMIT|ROUTE +XEQ)/i.exec(line.text)?.[0];
    if (routed) throw notHonoured(routed, 'The job runs on this site. Take the line out.').at(placeOf(line));
    if (!/^(\/[/*]|\s*$)/.test(withoutSequenceField(line.text)))
      throw new ChangeError(
        'syntax',
        'The line is neither JCL nor in-stream data.',
        'Put it after a DD *, or take it out.',
        [line.text.trimEnd().slice(0, 110)],
      ).at(placeOf(line));
  }
}
