import { backInForm } from '../../src/change/forms/reverse';
import { defineCommand } from '../../src/cli/command';
import { installParameters, mayInstall } from './settings';
import { linesOf, showReversal } from './show';

export default defineCommand({
  name: 'BCKINFORM',
  summary: 'Install again a form that was backed out',
  parameters: installParameters,
  examples: ['bckinform 2'],
  dryRun: true,
  authority: mayInstall,
  run: ({ form, alwdtaloss, reason, ovrwindow }, { site, dryRun }) =>
    backInForm(site, form, { allowLoss: alwdtaloss, reason, overrideWindow: ovrwindow, dryRun }),
  rows: linesOf,
  show: showReversal,
});
