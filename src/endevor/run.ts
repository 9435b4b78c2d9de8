import { ChangeError, toChangeError } from '../base/error';
import type { Site } from '../site/site';
import { runOnForms } from './actions/forms';
import { retrieve } from './actions/retrieve';
import { signIn } from './actions/signout';
import { addElements, copyElements } from './actions/store';
import { deleteWorkingCopies, generate } from './actions/working';
import { checkActions, levelOfForm } from './check';
import { readJob, type JobOptions, type Step } from './jcl/job';
import { isJcl } from './jcl/statements';
import { performPackageAction } from './packages/perform';
import { keyOfPlace, placesAt } from './places';
import { forAll, parseScl } from './scl/parse';
import type { ElementAction, ElementVerb, SclAction } from './scl/syntax';
import { Session, type ActionResult, type SessionOptions } from './session';

export interface SclOptions extends SessionOptions, JobOptions {}

export interface SclReport {
  file: string;
  dryRun: boolean;
  /** The highest of any action. */
  returnCode: number;
  actions: ActionResult[];
}

type Performer = (session: Session, actions: readonly ElementAction[]) => Promise<void>;

/** For the actions that take no form. A MOVE always takes one. */
const performers: Record<ElementVerb, Performer> = {
  ADD: addElements,
  UPDATE: addElements,
  RETRIEVE: retrieve,
  MOVE: runOnForms,
  GENERATE: generate,
  DELETE: deleteWorkingCopies,
  SIGNIN: signIn,
  TRANSFER: copyElements,
};

const highest = (results: readonly ActionResult[]): number =>
  results.reduce((most, { returnCode }) => Math.max(most, returnCode ?? 0), 0);

/**
 * Actions that follow each other with the same `together` are carried out as one, so that their order does not matter.
 */
function wayOf(site: Site, action: ElementAction): { perform: Performer; together?: string } {
  const { verb, from } = action;
  if (verb === 'ADD' || verb === 'UPDATE') return { perform: addElements, together: verb };
  const places = placesAt(site, from);
  const together = [verb, ...places.map(keyOfPlace)].join();
  if (places.some((place) => levelOfForm(site, action, place))) return { perform: runOnForms, together };
  return { perform: performers[verb], together: verb === 'GENERATE' || verb === 'RETRIEVE' ? together : undefined };
}

async function performAll(session: Session, actions: readonly SclAction[]): Promise<void> {
  const { site } = session;
  const ways = actions.map((action) => (action.subject === 'ELEMENT' ? wayOf(site, action) : undefined));
  let batch: ElementAction[] = [];
  for (const [index, action] of actions.entries()) {
    site.reporter.progress('Running SCL', index + 1, actions.length);
    const [way, next] = [ways[index], ways[index + 1]];
    if (action.subject === 'ELEMENT') batch.push(action);
    if (way?.together !== undefined && way.together === next?.together && way.perform === next.perform) continue;
    try {
      await (action.subject === 'PACKAGE' ? performPackageAction(session, action) : way?.perform(session, batch));
    } catch (error) {
      session.fail([session.open(action)], error);
    }
    batch = [];
  }
}

/** Reads, parses and checks everything. */
function stepsIn({ site, dataSets }: Session, file: string, options: SclOptions): (Step & { actions: SclAction[] })[] {
  const lines = dataSets.linesOf(file);
  const job = isJcl(lines);
  if (!job && (options.steps?.length || Object.keys(options.symbols ?? {}).length > 0))
    throw new ChangeError('badValue', `STEP and SYMBOL are for a job, and ${file} is no JCL.`, 'Leave them out.');
  const steps: (Step & { actions: SclAction[] })[] = [];
  const bare: Step = { step: '', position: 0, scl: lines, dataSets, isBypassed: () => false };
  forAll(job ? readJob(lines, dataSets, site.user, options) : [bare], (step) => {
    steps.push({ ...step, actions: parseScl(step.scl) });
  });
  if (steps.every(({ actions }) => actions.length === 0))
    throw new ChangeError(
      'syntax',
      `${file} holds no action.`,
      'Give a file of SCL, or a job that has some under BSTIPT01 or ENPSCLIN.',
    );
  forAll(steps, (step) => checkActions(site, step.dataSets, step.actions));
  return steps;
}

function beforeAnything<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const { kind, message, hint, details } = toChangeError(error);
    throw new ChangeError(kind, `${message} Nothing was run.`, hint, details);
  }
}

/** Runs a file of Endevor SCL, or a job that holds some. A failed action is a row of the report, and throws nothing. */
export async function runScl(outer: Site, file: string, options: SclOptions = {}): Promise<SclReport> {
  // Within a command that holds the site, this fails at once, where a second connection would wait.
  if (outer.locked) outer.lock();
  const session = new Session(outer, options);
  const { site, results, dryRun } = session;
  try {
    const steps = beforeAnything(() => stepsIn(session, file, options));
    const work = async (): Promise<void> => {
      const ended: { step: string; position: number; returnCode: number }[] = [];
      for (const { step, position, dataSets, isBypassed, actions } of steps) {
        const [bypassed, first] = [isBypassed(ended), results.length];
        session.begin(step, dataSets, bypassed ? 'COND or IF passes over the step' : undefined);
        await performAll(session, actions);
        if (!bypassed) ended.push({ step, position, returnCode: highest(results.slice(first)) });
      }
    };
    await (dryRun ? session.rehearse(work) : work());
    // With nothing done, a scheduler can simply try again.
    if (session.fault?.kind === 'busy' && results.every(({ outcome }) => outcome !== 'done')) throw session.fault;
    return { file, dryRun, returnCode: highest(results), actions: results };
  } finally {
    site.close();
  }
}
