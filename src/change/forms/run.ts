import { ChangeError, toChangeError } from '../../base/error';
import { count, some } from '../../base/wording';
import { droppedRows } from '../../data/apply';
import { saveBuilds, tally } from '../../host/builds';
import { runStoredCommand } from '../../host/shell';
import { getLibrary } from '../../library/libraries';
import { labelOf, ObjectIndex } from '../../library/members';
import { Shelf } from '../../library/shelf';
import { audit, audited, auditRefusal, now } from '../../site/audit';
import { unfinishedJobs } from '../../site/jobs/jobs';
import type { Site } from '../../site/site';
import { routeTo, type Route } from '../applications';
import { install, previewFiles } from '../install/installer';
import type { Entry } from '../install/journal';
import { exclusively } from '../install/lock';
import { recordInventory } from '../inventory';
import { passWindow, requireAdmitted, type WindowOptions } from './admission';
import { awaited, changedSince } from './approval';
import { refreshReferences } from './complete';
import { getForm, saveForm, type Form, type FormLine, type FormName } from './form';
import { advanceLocks } from './lock-progress';
import { planRun, prepareForm, withDataChecked, type RunPlan } from './plan';
import { recordMembers, saveRecord } from './record';
import { sealOf } from './seal';
import { isOpen, requireOpen, requireTransition, statusAfterRun, wrongStatus } from './status';

export interface RunOptions extends WindowOptions {
  allowLoss?: boolean;
}

export interface InstalledForm extends Form {
  /** Each file that was written or removed, with its SHA-256 before and after. In a dry run, that would be. */
  changes: Entry[];
}

export interface CheckedForm extends Form {
  /** Why a run would fail. */
  errors: string[];
}

const UNFINISHED = 'The POSTCMD commands were started, and did not finish.';

/** A line may say what was built only once that is installed. */
function uninstalled(form: Form): Form {
  return {
    ...form,
    lines: form.lines.map((line) => ({ ...line, built: null, status: line.status === 'OK' ? 'PENDING' : line.status })),
  };
}

/** Makes every check of a run that needs no compiler, and saves what it finds on the form. */
export function checkForm(site: Site, name: FormName, allowLoss = false): Promise<CheckedForm> {
  return exclusively(site, async () => {
    const stored = getForm(site, name);
    if (!isOpen(stored)) throw wrongStatus(stored, 'be checked');
    const [shelf, route] = [new Shelf(site), routeTo(site, stored)];
    refreshReferences(shelf, route);
    const plan = withDataChecked(
      shelf,
      await planRun(prepareForm(shelf, route, stored), { compile: false, allowLoss }),
    );
    passWindow(site, stored, route.level, { dryRun: true });
    const voided = plan.form.approvals.length < stored.approvals.length;
    if (voided) site.reporter.warn(`Form ${stored.form} is no longer what was approved, so it needs approval again.`);
    const detail = `${count(plan.failures.length, 'error')}, ${count(plan.form.lines.length - stored.lines.length, 'line')} added${voided ? '; approval is void' : ''}`;
    const form = audited(site, 'CHKFORM', detail, () => saveForm(site, uninstalled(plan.form)), { form: stored.form });
    return { ...form, errors: plan.failures.flatMap(({ message, details }) => [message, ...details]) };
  });
}

/** Installs every line, or none. */
export async function runForm(site: Site, name: FormName, options: RunOptions = {}): Promise<InstalledForm> {
  const { allowLoss = false, dryRun = false, reason = '' } = options;
  const { form, changes, route } = await exclusively(site, async () => {
    const stored = getForm(site, name);
    if (!isOpen(stored) || !(dryRun || isOwnJob(site, stored))) requireOpen(stored, 'run');
    const [shelf, route] = [new Shelf(site), routeTo(site, stored)];
    const prepared = prepareForm(shelf, route, stored);
    requireApproved(site, stored, prepared.form, route, dryRun);
    requireTransition(prepared.form, 'RUNNING', 'run');
    requireAdmitted(site, prepared.form, route);
    passWindow(site, prepared.form, route.level, options);
    let plan = await planRun(prepared, { compile: !dryRun, allowLoss });
    if (dryRun || plan.form.lines.some(({ preCommand }) => preCommand)) plan = withDataChecked(shelf, plan);
    if (plan.failures.length > 0) throw dryRun ? failureOf(plan) : recordFailure(site, plan.form, failureOf(plan));
    if (dryRun) return { form: uninstalled(plan.form), changes: previewFiles(site, plan.files), route };
    // The build may have outlasted the window.
    const overridden = passWindow(site, plan.form, route.level, options);
    await runCommands(site, route, plan.form, 'preCommand', (error) => {
      throw recordFailure(site, plan.form, error);
    });
    return { ...(await apply(shelf, route, plan, { reason, overridden })), route };
  });
  return { ...(dryRun ? form : await afterInstall(site, route, form)), changes };
}

function isOwnJob(site: Site, { form }: Form): boolean {
  return unfinishedJobs(site).some((each) => each.job === site.options.job && each.form === form);
}

