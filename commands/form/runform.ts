import { runForm } from '../../src/change/forms/run';
import { defineCommand } from '../../src/cli/command';
import { autoStartCleanup } from '../../src/jobs/auto-start';
import { installParameters, mayInstall } from './settings';
import { linesOf, showInstall } from './show';

export default defineCommand({
  name: 'RUNFORM',
  summary: 'Build and install a form, whole or not at all',
  description:
    "It is refused if the source changed after approval, if a member that it would replace was edited outside chgctl, if a file would lose data, or if the level's rules forbid it.",
  parameters: installParameters,
  examples: ['runform 2 --dry-run', "'RUNFORM FORM(2) ALWDTALOSS(*YES)'"],
  dryRun: true,
  authority: mayInstall,
  run: async ({ form, alwdtaloss, reason, ovrwindow }, { site, dryRun }) => {
    const installed = await runForm(site, form, { allowLoss: alwdtaloss, reason, overrideWindow: ovrwindow, dryRun });
    if (!dryRun) await autoStartCleanup(site);
    return installed;
  },
  rows: linesOf,
  show: showInstall,
});
