import { ChangeError, toChangeError } from '../../base/error';
import { notFound } from '../../base/wording';
import { unquoted } from '../../scan/zos/jcl-statements';
import type { DataSet, DataSets } from '../data-sets';
import { dataSetName } from '../scl/element-grammar';
import { forAll } from '../scl/parse';
import { notHonoured, placeOf, type Line } from '../scl/syntax';
import { readConditions, type Condition } from './conditions';
import { JobReader, type Statement } from './statements';

/** Some SCL, with the files that it may name. A file of bare SCL is one step without a name. */
export interface Step {
  step: string;
  scl: Line[];
  dataSets: DataSets;
  conditions: Condition[];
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
  /** The IF that it stands under. */
  under: Statement | undefined;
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

function stepOf({ exec, dds, under }: StepStatements, job: Condition[], outer: DataSets): Step {
  const { name, parameters } = exec;
  if (under) throw notHonoured('IF', 'Use COND on the EXEC statement.').at(placeOf(under));
  const dataSets = outer.with(
    new Map(
      [...dds].map(([dd, parts]) => [
        dd,
        () => parts.map((part) => at(part, () => dataSetOf(outer, { ...part, name: dd }))),
      ]),
    ),
  );
  const { input, conditions, executed } = at(exec, () => {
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
    return { input: named || input, conditions: [...job, ...readConditions(condition)], executed };
  });
  for (const [report] of ['C1MSGS1', 'C1MSGS2'].map((dd) => dds.get(dd) ?? []))
    if (report && ['DSN', 'DSNAME', 'PATH'].some((keyword) => report.parameters.has(keyword)))
      throw notHonoured(`${report.name} as a data set`, 'The report goes to standard output. Use SYSOUT=*.').at(
        placeOf(report),
      );
  const { file, line } = exec;
  const scl = executed
    ? [{ file, line, text: ` EXECUTE PACKAGE '${executed}' .` }]
    : dds.has(input)
      ? dataSets.sclAt({ file: { kind: 'DD', name: input } })
      : at(exec, () => dataSets.sclAt({ file: { kind: 'DD', name: input } }));
  return { step: name, scl, dataSets, conditions };
}

/** The rest of a JOB statement is for the host's scheduler, and means nothing here. */
function conditionsOfJob({ parameters }: Statement, user: string): Condition[] {
  const [asked = user, hint] = [
    parameters.get('USER'),
    'Take it out. To check a job without running it, use --dry-run.',
  ];
  if (asked.toUpperCase() !== user) throw notHonoured(`USER=${asked}`, `The job runs as ${user}. Take it out.`);
  if (parameters.has('TYPRUN')) throw notHonoured(`TYPRUN=${parameters.get('TYPRUN')}`, hint);
  if (parameters.has('RESTART')) throw notHonoured('RESTART', 'Take it out, and choose the steps with --step NAME.');
  return readConditions(parameters.get('COND') ?? '');
}

/** The steps of a job that run Endevor. Anything else that the job would do is refused. */
export function readJob(
  lines: readonly Line[],
  dataSets: DataSets,
  user: string,
  { steps: chosen, symbols = {} }: JobOptions,
): Step[] {
  const found: StepStatements[] = [];
  const ifs: Statement[] = [];
  let [job, last]: [Condition[] | undefined, Statement[]] = [undefined, []];
  let inProcedure = false;
  for (const statement of new JobReader(dataSets, symbols, user).read(lines).statements)
    at(statement, () => {
      const { name, operation } = statement;
      if (inProcedure || operation === 'PROC') inProcedure = operation !== 'PEND';
      else if (operation === 'JOB' && !job && found.length === 0) job = conditionsOfJob(statement, user);
      else if (operation === 'EXEC') found.push({ exec: statement, dds: new Map(), under: ifs[0] });
      else if (operation === 'DD' && name === '') last.push(statement);
      else if (operation === 'DD') {
        // As on the host, the first of two with one name counts.
        last = [statement];
        if (!found.at(-1)?.dds.has(name)) found.at(-1)?.dds.set(name, last);
      } else if (operation === 'IF') ifs.push(statement);
      else if (operation === 'ENDIF') ifs.pop();
      else if (!['ELSE', 'OUTPUT'].includes(operation))
        throw notHonoured(
          operation === 'JOB' ? 'A second JOB' : `The JCL statement ${operation}`,
          'Take it out of the file.',
        );
    });
  const names = found.map(({ exec }) => exec.name);
  const unknown = chosen?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const { message, kind } = notFound('Step', unknown, names, '');
    throw new ChangeError(kind, message, `The job has ${names.join(', ') || 'none'}.`);
  }
  const steps: Step[] = [];
  forAll(found, (each) => {
    if (chosen && !chosen.includes(each.exec.name)) return;
    const step = stepOf(each, job ?? [], dataSets);
    const earlier = names.slice(0, found.indexOf(each));
    const stray = step.conditions.find(
      (condition) => condition.step !== undefined && !earlier.includes(condition.step),
    );
    if (stray)
      throw new ChangeError('syntax', `COND names ${stray.step}, which is no earlier step.`, 'Correct it.').at(
        placeOf(each.exec),
      );
    steps.push(step);
  });
  return steps;
}
