import { changed } from '../../base/collections';
import { ChangeError } from '../../base/error';
import { count } from '../../base/wording';
import { Shelf } from '../../library/shelf';
import { audit, now } from '../../site/audit';
import type { Site } from '../../site/site';
import { getApplication, routeTo, type Route } from '../applications';
import { exclusively } from '../install/lock';
import { complete, withSettings, type FormSettings } from './complete';
import { getForm, promotes, saveForm, type Form, type FormHeader, type FormName } from './form';
import { askAboutForm } from './form-exits';
import { locksAlong, requireLock } from './line-locks';
import { chooseLines, type LineRequest } from './lines';
import { impliedOrigin, namedOrigin } from './origin';
import { stands } from './status';

export interface FormRequest extends LineRequest, FormSettings {
  app?: string;
  level?: number;
  /** It takes the user's emergency checkouts straight to production. */
  emergency?: boolean;
  /** The development or developer library that it comes from. Without it, the one that the user's checkouts are in. */
  devLibrary?: string;
}

export interface CopyRequest extends FormSettings {
  level?: number;
  /** Leave the recompile lines behind, to be derived afresh. */
  dropRecompiles?: boolean;
}

export async function createForm(
  shelf: Shelf,
  route: Route,
  action: string,
  parts: FormSettings & Pick<Form, 'lines'> & Partial<Pick<Form, 'copiedFrom' | 'specialCommands'>>,
): Promise<Form> {
  const { site } = shelf;
  const { app, level, library } = route.level;
  const blank: Form = {
    form: 0,
    app,
    level,
    library,
    developerLibrary: route.developerLibrary,
    status: 'READY',
    text: '',
    reason: '',
    ticket: '',
    securityImpact: '',
    emergency: route.emergency,
    recovers: route.recovers,
    notBefore: null,
    notAfter: null,
    checkXref: true,
    user: site.user,
    created: now(),
    copiedFrom: null,
    ranBy: null,
    ran: null,
    reviewedBy: null,
    reviewed: null,
    specialCommands: [],
    lines: [],
    approvals: [],
    warnings: [],
  };
  const form = complete(shelf, route, withSettings(blank, parts));
  await askAboutForm(site, route, form);
  const origin =
    form.recovers === null ? form.copiedFrom && `, from form ${form.copiedFrom}` : `, to recover form ${form.recovers}`;
  const said = [form.text, form.reason, form.ticket].filter(Boolean).join('; ');
  const detail =
    `${count(form.lines.length, 'line')}${form.developerLibrary === null ? '' : ` from ${form.developerLibrary}`} to ${library}${form.emergency ? ', as an emergency' : ''}${origin ?? ''}. ${said}`.trim();
  return site.database.transaction(() => {
    const saved = saveForm(site, form);
    audit(site, action, detail, { form: saved.form });
    return saved;
  });
}

export function addForm(site: Site, request: FormRequest): Promise<Form> {
  return exclusively(site, () => {
    const [shelf, shared] = [new Shelf(site), routeTo(site, request)];
    const { devLibrary, objects } = request;
    const developerLibrary =
      devLibrary === undefined ? impliedOrigin(shelf, shared, objects) : namedOrigin(shared, devLibrary);
    const route = routeTo(site, { ...request, developerLibrary });
    const lines = chooseLines(shelf, route, request);
    if (lines.length === 0) {
      throw new ChangeError(
        'emptyForm',
        `Nothing that ${site.user} has checked out${route.emergency ? ' for an emergency' : ''} in ${route.application.app} is waiting in ${route.from.library}.`,
        `See what is checked out, and where it stands: chgctl wrkchkout ${route.application.app}`,
      );
    }
    const locks = locksAlong(site, route);
    const reason = [...new Set(lines.map((line) => locks.find(line)?.reason))].filter(Boolean).join('; ');
    return createForm(shelf, route, 'ADDFORM', { ...settingsOf(request), reason: request.reason ?? reason, lines });
  });
}

function settingsOf({
  text,
  checkXref,
  reason,
  ticket,
  securityImpact,
  notBefore,
  notAfter,
}: FormSettings): FormSettings {
  return { text, checkXref, reason, ticket, securityImpact, notBefore, notAfter };
}

/** The level that a copy goes to: the next if the form ran, and otherwise the same. */
export function levelOfCopy(site: Site, original: FormHeader): number {
  const { app, levels } = getApplication(site, original.app);
  const number = stands(original) ? levels.find((each) => each.level > original.level)?.level : original.level;
  if (number !== undefined) return number;
  throw new ChangeError(
    'wrongStatus',
    `Form ${original.form} has run at the last level of ${app}, so there is no next one.`,
    `To copy it to another level, name that: chgctl cpyformi ${original.form} --lev ${levels[0]?.level}`,
  );
}

/** Copies a form to the next level if it ran, and otherwise to the same level. */
export function copyForm(
  site: Site,
  name: FormName,
  { level, dropRecompiles = true, ...settings }: CopyRequest = {},
): Promise<Form> {
  return exclusively(site, () => {
    const original = getForm(site, name);
    const number = level ?? levelOfCopy(site, original);
    // At its own level, the copy of an emergency or of a recovery is one too.
    const destination = number === original.level ? original : { app: original.app, level: number };
    const locks = locksAlong(site, routeTo(site, destination));
    // The work may have moved to another library since.
    const [{ developerLibrary } = original] = original.lines.filter(promotes).flatMap((line) => locks.find(line) ?? []);
    const route = routeTo(site, { ...destination, developerLibrary });
    const kept = original.lines.filter(
      ({ method, fieldMap, path }) =>
        method !== 'COPR' ||
        fieldMap !== null ||
        !dropRecompiles ||
        original.specialCommands.some((each) => each.path === path),
    );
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
    const { text, reason, ticket, securityImpact, specialCommands } = original;
    const inherited = changed<FormSettings>({ text, reason, ticket, securityImpact }, settings);
    return createForm(new Shelf(site), route, 'CPYFORMI', {
      ...inherited,
      lines,
      specialCommands,
      copiedFrom: original.form,
    });
  });
}
