import { ChangeError } from '../base/error';
import type { Site } from '../site/site';
import { factKey } from './plan';
import { describePlace, type Definitions } from './read';
import { reconcileSections, type Action, type ApplyScope, type Path, type Step } from './section';

const MOST_REFUSALS = 10;

interface Refusal {
  action: Action;
  step: Step;
  error: ChangeError;
}

/** Within a transaction, keeps what the work did only if it returns true. */
export async function tentatively({ database: { connection } }: Site, work: () => Promise<boolean>): Promise<boolean> {
  connection.exec('SAVEPOINT tentative');
  let keep = false;
  try {
    return (keep = await work());
  } finally {
    // A full disk ends the whole transaction by itself.
    if (connection.inTransaction) connection.exec(`${keep ? '' : 'ROLLBACK TO tentative; '}RELEASE tentative`);
  }
}

/**
 * Takes the steps that bring a site to what a file says. Additions come first and removals last, so that no form is
 * without its approvers in between. A step that is refused is tried again once others have been taken, as when a new
 * production level must wait for the old one to become a test level. So the order of the file never matters.
 */
export class Reconciler {
  private readonly places = new Map<string, Path>();
  private readonly taken = new Set<string>();
  private refusals: Refusal[] = [];

  constructor(
    private readonly definitions: Definitions,
    private readonly scope: ApplyScope,
    private readonly warnings: string[],
  ) {}

  async run(remove: boolean): Promise<void> {
    const { sections, content } = this.definitions;
    for (let before = -1; before !== this.taken.size;) {
      before = this.taken.size;
      this.refusals = [];
      for (const action of ['add', 'change', ...(remove ? ['remove' as const] : [])] as const) {
        const attempt = (step: Step): Promise<boolean> => this.attempt(action, step);
        await reconcileSections(sections, { action, scope: this.scope, claim: this.claim, attempt }, content);
      }
    }
    const [first, ...more] = this.refusals;
    if (first) throw this.failure(first, more.slice(0, MOST_REFUSALS));
  }

  lineOf(key: string): number | null {
    const path = this.places.get(key);
    return (path && this.definitions.placeOf(path)?.line) ?? null;
  }

  private readonly claim = (section: string, name: string, path: Path): void => {
    const key = factKey(section, name);
    if ((this.places.get(key) ?? path).join() === path.join()) return void this.places.set(key, path);
    const error = new ChangeError('badDefinition', `It is on line ${this.lineOf(key)} already.`, 'Define it once.');
    throw this.failure({ action: 'add', step: { name, path, values: {} }, error });
  };

  private async attempt(action: Action, step: Step): Promise<boolean> {
    const { site, newFolders } = this.scope;
    const [warnings, folders] = [this.warnings.length, newFolders.length];
    const id = `${action} ${step.name}`;
    try {
      const kept = await tentatively(site, async () => {
        const changed = await step.work();
        if (!changed || !this.taken.has(id)) return changed;
        throw new ChangeError('badDefinition', 'Something else in the file undoes it.', 'Make the two agree.');
      });
      if (kept) return Boolean(this.taken.add(id));
    } catch (error) {
      if (!(error instanceof ChangeError)) throw error;
      this.refusals.push({ action, step, error });
    }
    [this.warnings.length, newFolders.length] = [warnings, folders];
    return false;
  }

  private failure(first: Omit<Refusal, 'step'> & { step: Omit<Step, 'work'> }, more: Refusal[] = []): ChangeError {
    const placeOf = ({ step, error }: typeof first): ReturnType<Definitions['placeOf']> =>
      this.definitions.placeOf([...step.path, ...culpritOf(step, error)]);
    const said = (refusal: typeof first): string => {
      const { action, step, error } = refusal;
      const subject = action === 'remove' ? `${step.name} is left out here, and cannot be removed` : step.name;
      const cause = error.message.startsWith(`${subject} `) ? error.message : `${subject}: ${error.message}`;
      return `${describePlace(this.definitions.name, placeOf(refusal))}: ${cause}`;
    };
    const { kind, exitCode, hint } = first.error;
    // Status 2 would say that the command line is wrong.
    return new ChangeError(exitCode === 2 ? 'badDefinition' : kind, said(first), `Nothing was changed. ${hint}`, [
      ...(placeOf(first)?.excerpt ?? []),
      ...more.map(said),
    ]);
  }
}

/** The one field that the step sets, or that the message names or quotes. Otherwise the place is the whole entry. */
function culpritOf({ values }: Pick<Step, 'values'>, { message }: ChangeError): string[] {
  const fields = Object.keys(values);
  const words = new Set(message.split(/[\s,:']+|\.(?:\s|$)/));
  const named = fields.filter(
    (field) =>
      words.has(field.toUpperCase()) ||
      [values[field]].flat().some((value) => value !== '' && words.has(value as string)),
  );
  return fields.length === 1 ? fields : named.length === 1 ? named : [];
}
