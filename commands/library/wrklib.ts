import { defineCommand } from '../../src/cli/command';
import { shortPath, table, when } from '../../src/cli/view';
import { listLibraries } from '../../src/library/libraries';

export default defineCommand({
  name: 'WRKLIB',
  summary: 'List the libraries',
  parameters: {},
  examples: ['wrklib'],
  run: (_, { site }) => listLibraries(site),
  show: (rows) =>
    table(
      rows,
      {
        LIBRARY: 'library',
        FOLDER: ({ dir }) => shortPath(dir),
        CCSID: 'ccsid',
        'CONTROLLED SINCE': ({ controlledSince }) => when(controlledSince),
        TEXT: 'text',
      },
      'There are no libraries. Adopt a folder: chgctl crtlib NAME FOLDER',
    ),
});
