import { changed } from '../../base/collections';
import { ChangeError } from '../../base/error';
import { count } from '../../base/wording';
import { labelOf, ObjectIndex } from '../../library/members';
import { selectExactly, type Selector } from '../../library/selection';
import { Shelf } from '../../library/shelf';
import { audit, audited, describeChanges, now } from '../../site/audit';
import type { Site } from '../../site/site';
import { loadReferences } from '../../xref/load';
import { getApplication, routeTo, type Route } from '../applications';
import { exclusively } from '../install/lock';
import { locksFor } from '../locks';
import { reviewed } from './approval';
import { forgetForm, getForm, pending, promotes, saveForm, type Form, type FormLine, type FormName } from './form';
import { chooseLines, missingDependents, ordered, requireLock, type LineRequest } from './lines';
import { dependentsElsewhere } from './other-applications';
import { Promotion } from './promotion';
import { isOpen, stands, wrongStatus } from './status';

export interface FormSettings {
  text?: string;
  checkXref?: boolean;
}

export interface FormRequest extends LineRequest, FormSettings {
  app?: string;
  level?: number;
}

export interface CopyRequest extends FormSettings {
  level?: number;
  /** Leave the recompile lines behind, to be derived afresh. */
  dropRecompiles?: boolean;
}

/** Brings the cross-reference of the route's libraries up to date. */
export function refreshReferences(shelf: Shelf, { application: { xrefTable }, from, libraryList }: Route): void {
  for (const library of [from.library, ...libraryList]) loadReferences(shelf.site, { library, xrefTable }, shelf);
}

/** Sets the lines against the libraries, adds their dependents if asked, and puts them in build order. */
function complete(shelf: Shelf, route: Route, form: Form): Form {
  refreshReferences(shelf, route);
  const promotion = new Promotion(shelf, route, form.lines.map(pending));
  const problem = promotion.moves.find((move) => move.problem?.kind === 'notFound')?.problem;
  if (problem) throw problem;
  const lines = ordered([...promotion.lines, ...(form.checkXref ? missingDependents(promotion) : [])], promotion.after);
  return reviewed({ ...form, lines, warnings: dependentsElsewhere(promotion) }, route.level);
}

function create(
  shelf: Shelf,
  route: Route,
  action: string,
  parts: FormSettings & Pick<Form, 'lines' | 'copiedFrom'>,
): Form {
  const { site } = shelf;
  const { app, level, library } = route.level;
  const blank: Form = {
    form: 0,
    app,
    level,
    library,
    status: 'READY',
    text: '',
    checkXref: true,
    user: site.user,
    created: now(),
    copiedFrom: null,
    ranBy: null,
    ran: null,
    lines: [],
    approvals: [],
    warnings: [],
  };
  const form = complete(shelf, route, changed(blank, parts));
  const detail =
    `${count(form.lines.length, 'line')} to ${library}${form.copiedFrom === null ? '' : `, from form ${form.copiedFrom}`}. ${form.text}`.trim();
  return site.database.transaction(() => {
    const saved = saveForm(site, form);
    audit(site, action, detail, saved.form);
    return saved;
  });
}

export function addForm(site: Site, { app, level, text, checkXref, ...request }: FormRequest): Promise<Form> {
  return exclusively(site, () => {
    const route = routeTo(site, app, level);
    const shelf = new Shelf(site);
    const lines = chooseLines(shelf, route, request);
    if (lines.length === 0) {
      throw new ChangeError(
        'emptyForm',
        `Nothing that ${site.user} has checked out in ${route.application.app} is waiting in ${route.from.library}.`,
        `See what is checked out, and where it stands: chgctl wrkchkout ${route.application.app}`,
      );
    }
    return create(shelf, route, 'ADDFORM', { lines, text, checkXref, copiedFrom: null });
  });
}

