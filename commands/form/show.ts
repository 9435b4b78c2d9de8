import { routeTo } from '../../src/change/applications';
import { awaited } from '../../src/change/forms/approval';
import type { Form } from '../../src/change/forms/form';
import type { InstalledForm } from '../../src/change/forms/run';
import { isOpen, stands, statuses } from '../../src/change/forms/status';
import type { Context } from '../../src/cli/definition';
import { table, type View } from '../../src/cli/view';
import { tally } from '../../src/host/builds';
import type { Site } from '../../src/site/site';

export const linesOf = ({ form, lines }: Form): object[] => lines.map((line) => ({ form, ...line }));

export function standing(form: Form, site: Site): string {
  const { level, application } = routeTo(site, form.app, form.level);
  if (form.status === 'APL-PN') return `It awaits approval from ${awaited(form, level)}: chgctl aprform ${form.form}`;
  if (isOpen(form)) return `To run it: chgctl runform ${form.form}`;
  if (form.status === 'BACKOUT')
    return `It is backed out. Put it back with chgctl bckinform ${form.form}, or mend it: chgctl chkout NAME --form ${form.form}`;
  if (!stands(form)) return `It ${statuses[form.status].means}.`;
  const onward = application.levels.find((each) => each.level > form.level);
  return `Installed: ${tally(form.lines) || 'nothing built'}.${onward ? ` To take it on to ${onward.library}: chgctl cpyformi ${form.form}` : ''}`;
}

export function body(form: Form, facts?: View): View {
  const { lines } = form;
  return [
    `Form ${form.form}, ${form.app} level ${form.level} (${form.library}): ${form.status}${form.text && `. ${form.text}`}`,
    facts,
    table(
      lines,
      {
        OBJECT: 'object',
        TYPE: 'type',
        ATTRIBUTE: 'attribute',
        ACTION: 'action',
        METHOD: 'method',
        STATUS: ({ status }) => (status === 'PENDING' ? null : status),
        BUILT: 'built',
        REASON: 'reason',
        PRECMD: 'preCommand',
        POSTCMD: 'postCommand',
      },
      '',
    ),
    lines.flatMap((line) => line.messages.map((message) => `${line.object}: ${message}`)),
  ];
}

export function showForm(form: Form, { site }: Context, facts?: View): View {
  return [body(form, facts), standing(form, site)];
}

export function showInstall(form: InstalledForm, context: Context): View {
  if (!context.dryRun) return showForm(form, context);
  const short = (hash: string | null): string => hash?.slice(0, 12) ?? '(absent)';
  return [
    body(form),
    '',
    table(
      form.changes,
      { LIBRARY: 'library', FILE: 'path', NOW: ({ before }) => short(before), 'WOULD BE': ({ after }) => short(after) },
      'No file would change.',
    ),
    'This is a dry run. Nothing was changed, and no compiler ran.',
  ];
}
