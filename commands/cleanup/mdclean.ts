import { cleanUp } from '../../src/cleanup/clean-up';
import { defineCommand } from '../../src/cli/command';
import { choice } from '../../src/cli/parameters';
import { may } from '../authority';
import { showCleanup } from './show';

export default defineCommand({
  name: 'MDCLEAN',
  summary: 'Delete what the site no longer needs, and purge old logs',
  description:
    'Source history stays, and so does all that a backout could still need. DSPCLNUP shows the ages. The exit status is 3 if something that is due cannot be deleted.',
  parameters: { sbmjob: choice(['*NO'], 'Run it here.').default('*NO') },
  examples: ['mdclean --dry-run', 'mdclean --sbmjob no'],
  dryRun: true,
  authority: may.administrator,
  run: (_, { site, dryRun }) => cleanUp(site, { dryRun }),
  rows: ({ items }) => items,
  found: ({ items }) => items.some(({ action }) => action === 'failed'),
  show: (result, { dryRun }) => showCleanup(result, dryRun),
});