/** Copies a form to the next level if it ran, and otherwise to the same level. */
export function copyForm(
  site: Site,
  name: FormName,
  { level, text, checkXref, dropRecompiles = true }: CopyRequest = {},
): Promise<Form> {
  return exclusively(site, () => {
    const original = getForm(site, name);
    const { app, levels } = getApplication(site, original.app);
    const number =
      level ?? (stands(original) ? levels.find((each) => each.level > original.level)?.level : original.level);
    if (number === undefined) {
      throw new ChangeError(
        'wrongStatus',
        `Form ${original.form} has run at the last level of ${app}, so there is no next one.`,
        `To copy it to another level, name that: chgctl cpyformi ${original.form} --lev ${levels[0]?.level}`,
      );
    }
    const route = routeTo(site, app, number);
    const locks = locksFor(site, route.application);
    const kept = original.lines.filter(({ method }) => method !== 'COPR' || !dropRecompiles);
    const lines = kept.map((line) =>
      promotes(line) && locks.find(line)?.user === site.user ? { ...line, addedBy: site.user } : line,
    );
    for (const line of lines.filter(promotes)) requireLock(locks, route, line);
    if (lines.length === 0)
      throw new ChangeError(
        'emptyForm',
        `Form ${original.form} has only recompile lines, and DROPCOPRS drops them.`,
        `Keep them: chgctl cpyformi ${original.form} --dropcoprs no`,
      );
    return create(new Shelf(site), route, 'CPYFORMI', {
      lines,
      text: text ?? original.text,
      checkXref,
      copiedFrom: original.form,
    });
  });
}

type Edit = (form: Form, shelf: Shelf, route: Route) => { form: Form; detail: string };

function edit(site: Site, name: FormName, action: string, change: Edit): Promise<Form> {
  return exclusively(site, () => {
    const stored = getForm(site, name);
    if (!isOpen(stored)) throw wrongStatus(stored, 'be changed');
    const { form, detail } = change(stored, new Shelf(site), routeTo(site, stored.app, stored.level));
    const voided = form.approvals.length < stored.approvals.length;
    if (voided) site.reporter.warn(`Form ${form.form} is no longer what was approved, so it needs approval again.`);
    return audited(
      site,
      action,
      `${detail}${voided ? '; approval is void' : ''}`,
      () => saveForm(site, form),
      form.form,
    );
  });
}

const labels = (lines: readonly FormLine[]): string =>
  lines.map((line) => `${labelOf(line)} ${line.method}`).join(', ');

/** An object that is on the form already gets the new line in place of its old. */
export function addFormLines(site: Site, name: FormName, request: LineRequest): Promise<Form> {
  return edit(site, name, 'ADDFORML', (form, shelf, route) => {
    const added = chooseLines(shelf, route, request);
    const paths = new Set(added.map(({ path }) => path));
    const recompiled = new ObjectIndex(added);
    const kept = form.lines.filter(
      (line) => !paths.has(line.path) && !(line.method === 'COPR' && recompiled.has(line)),
    );
    return { form: complete(shelf, route, { ...form, lines: [...kept, ...added] }), detail: labels(added) };
  });
}

/** Dependents that were there only for the removed lines go too. */
export function removeFormLines(site: Site, name: FormName, objects: readonly Selector[]): Promise<Form> {
  return edit(site, name, 'RMVFORML', (form, shelf, route) => {
    const removed = selectExactly(form.lines, objects, {
      where: `form ${form.form}`,
      listCommand: `dspform ${form.form}`,
    });
    const rest = form.lines.filter((line) => !removed.includes(line));
    const needed = new ObjectIndex(new Promotion(shelf, route, rest).dependents().map(({ member }) => member));
    const lines = rest.filter((line) => line.addedBy !== null || needed.has(line));
    if (lines.length === 0)
      throw new ChangeError(
        'emptyForm',
        `Form ${form.form} would have no lines left.`,
        `Delete it instead: chgctl dltform ${form.form}`,
      );
    return { form: reviewed({ ...form, lines: lines.map(pending) }, route.level), detail: labels(removed) };
  });
}

export function changeForm(site: Site, name: FormName, settings: FormSettings): Promise<Form> {
  return edit(site, name, 'CHGFORM', (form, shelf, route) => ({
    form: settings.checkXref ? complete(shelf, route, changed(form, settings)) : changed(form, settings),
    detail: describeChanges(settings),
  }));
}

/** Only a form that never ran can go. Its audit rows stay, and its number is not used again. */
export function deleteForm(site: Site, name: FormName): Promise<Form> {
  return exclusively(site, () => {
    const form = getForm(site, name);
    if (!isOpen(form) && form.status !== 'DENIED') throw wrongStatus(form, 'be deleted');
    if (form.user !== site.user) site.requireAdministrator(`delete a form of ${form.user}`);
    audited(site, 'DLTFORM', labels(form.lines), () => forgetForm(site, form.form), form.form);
    return form;
  });
}
