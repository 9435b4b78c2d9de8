import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { findBuildOrder } from '../../src/xref/analysis/build-order';
import { may } from '../authority';
import { memberParameters } from './settings';

export default defineCommand({
  name: 'DSPBLDORD',
  summary: 'Show the order in which objects must be built',
  description: 'Each comes after all that it is compiled against. It reads the source as it is now.',
  parameters: memberParameters,
  examples: ['dspbldord PROD', "'DSPBLDORD LIB(PROD) OBJ(APPAY VENDOR VENDORL1)'"],
  authority: may.library('*VIEW'),
  run: (_, { site, library, objects }) => findBuildOrder(site, { library: library(), objects }),
  show: (rows) =>
    table(
      rows,
      { STEP: 'step', OBJECT: 'object', TYPE: 'type', ATTRIBUTE: 'attribute', MEMBER: 'path' },
      'There is nothing to build.',
    ),
});
