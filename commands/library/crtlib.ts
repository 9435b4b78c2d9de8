import { defineCommand } from '../../src/cli/command';
import { integer, name, path } from '../../src/cli/parameters';
import { shortPath } from '../../src/cli/view';
import { createLibrary } from '../../src/library/libraries';
import { may } from '../authority';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'CRTLIB',
  summary: 'Adopt a folder as a library, or make one',
  description: 'The folder is taken as it lies, in any layout, and nothing is written into it.',
  parameters: {
    lib: name('The name to know it by.').required(),
    dir: path("Its folder. Without it, one is made inside the site's."),
    text: keywords.text,
    ccsid: integer('The encoding of members that do not show their own, such as 37 or 1141.'),
  },
  examples: ['crtlib PROD ~/source/payables', `"CRTLIB LIB(TEST) DIR('/srv/test') TEXT('Quality assurance')"`],
  site: 'creates',
  dryRun: true,
  authority: may.site('*DEFINE'),
  run: ({ lib, ...settings }, { site, dryRun }) => createLibrary(site, lib, settings, dryRun),
  show: ({ library, dir, made }, { dryRun }) =>
    `Library ${library} ${dryRun ? 'would be' : 'is'} the ${made ? 'new ' : ''}folder ${shortPath(dir)}.`,
});
