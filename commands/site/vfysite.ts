import { verifySite } from '../../src/change/verify-site';
import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { may } from '../authority';

export default defineCommand({
  name: 'VFYSITE',
  summary: 'Check the databases and the archive, and name what is damaged',
  description: 'The exit status is 3 if anything is. VFYLIB checks the members in a library.',
  parameters: {},
  examples: ['vfysite'],
  site: 'unsettled',
  authority: may.site('*VIEW'),
  run: (_, { site }) => verifySite(site),
  found: (rows) => rows.length > 0,
  show: (rows) => [
    table(rows, { DATABASE: 'database', WHAT: 'subject', DAMAGE: 'message' }, 'Nothing is damaged.'),
    rows.length > 0 && "To go back to a backup, move the site's folder aside, and run chgctl rstsite BACKUP",
  ],
});
