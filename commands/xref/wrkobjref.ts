import { defineCommand } from '../../src/cli/command';
import { choice, integer, yesNo } from '../../src/cli/parameters';
import { loadReferences } from '../../src/xref/load';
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
    refresh: yesNo('Load the library first, as LODOBJREF does.').default('*NO'),
  },
  examples: [
    'wrkobjref VENDOR PROD --direction usedby --depth max',
    "'WRKOBJREF OBJ(*ALL) LIB(PROD) DIRECTION(*USES)' --csv",
  ],
  run: ({ xrftbl, direction, depth, refresh }, context) => {
    const { site, objects } = context;
    const place = { library: context.library(), xrefTable: xrftbl };
    if (refresh) for (const warning of loadReferences(site, place).warnings) site.reporter.warn(warning);
    return findReferences(site, {
      ...place,
      objects,
      direction: directions[direction],
      depth: depth === '*MAX' ? Infinity : depth,
    });
  },
  show: showReferences,
});
