import { listXrefLibraries } from '../../src/change/reference-lists';
import { defineCommand } from '../../src/cli/command';
import { table, when } from '../../src/cli/view';

export default defineCommand({
  name: 'WRKXRFTBL',
  summary: 'List the cross-reference tables, and what is loaded in each',
  parameters: {},
  examples: ['wrkxrftbl'],
  run: (_, { site }) => listXrefLibraries(site),
  show: (rows) =>
    table(
      rows,
      {
        TABLE: 'xrefTable',
        LIBRARY: 'library',
        APP: 'app',
        LEVEL: 'level',
        OBJECTS: 'objects',
        LOADED: ({ loaded }) => when(loaded),
        SRVPGM: ({ addsServicePrograms }) => (addsServicePrograms ? '' : '*NO'),
        TEXT: 'text',
      },
      '',
    ),
});
