import { some } from '../../src/base/wording';
import { restoreSite } from '../../src/change/backup/restore';
import { defineCommand } from '../../src/cli/command';
import { path } from '../../src/cli/parameters';
import { shortPath, table, when } from '../../src/cli/view';
import { may } from '../authority';

export default defineCommand({
  name: 'RSTSITE',
  summary: 'Make the site again from a backup',
  description:
    "It overwrites nothing: the site's folder must hold no site, and a library's folder that holds other files than the backup's is left as it is. The exit status is then 3. A dry run checks every file of the backup.",
  parameters: {
    fromdir: path('The folder that SAVSITE made.').required(),
    libdir: path('Put each library in a folder of its name here, and not where it was.'),
  },
  examples: ['rstsite /backups/chgctl-monday', 'rstsite /backups/chgctl-monday --dry-run'],
  dryRun: true,
  site: 'restores',
  authority: { ...may.administrator, text: 'an administrator, where there is a site already' },
  run: ({ fromdir, libdir }, { site, environment, dryRun }) => ({
    ...restoreSite(site.configuration, { from: fromdir, libraryDir: libdir, environment, dryRun }),
    dryRun,
  }),
  found: ({ libraries, dryRun }) => !dryRun && libraries.some(({ differing }) => differing.length > 0),
  rows: ({ libraries }) => libraries,
  show: ({ home, time, libraries, dryRun }) => [
    dryRun
      ? `The backup of ${when(time)} is as it was made. This is a dry run, and nothing was changed.`
      : `The site in ${shortPath(home)} is restored as of ${when(time)}.`,
    table(
      libraries,
      {
        LIBRARY: 'library',
        FOLDER: ({ dir }) => shortPath(dir),
        'FILES PUT BACK': 'restored',
        'LEFT AS IT IS, FOR THESE DIFFER': ({ differing }) => some(differing, 3),
      },
      '',
    ),
    !dryRun &&
      libraries.some(({ differing }) => differing.length > 0) &&
      'In a library under change control, chgctl vfylib shows that as drift, to be accepted or restored.',
  ],
});
