import { defineCommand } from '../../src/cli/command';
import { object, word } from '../../src/cli/parameters';
import { table } from '../../src/cli/view';
import { findFieldUses } from '../../src/xref/fields/find';
import { may } from '../authority';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'WRKFLDREF',
  summary: 'Show the lines that use a field of a file',
  description:
    'It follows the field through reference fields, logical files, views and prefixes. It reads the source as it is now, so nothing need be loaded.',
  parameters: {
    obj: object('The file, table or view.').required(),
    field: word('name', 'The field, by its system name, alias or long name. It may be generic, or *ALL.').required(),
    lib: keywords.impliedLibrary,
    type: keywords.type,
  },
  examples: ['wrkfldref VENDOR VNNUM PROD', "'WRKFLDREF OBJ(PROD/VENDOR) FIELD(*ALL)' --csv"],
  authority: may.library('*VIEW'),
  run: ({ obj, field }, context) =>
    (context.objects ?? [{ name: obj }]).flatMap((file) =>
      findFieldUses(context.site, { library: context.library(), file, field }),
    ),
  show: (rows) =>
    table(
      rows,
      {
        OBJECT: 'object',
        ATTRIBUTE: 'attribute',
        LIBRARY: 'library',
        WHERE: ({ path, line }) => `${path}:${line}`,
        USE: 'use',
        NAME: 'name',
        VIA: 'via',
      },
      'No line uses it.',
    ),
});
