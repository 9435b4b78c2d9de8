import { count } from '../../src/base/wording';
import { defineCommand } from '../../src/cli/command';
import { integer, name, path } from '../../src/cli/parameters';
import { loadProgramReferences } from '../../src/xref/program-references';
import { may } from '../authority';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'LODPGMREF',
  summary: 'Load DSPPGMREF output, for objects without source',
  description: 'It replaces what was loaded for the same objects. If a row is bad, nothing is loaded.',
  parameters: {
    file: path("DSPPGMREF's output file, saved as CSV with or without headings.").required(),
    lib: name('The library that the programs belong to, if not the one that each row names.'),
    xrftbl: keywords.xrefTable,
    ccsid: integer('The encoding, if the file does not show its own, such as 37 or 1252.'),
  },
  examples: ['lodpgmref pgmref.csv', '"LODPGMREF FILE(\'pgmref.csv\') LIB(PROD) CCSID(273)"'],
  authority: may.site('*DEFINE'),
  run: ({ file, lib, xrftbl, ccsid }, { site }) =>
    loadProgramReferences(site, { file, library: lib, xrefTable: xrftbl, ccsid }),
  show: ({ libraries, objects, references, withSource }) =>
    `${libraries.join(', ')}: ${count(references, 'reference')} of ${count(objects, 'object')} loaded${withSource > 0 ? `; source takes their place for ${withSource}` : ''}.`,
});
