import { changed } from '../../base/collections';
import { ChangeError } from '../../base/error';
import { count } from '../../base/wording';
import { Shelf } from '../../library/shelf';
import { audit, now } from '../../site/audit';
import type { Site } from '../../site/site';
import { getApplication, routeTo, type Route } from '../applications';
import { exclusively } from '../install/lock';
import { locksFor } from '../locks';
import { complete, type FormSettings } from './complete';
import { getForm, promotes, saveForm, type Form, type FormName } from './form';
import { requireLock } from './line-locks';
import { chooseLines, type LineRequest } from './lines';
import { stands } from './status';

export interface FormRequest extends LineRequest, FormSettings {
  app?: string;
  level?: number;
}

export interface CopyRequest extends FormSettings {
  level?: number;
  /** Leave the recompile lines behind, to be derived afresh. */
  dropRecompiles?: boolean;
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
      promotes(line) && locks.find(line)?.user === site.user ? { ...line, checkedOutBy: site.user } : line,
    );
    for (const line of lines.filter(promotes)) requireLock(site, locks, route, line);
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
