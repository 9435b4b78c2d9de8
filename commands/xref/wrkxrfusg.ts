import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { listUsages } from '../../src/xref/usages';

export default defineCommand({
  name: 'WRKXRFUSG',
  summary: 'List the usage codes',
  parameters: {},
  examples: ['wrkxrfusg'],
  run: (_, { site }) => listUsages(site),
  show: (rows) => table(rows, { USAGE: 'usage', 'ADDS TO FORM': 'addToForm', TEXT: 'text' }, ''),
});
