import { listObjects } from '../../src/change/objects';
import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { may } from '../authority';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'WRKOBJ',
  summary: "List a library's objects",
  parameters: { lib: keywords.impliedLibrary, obj: keywords.objects.default('*ALL'), type: keywords.type },
  examples: ['wrkobj PROD', "wrkobj PROD 'AP*' --type LF"],
  authority: may.library('*VIEW'),
  run: (_, context) => listObjects(context.site, context.library(), context.objects),
  show: (rows) =>
    table(
      rows,
      { OBJECT: 'object', TYPE: 'type', ATTRIBUTE: 'attribute', BUILT: 'built', MEMBER: 'path', TEXT: 'text' },
      'There are no objects.',
    ),
});