function requireApproved(site: Site, stored: Form, current: Form, { level }: Route, dryRun: boolean): void {
  if (current.status !== 'APL-PN') return;
  const hint = `It needs ${awaited(current, level)} to run: chgctl aprform ${stored.form}`;
  const edited = changedSince(stored.lines, current.lines);
  const voided = stored.approvals.length > 0 && edited.length > 0;
  const error = voided
    ? new ChangeError(
        'approvalVoid',
        `Form ${stored.form} is no longer what was approved: ${some(edited)} changed since.`,
        hint,
      )
    : new ChangeError('wrongStatus', `Form ${stored.form} awaits approval (APL-PN), so it cannot run.`, hint);
  if (!dryRun && (voided || stored.status !== current.status))
    auditRefusal(site, 'RUNFORM', error, stored.form, () => saveForm(site, current));
  throw error;
}

function failureOf({ form, failures }: RunPlan): ChangeError {
  const [first, ...rest] = failures as [ChangeError, ...ChangeError[]];
  const kind = ['drift', 'dataLoss', 'dataConflict', 'locked', 'notCheckedOut', 'notMerged', 'badName'].includes(
    first.kind,
  )
    ? first.kind
    : 'lineFailed';
  const details = [...first.details, ...rest.flatMap(({ message, details: more }) => [message, ...more])];
  return new ChangeError(
    kind,
    `Form ${form.form} cannot be installed, and nothing was changed. ${first.message}`,
    first.hint,
    details,
  );
}

function recordFailure(site: Site, form: Form, error: ChangeError): ChangeError {
  auditRefusal(site, 'RUNFORM', error, form.form, () => saveForm(site, { ...uninstalled(form), status: 'FAILED' }));
  return error;
}

async function apply(
  shelf: Shelf,
  route: Route,
  plan: RunPlan,
  { reason, overridden }: { reason: string; overridden?: string },
): Promise<{ form: Form; changes: Entry[] }> {
  const { site } = shelf;
  const { library, levelType } = route.level;
  const locks = advanceLocks(shelf, route, plan.form, new ObjectIndex(plan.record.members));
  // Until its commands have finished, the form says that they have not. Then a kill among them cannot go unseen.
  const warnings = [
    ...plan.form.warnings,
    ...locks.warnings,
    ...(plan.form.lines.some(({ postCommand }) => postCommand) ? [UNFINISHED] : []),
  ];
  const ran = { ...plan.form, warnings, ranBy: site.user, ran: now() };
  const form = { ...ran, status: statusAfterRun(ran) };
  const commit = (): void => {
    saveForm(site, form);
    saveRecord(site, form.form, plan.record);
    saveBuilds(site, plan.builds);
    recordMembers(
      site,
      { library, event: 'form', versionType: levelType === '*PRD' ? '*PRD' : '*DEV', form: form.form },
      plan.record.members,
    );
    for (const taken of plan.record.taken) recordInventory(site, taken.library, taken.path, null);
    locks.save();
    if (overridden) audit(site, 'OVRWINDOW', overridden, { form: form.form, outcome: 'override' });
    const detail = `${count(form.lines.length, 'line')} into ${library}: ${tally(form.lines) || 'nothing built'}${plan.data.allowLoss ? '; data loss allowed' : ''}${reason && `. ${reason}`}`;
    audit(site, 'RUNFORM', detail, { form: form.form, digest: sealOf(form, plan.record) });
  };
  for (const { file, rows } of droppedRows(site, plan.data)) {
    site.reporter.warn(
      `File ${file} goes with its source, and its ${count(rows, 'row')} will be archived: chgctl wrkarcdta`,
    );
  }
  return {
    form,
    changes: await install(site, {
      archive: plan.archive,
      files: plan.files,
      data: plan.data,
      run: { form: form.form, status: form.status },
      commit,
    }),
  };
}

async function runCommands(
  site: Site,
  { level, from }: Route,
  form: Form,
  which: 'preCommand' | 'postCommand',
  failed: (error: ChangeError) => void,
): Promise<void> {
  const variablesOf = ({ object, type, attribute, path }: FormLine): Map<string, string> =>
    new Map(
      Object.entries({
        FORM: String(form.form),
        APP: form.app,
        LEV: String(form.level),
        LIB: level.library,
        FROMLIB: from.library,
        OBJ: object,
        TYPE: type,
        ATTR: attribute,
        PATH: path,
        DIR: getLibrary(site, level.library).dir,
      }),
    );
  for (const line of form.lines) {
    const command = line[which];
    if (command === null) continue;
    await runStoredCommand(site, command, variablesOf(line)).catch((error: unknown) =>
      failed(toChangeError(error).at(`The ${which === 'preCommand' ? 'PRECMD' : 'POSTCMD'} of ${labelOf(line)}`)),
    );
  }
}

/** The change stands whatever happens here, so every fault is a warning. */
async function afterInstall(site: Site, route: Route, installed: Form): Promise<Form> {
  let form = installed;
  try {
    if (form.warnings.includes(UNFINISHED)) {
      const warnings = form.warnings.filter((warning) => warning !== UNFINISHED);
      await runCommands(site, route, form, 'postCommand', ({ message, details }) =>
        warnings.push([message, ...details].join(' ')),
      );
      const detail = warnings.slice(form.warnings.length - 1).join(' ') || 'Done.';
      form = audited(
        site,
        'POSTCMD',
        detail,
        () => {
          const current = { ...getForm(site, installed.form), warnings };
          return saveForm(
            site,
            current.status === 'RAN-WRN' ? { ...current, status: statusAfterRun(current) } : current,
          );
        },
        { form: form.form },
      );
    }
    refreshReferences(new Shelf(site), route);
  } catch (error) {
    site.reporter.warn(
      `Form ${form.form} is installed, but what follows a run did not finish. ${toChangeError(error).message}`,
    );
  }
  return form;
}
