import { ChangeError, isFailure, toChangeError } from '../../base/error';
import { count, some } from '../../base/wording';
import type { FormSettings } from '../../change/forms/complete';
import { addForm, type FormRequest } from '../../change/forms/create';
import { addFormLines, deleteForm } from '../../change/forms/edit';
import type { Form } from '../../change/forms/form';
import { runForm } from '../../change/forms/run';
import { groupsFor } from '../../change/rules/approver-groups';
import { ObjectIndex } from '../../library/members';
import { recordCcid } from '../ccids';
import { Inventory, selectorOf } from '../inventory';
import { placeOf, type ElementAction } from '../scl/syntax';
import type { Session } from '../session';
import { prepare, reasonOf, resultsOf } from './choose';
import { endDeletions, unlockDeletions } from './deletion';
import { byForm, chooseForForm, requestFor, type Request } from './requests';
import { handTo, release, signOut, takeOver } from './signout';
import { describeBuilt, NOTHING_TO_BUILD } from './working';

function joined(requests: readonly Request[], option: 'ccid' | 'comment'): string {
  return some([...new Set(requests.flatMap(({ action }) => action.options[option] || []))], 10);
}

/** Forms that stand or fall together. Until they are kept, they and the locks taken for them can be given up. */
export class FormMaker {
  private readonly undoing: (() => Promise<unknown>)[] = [];

  constructor(private readonly session: Session) {}

  /** Undefined where a dry run cannot make it, since it has only planned the locks. */
  async make(requests: readonly [Request, ...Request[]], settings: FormSettings = {}): Promise<Form | undefined> {
    const { session } = this;
    const [{ level: target, emergency, action }] = requests;
    const { app, level } = target;
    const of = (...kinds: Request['kind'][]): Request[] => requests.filter(({ kind }) => kinds.includes(kind));
    const objectsOf = (some: Request[]): FormRequest['objects'] => some.map(({ member }) => selectorOf(member));
    let possible = true;
    for (const each of of('move', 'delete'))
      if (each.kind === 'delete' || each.place.level === 0)
        possible = (await takeOver(session, each.action, each.lock)) && possible;
    for (const each of requests.filter(({ signedIn }) => signedIn))
      possible = (await this.signOutAgain(each)) && possible;
    const [deletion, ...deletions] = of('delete');
    if (deletion && possible) await this.prepareDeletions([deletion, ...deletions]);
    if (session.dryRun && (deletion || !possible)) return undefined;

    const promoted = of('move', 'delete');
    const carried = new ObjectIndex(promoted.map(({ member }) => member));
    const recompiled = of('recompile').filter(({ member }) => !carried.has(member));
    const working = of('move').find(
      ({ place, lock }) => place.level === 0 && !emergency && (lock?.user ?? session.site.user) === session.site.user,
    );
    const comments = joined(requests, 'comment');
    const form = await this.add({
      app,
      level,
      emergency,
      text: `${action.verb} at ${placeOf(action)}`,
      reason: comments || undefined,
      ticket: joined(requests, 'ccid'),
      ...settings,
      devLibrary: working?.member.library,
      ...(promoted.length > 0 ? { objects: objectsOf(promoted) } : { objects: objectsOf(recompiled), method: 'COPR' }),
    });
    if (promoted.length === 0 || recompiled.length === 0) return form;
    return session.as('ADDFORML', form, () =>
      addFormLines(session.site, form.form, { objects: objectsOf(recompiled), method: 'COPR' }),
    );
  }

  /** Whatever the work throws, nothing that it made is left. */
  async wholly<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      for (const undo of this.undoing.toReversed())
        await undo().catch((second: unknown) => {
          // A form that has run stays, as a record.
          if (!isFailure(second, 'wrongStatus'))
            this.session.warn(`Not all could be tidied up. ${toChangeError(second).message}`);
        });
      throw error;
    }
  }

  private async add(request: FormRequest & { app: string; level: number; emergency: boolean }): Promise<Form> {
    const { session } = this;
    const { app, level: lev, emergency } = request;
    const form = await session.as('ADDFORM', { app, lev, emergency }, () => addForm(session.site, request));
    this.undoing.push(() => deleteForm(session.site, form.form));
    return form;
  }

  /** False where a dry run has only planned it. */
  private async signOutAgain({ place, member, action }: Request): Promise<boolean> {
    const { session } = this;
    const [lock] = await signOut(session, place, [selectorOf(member)], reasonOf(action));
    if (lock && !session.dryRun) this.undoing.push(() => release(session, action, lock));
    return !session.dryRun;
  }

  /** Locks the objects for deletion, and takes that through the levels below, which hold no copy of them. */
  private async prepareDeletions(requests: readonly [Request, ...Request[]]): Promise<void> {
    const { session } = this;
    const [{ place, level, emergency, action }] = requests;
    const { application } = place;
    const objects = requests.map(({ member }) => selectorOf(member));
    const locks = await signOut(session, { application, emergency }, objects, reasonOf(action), true);
    if (session.dryRun) return;
    const earlier = requests.map(({ member, lock }) => ({ ...member, earlier: lock }));
    this.undoing.push(() =>
      unlockDeletions(session.site, { app: level.app, emergency }, earlier, 'Its form came to nothing.'),
    );
    for (const below of emergency ? [] : application.levels.filter((each) => each.level < level.level)) {
      const behind = locks.filter((lock) => lock.level < below.level).map(selectorOf);
      if (behind.length === 0) continue;
      const text = `On the way to a deletion from ${level.library}`;
      const form = await this.add({
        app: level.app,
        level: below.level,
        emergency,
        objects: behind,
        text,
        checkXref: false,
      });
      await session.as('RUNFORM', form, () => runForm(session.site, form.form));
    }
  }
}

