import { backInForm } from '../../src/change/forms/reverse';
import { defineCommand } from '../../src/cli/command';
import { keywords } from '../keywords';
import { formName } from './settings';
import { linesOf, showInstall } from './show';

export default defineCommand({
  name: 'BCKINFORM',
  summary: 'Install again a form that was backed out',
  parameters: { form: formName, alwdtaloss: keywords.allowLoss, reason: keywords.reason },
  examples: ['bckinform 2'],
  dryRun: true,
  run: ({ form, alwdtaloss, reason }, { site, dryRun }) =>
    backInForm(site, form, { allowLoss: alwdtaloss, reason, dryRun }),
  rows: linesOf,
  show: showInstall,
});
