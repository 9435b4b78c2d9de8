import { runForm } from '../../src/change/forms/run';
import { defineCommand } from '../../src/cli/command';
import { keywords } from '../keywords';
import { formName } from './settings';
import { linesOf, showInstall } from './show';

export default defineCommand({
  name: 'RUNFORM',
  summary: 'Build and install a form, whole or not at all',
  description:
    'It is refused if the source changed after approval, if a member that it would replace was edited outside chgctl, or if a file would lose data.',
  parameters: { form: formName, alwdtaloss: keywords.allowLoss },
  examples: ['runform 2 --dry-run', "'RUNFORM FORM(2) ALWDTALOSS(*YES)'"],
  dryRun: true,
  run: ({ form, alwdtaloss }, { site, dryRun }) => runForm(site, form, { allowLoss: alwdtaloss, dryRun }),
  rows: linesOf,
  show: showInstall,
});
