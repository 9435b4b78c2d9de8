import { defineCommand } from '../../src/cli/command';
import { word } from '../../src/cli/parameters';
import { table } from '../../src/cli/view';
import { findDataSets } from '../../src/xref/analysis/data-sets';
import { may } from '../authority';
import { memberParameters } from './settings';

export default defineCommand({
  name: 'WRKDSNREF',
  summary: 'List the data sets that JCL uses',
  description:
    'It reads the source as it is now. DISP=SHR is Input; NEW, MOD or none is Output; OLD or a deletion is Update.',
  parameters: { dsn: word('name', 'A data set, or a generic name.').default('*ALL'), ...memberParameters },
  examples: ["wrkdsnref 'PAY.MASTER*' PROD", "'WRKDSNREF LIB(PROD) OBJ(NIGHTLY)'"],
  authority: may.library('*VIEW'),
  run: ({ dsn }, { site, library, objects }) => findDataSets(site, { library: library(), objects }, dsn),
  show: (rows) =>
    table(
      rows,
      {
        'DATA SET': 'dataSet',
        USAGE: 'usage',
        OBJECT: 'object',
        DD: 'ddName',
        WHERE: ({ path, line }) => `${path}:${line}`,
      },
      'No JCL names such a data set.',
    ),
});
