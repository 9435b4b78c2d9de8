import { defineCommand } from '../../src/cli/command';
import { yesNo } from '../../src/cli/parameters';
import { table } from '../../src/cli/view';
import { findUnresolved } from '../../src/xref/analysis/unresolved';
import { may } from '../authority';
import { memberParameters, tableOf, tableParameters } from './settings';
import { whereOf } from './show';

export default defineCommand({
  name: 'WRKUNRREF',
  summary: 'List the references to objects that are not here',
  description: 'OBJ names the objects that make the references.',
  parameters: {
    ...memberParameters,
    supplied: yesNo('Also list the names that IBM supplies.').default('*NO'),
    ...tableParameters,
  },
  examples: ['wrkunrref PROD --refresh', "'WRKUNRREF LIB(PROD) OBJ(AP*) SUPPLIED(*YES)'"],
  authority: may.library('*VIEW'),
  run: (values, context) =>
    findUnresolved(context.site, { ...tableOf(values, context), objects: context.objects, supplied: values.supplied }),
  show: (rows) =>
    table(
      rows,
      {
        MISSING: ({ refLibrary, refObject }) => (refLibrary === '*LIBL' ? refObject : `${refLibrary}/${refObject}`),
        TYPE: 'refType',
        'USED BY': 'object',
        USAGE: 'usage',
        WHERE: whereOf,
        SUPPLIED: ({ supplied }) => supplied || null,
      },
      'There are no unresolved references.',
    ),
});
