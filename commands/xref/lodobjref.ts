import { count } from '../../src/base/wording';
import { defineCommand } from '../../src/cli/command';
import { loadReferences } from '../../src/xref/load';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'LODOBJREF',
  summary: "Load a library's references from its source",
  description:
    'A reload reads only what changed, and keeps user references. A member that cannot be read is a warning.',
  parameters: {
    obj: keywords.objects.default('*ALL'),
    lib: keywords.impliedLibrary,
    type: keywords.type,
    xrftbl: keywords.xrefTable,
  },
  examples: ['lodobjref --lib PROD', "'LODOBJREF OBJ(AP*) LIB(PROD) TYPE(*PGM)'"],
  run: ({ xrftbl }, context) =>
    loadReferences(context.site, { library: context.library(), objects: context.objects, xrefTable: xrftbl }),
  show: ({ library, scanned, unchanged, removed, references, unresolved }) =>
    `${library}: ${count(scanned, 'member')} scanned, ${unchanged} unchanged${removed > 0 ? `, ${removed} removed` : ''}; ${count(references, 'reference')}${unresolved > 0 ? `, ${unresolved} to objects that are not here` : ''}.`,
});
