import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { findDynamicReferences } from '../../src/xref/analysis/dynamic';
import { may } from '../authority';
import { memberParameters } from './settings';

export default defineCommand({
  name: 'WRKDYNREF',
  summary: 'List the references whose target is known only at run time',
  description: 'It reads the source as it is now. ADDUSRREF records a target that you know.',
  parameters: memberParameters,
  examples: ['wrkdynref PROD', "'WRKDYNREF LIB(PROD) TYPE(CLLE)' --csv"],
  authority: may.library('*VIEW'),
  run: (_, { site, library, objects }) => findDynamicReferences(site, { library: library(), objects }),
  show: (rows) =>
    table(
      rows,
      {
        OBJECT: 'object',
        TYPE: 'type',
        VARIABLE: 'variable',
        TARGET: 'target',
        WHERE: ({ path, line }) => `${path}:${line}`,
      },
      'There are no dynamic references.',
    ),
});
