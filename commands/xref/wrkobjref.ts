import { defineCommand } from '../../src/cli/command';
import { choice, integer } from '../../src/cli/parameters';
import { findReferences } from '../../src/xref/query';
import { keywords } from '../keywords';
import { showReferences } from './show';

const directions = { '*BOTH': 'both', '*USES': 'uses', '*USEDBY': 'usedBy' } as const;

export default defineCommand({
  name: 'WRKOBJREF',
  summary: 'Show what an object uses, and what uses it',
  description: 'It reads the table as LODOBJREF or a form last loaded it.',
  parameters: {
    obj: keywords.objects.required(),
    lib: keywords.impliedLibrary,
    type: keywords.type,
    xrftbl: keywords.xrefTable,
    direction: choice(['*BOTH', '*USES', '*USEDBY'], 'Which way to look.').default('*BOTH'),
    depth: integer('How many steps to follow.', 1, ['*MAX']).default('1'),
  },
  examples: [
    'wrkobjref VENDOR PROD --direction usedby --depth max',
    "'WRKOBJREF OBJ(*ALL) LIB(PROD) DIRECTION(*USES)' --csv",
  ],
  run: ({ xrftbl, direction, depth }, context) =>
    findReferences(context.site, {
      library: context.library(),
      objects: context.objects,
      xrefTable: xrftbl,
      direction: directions[direction],
      depth: depth === '*MAX' ? Infinity : depth,
    }),
  show: showReferences,
});
