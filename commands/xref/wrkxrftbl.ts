import { defineCommand } from '../../src/cli/command';
import { table, when } from '../../src/cli/view';
import { listXrefTables } from '../../src/xref/tables';

export default defineCommand({
  name: 'WRKXRFTBL',
  summary: 'List the cross-reference tables, and what is loaded in each',
  parameters: {},
  examples: ['wrkxrftbl'],
  run: (_, { site }) => listXrefTables(site),
  show: (rows) =>
    table(
      rows,
      {
        TABLE: 'xrefTable',
        LIBRARY: 'library',
        OBJECTS: 'objects',
        LOADED: ({ loaded }) => when(loaded),
        TEXT: 'text',
      },
      '',
    ),
});