/** Runs a form, and passes on what it has to say. `ccids` are by path. */
export async function installForm(
  session: Session,
  form: number,
  ccids: Record<string, string | undefined>,
): Promise<Form> {
  const { site, dryRun } = session;
  const ran = await session.as('RUNFORM', { form }, () => runForm(site, form, { dryRun }));
  for (const warning of [
    ...ran.warnings,
    ...ran.lines.flatMap(({ object, messages }) => messages.map((each) => `${object}: ${each}`)),
  ])
    session.warn(warning);
  for (const line of ran.lines) session.unsettle('ELEMENT', line.object);
  if (dryRun) return ran;
  try {
    for (const line of ran.lines) if (line.hash !== null) recordCcid(site, ran.app, line, ccids[line.path]);
    await endDeletions(site, ran);
  } catch (error) {
    session.warn(`Form ${form} is installed, but what follows that did not finish. ${toChangeError(error).message}`);
  }
  return ran;
}

export function ccidsOf(requests: readonly Request[]): Record<string, string | undefined> {
  return Object.fromEntries(requests.map(({ member, action }) => [member.path, action.options.ccid]));
}

/** SYNCHRONIZE matters only where production has moved on, and there it would lose that change. */
export function withSynchronize(error: unknown, actions: readonly ElementAction[]): unknown {
  if (!isFailure(error, 'notMerged') || !actions.some(({ options }) => options.synchronize)) return error;
  return new ChangeError(
    error.kind,
    `${error.message} SYNCHRONIZE is not honoured, since it would lose that change.`,
    error.hint,
    error.details,
  );
}

function requireNoApproval({ level, emergency, action }: Request): void {
  if (groupsFor(level, emergency).length === 0) return;
  throw new ChangeError(
    'wrongStatus',
    `A change to ${level.library} needs approval, so this ${action.verb} must be in a package.`,
    'Import it with DEFINE PACKAGE, then CAST, APPROVE and EXECUTE that.',
  );
}

/** Outside a package, the actions for one level make one form, which runs at once or is deleted again. */
export async function runOnForms(session: Session, actions: readonly ElementAction[]): Promise<void> {
  const { site, dryRun } = session;
  const inventory = new Inventory(site);
  const requests = await prepare(
    session,
    actions,
    (action) => chooseForForm(session, inventory, action),
    (task) => {
      const request = requestFor(session, inventory, task);
      if (!request) return void task.result.messages.push(NOTHING_TO_BUILD);
      requireNoApproval(request);
      task.result.library = request.level.library;
      return { ...request, result: task.result };
    },
  );
  for (const group of byForm(requests)) {
    const maker = new FormMaker(session);
    await session.attempt(resultsOf(group), async () => {
      const ran = await maker
        .wholly(async () => {
          const form = await maker.make(group);
          return form && installForm(session, form.form, ccidsOf(group));
        })
        .catch((error: unknown) => Promise.reject(withSynchronize(error, actions) as Error));
      const lines = new ObjectIndex(ran?.lines ?? []);
      for (const { result, member, kind, level } of group) {
        const deed = { move: `Moved from ${member.library} to`, recompile: 'Generated in', delete: 'Deleted from' }[
          kind
        ];
        const built = lines.find(member)?.built ?? null;
        result.messages.unshift(`${deed} ${level.library}${built ? `: ${describeBuilt(built)}` : ''}.`);
        if (ran && !dryRun) result.forms = [ran.form];
        session.unsettle('ELEMENT', member.object);
      }
      const added = lines.items.filter(({ addedBy }) => addedBy === null).map(({ object }) => object);
      if (added.length > 0)
        group.at(-1)?.result.messages.push(`With ${count(added.length, 'dependent')} rebuilt: ${some(added)}.`);
    });
    for (const { action, member, place, result } of group) {
      const { signout } = action.options;
      const lock =
        typeof signout === 'object' && result.outcome !== 'failed' && new Inventory(site).locksAt(place).find(member);
      if (lock && typeof signout === 'object')
        await session.attempt([result], () => handTo(session, action, lock, signout.to));
    }
  }
}
