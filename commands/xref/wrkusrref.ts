import { defineCommand } from '../../src/cli/command';
import { listUserReferences } from '../../src/xref/user-references';
import { keywords } from '../keywords';
import { showUserReferences } from './show';

export default defineCommand({
  name: 'WRKUSRREF',
  summary: 'List the user references',
  parameters: { xrftbl: keywords.xrefTable },
  examples: ['wrkusrref'],
  run: ({ xrftbl }, { site }) => listUserReferences(site, xrftbl),
  show: (rows) => showUserReferences(rows, 'OBJECT'),
});
