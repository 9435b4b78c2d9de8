import { backOutForm } from '../../src/change/forms/reverse';
import { defineCommand } from '../../src/cli/command';
import { keywords } from '../keywords';
import { formName } from './settings';
import { linesOf, showInstall } from './show';

export default defineCommand({
  name: 'BCKOUTFORM',
  summary: 'Back a form out: the old members and objects return, and files keep their rows',
  description:
    'It is refused once the form is committed, and while a later form stands that changed one of its members or was built against one.',
  parameters: { form: formName, alwdtaloss: keywords.allowLoss, reason: keywords.reason },
  examples: ["bckoutform 2 --reason 'The cheque run fails'"],
  dryRun: true,
  run: ({ form, alwdtaloss, reason }, { site, dryRun }) =>
    backOutForm(site, form, { allowLoss: alwdtaloss, reason, dryRun }),
  rows: linesOf,
  show: showInstall,
});
