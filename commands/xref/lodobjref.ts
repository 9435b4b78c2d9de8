import { count } from '../../src/base/wording';
import { defineCommand } from '../../src/cli/command';
import { loadReferences } from '../../src/xref/load';
import { may } from '../authority';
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
  authority: may.library('*VIEW'),
  run: ({ xrftbl }, context) =>
    loadReferences(context.site, { library: context.library(), objects: context.objects, xrefTable: xrftbl }),
  show: ({ library, scanned, unchanged, removed, references, unresolved, dynamic }) => [
    `${library}: ${count(scanned, 'member')} scanned, ${unchanged} unchanged${removed > 0 ? `, ${removed} removed` : ''}; ${count(references, 'reference')}.`,
    unresolved > 0 &&
      `Not here: the objects of ${count(unresolved, 'reference')}. See: chgctl wrkunrref ${library} --supplied`,
    dynamic > 0 && `Named only at run time: ${count(dynamic, 'more use')}. See: chgctl wrkdynref ${library}`,
  ],
});
