import { ChangeError, toChangeError } from '../../base/error';
import { some } from '../../base/wording';
import { unquoted } from '../../scan/zos/jcl-statements';
import type { DataSet, DataSets } from '../data-sets';
import { dataSetName } from '../scl/element-grammar';
import { forAll } from '../scl/parse';
import { notHonoured, placeOf, type Line } from '../scl/syntax';
import { readCond, readIf, type Ended, type Test } from './conditions';
import { JobReader, type Statement } from './statements';

/** Some SCL, with the files that it may name. A file of bare SCL is one step without a name. */
export interface Step {
  step: string;
  scl: Line[];
  dataSets: DataSets;
  /** Its place among all the job's steps. */
  position: number;
  /** Whether COND or IF passes over it, given the steps that have run. */
  isBypassed: (ended: readonly (Ended[number] & { position: number })[]) => boolean;
}

export interface JobOptions {
  /** Only these are run, and the job's others are not looked at. */
  steps?: readonly string[];
  symbols?: Readonly<Record<string, string>>;
}

interface StepStatements {
  exec: Statement;
  /** Each DD name, with its concatenation. */
  dds: Map<string, Statement[]>;
  under: Branch[];
}

/** The THEN or the ELSE of an IF. */
interface Branch {
  statement: Statement;
  /** How many steps come before the IF, which is decided once. */
  position: number;
  holds: boolean;
}

/** Endevor's two batch programs, and the DD name from which each reads its SCL. */
const inputs: Record<string, string | undefined> = { C1BM3000: 'BSTIPT01', ENBP1000: 'ENPSCLIN' };
const ONLY_ENDEVOR = 'Only steps that run C1BM3000 or ENBP1000 can run here. Choose those with --step NAME.';

function at<Result>(statement: Statement, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw toChangeError(error).at(placeOf(statement));
  }
}

function dataSetOf(dataSets: DataSets, { name, parameters, data }: Statement): DataSet {
  const dataSet = unquoted(parameters.get('DSN') ?? parameters.get('DSNAME') ?? '').toUpperCase();
  const [status, normal, abnormal] = (parameters.get('DISP') ?? '').toUpperCase().replace(/[()]/g, '').split(',');
  const file = parameters.get('PATH');
  if (data) return { lines: data };
  if (parameters.get('')?.toUpperCase() === 'DUMMY' || dataSet === 'NULLFILE') return { lines: [] };
  if (status === 'MOD' || normal === 'DELETE' || (status === 'NEW' && !normal && !abnormal))
    throw notHonoured(
      `DISP=${parameters.get('DISP')}`,
      `Nothing is appended to or deleted. Give --dd ${name}=PATH instead.`,
    );
  if (file !== undefined) return { path: unquoted(file) };
  const [, library = '', member] = /^([^(]*)(?:\(([A-Z#@$][\w#@$]*)\))?$/.exec(dataSet) ?? [];
  if (dataSetName.test(library)) return { path: dataSets.pathOf(library), member };
  throw notHonoured(
    dataSet ? `DSN=${dataSet}` : `A DD statement without DSN, PATH or data`,
    `${/(^|[^&])&[^&]/.test(dataSet) ? 'Give each symbol a value with --symbol NAME=VALUE. Or give' : 'Give'} --dd ${name}=PATH instead.`,
  );
}

function stepOf({ exec, dds, under }: StepStatements, earlier: string[], job: Test | undefined, outer: DataSets): Step {
  const { name, parameters } = exec;
  const branches = under.map(({ statement, position, holds }) => {
    const condition = statement.text.replace(/^\S+ +IF/i, '');
    return { position, holds, test: at(statement, () => readIf(condition, earlier.slice(0, position))) };
  });
  const dataSets = outer.with(
    new Map(
      [...dds].map(([dd, parts]) => [
        dd,
        () => parts.map((part) => at(part, () => dataSetOf(outer, { ...part, name: dd }))),
      ]),
    ),
  );
  const { input, cond, executed } = at(exec, () => {
    const program = parameters.get('PGM')?.toUpperCase();
    if (program === undefined)
      throw notHonoured(`Procedure ${parameters.get('PROC') ?? parameters.get('')}`, ONLY_ENDEVOR);
    const parm = unquoted((parameters.get('PARM') ?? '').replace(/^\((.*)\)$/, '$1')).toUpperCase();
    const [called = '', named, executed, ...rest] = (program === 'NDVRC1' ? parm : `${program},${parm}`).split(',');
    const input = inputs[called.trim()];
    if (input === undefined) throw notHonoured(`Program ${called || program}`, ONLY_ENDEVOR);
    if (rest.some(Boolean) || (called !== 'C1BM3000' && (named || executed)))
      throw notHonoured(
        `PARM=${parameters.get('PARM')}`,
        "It may be 'ENBP1000', 'C1BM3000,DDNAME' or 'C1BM3000,,PACKAGE'.",
      );
    const condition = parameters.get('COND') ?? '';
    if (/\bONLY\b/i.test(condition))
      throw notHonoured('COND=ONLY', 'No step ends abnormally here, so it would never run.');
    return { input: named || input, cond: readCond(condition, earlier), executed };
  });
  for (const [report] of ['C1MSGS1', 'C1MSGS2'].map((dd) => dds.get(dd) ?? []))
    if (report && ['DSN', 'DSNAME', 'PATH'].some((keyword) => report.parameters.has(keyword)))
      throw notHonoured(`${report.name} as a data set`, 'The report goes to standard output. Use SYSOUT=*.').at(
        placeOf(report),
      );
  const { file, line } = exec;
  const read = (): Line[] => dataSets.sclAt({ file: { kind: 'DD', name: input } });
  // A fault of a DD statement has its own place already.
  const scl = executed
    ? [{ file, line, text: ` EXECUTE PACKAGE '${executed}' .` }]
    : dds.has(input)
      ? read()
      : at(exec, read);
  const isBypassed: Step['isBypassed'] = (ended) =>
    cond(ended) ||
    job?.(ended) === true ||
    branches.some(({ position, holds, test }) => test(ended.filter((each) => each.position < position)) !== holds);
  return { step: name, position: earlier.length, scl, dataSets, isBypassed };
}

/** The rest of a JOB statement is for the host's scheduler, and means nothing here. */
function condOfJob({ parameters }: Statement, user: string): Test {
  const [asked = user, hint] = [
    parameters.get('USER'),
    'Take it out. To check a job without running it, use --dry-run.',
  ];
  if (asked.toUpperCase() !== user) throw notHonoured(`USER=${asked}`, `The job runs as ${user}. Take it out.`);
  if (parameters.has('TYPRUN')) throw notHonoured(`TYPRUN=${parameters.get('TYPRUN')}`, hint);
  if (parameters.has('RESTART')) throw notHonoured('RESTART', 'Take it out, and choose the steps with --step NAME.');
  return readCond(parameters.get('COND') ?? '', []);
}

/** The steps of a job that run Endevor. Anything else that the job would do is refused. */
export function readJob(
  lines: readonly Line[],
  dataSets: DataSets,
  user: string,
  { steps: chosen, symbols = {} }: JobOptions,
): Step[] {
  const found: StepStatements[] = [];
  const branches: Branch[] = [];
  let [job, last]: [Test | undefined, Statement[]] = [undefined, []];
  let inProcedure = false;
  for (const statement of new JobReader(dataSets, symbols, user).read(lines).statements)
    at(statement, () => {
      const { name, operation } = statement;
      if (inProcedure || operation === 'PROC') inProcedure = operation !== 'PEND';
      else if (operation === 'JOB' && !job && found.length === 0) job = condOfJob(statement, user);
      else if (operation === 'IF' && !/\bTHEN\b/i.test(statement.text))
        throw notHonoured('An IF of several lines', 'Put its condition and THEN on one line.');
      else if (operation === 'EXEC') found.push({ exec: statement, dds: new Map(), under: [...branches] });
      else if (operation === 'DD' && name === '') last.push(statement);
      else if (operation === 'DD') {
        // As on the host, the first of two with one name counts.
        last = [statement];
        if (!found.at(-1)?.dds.has(name)) found.at(-1)?.dds.set(name, last);
      } else if (operation === 'IF') branches.push({ statement, position: found.length, holds: true });
      else if (operation === 'ELSE' || operation === 'ENDIF') {
        const open = branches.pop();
        if (!open) throw new ChangeError('syntax', `${operation} has no IF.`, 'Take it out, or put the IF back.');
        if (operation === 'ELSE') branches.push({ ...open, holds: false });
      } else if (operation !== 'OUTPUT')
        throw notHonoured(
          operation === 'JOB' ? 'A second JOB' : `The JCL statement ${operation}`,
          'Take it out of the file.',
        );
    });
  const names = found.map(({ exec }) => exec.name);
  const unknown = chosen?.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new ChangeError('notFound', `The job has no step ${unknown}.`, `It has ${some(names, 20) || 'none'}.`);
  const [unclosed] = branches;
  if (unclosed) throw new ChangeError('syntax', 'The IF has no ENDIF.', 'Add one.').at(placeOf(unclosed.statement));
  const steps: Step[] = [];
  forAll(found, (each) => {
    if (chosen?.includes(each.exec.name) ?? true)
      steps.push(stepOf(each, names.slice(0, found.indexOf(each)), job, dataSets));
  });
  return steps;
}
