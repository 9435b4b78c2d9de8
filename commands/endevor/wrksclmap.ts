import { defineCommand } from '../../src/cli/command';
import { choice } from '../../src/cli/parameters';
import { table } from '../../src/cli/view';
import { listSclMap, mapKinds } from '../../src/endevor/map';
import { canView } from '../authority';
import { mayEnter, meaningOf } from './settings';

export default defineCommand({
  name: 'WRKSCLMAP',
  summary: "List what Endevor's names stand for",
  parameters: { kind: choice(mapKinds, 'Only of this kind.') },
  examples: ['wrksclmap', 'wrksclmap stage'],
  authority: mayEnter('in a hardened site, any grant; of systems, it lists only what *VIEW reaches'),
  run: ({ kind }, context) =>
    listSclMap(context.site, kind).filter(({ app }) => app === undefined || canView(context, { app, level: '*ANY' })),
  show: (entries) =>
    table(
      entries,
      { KIND: 'kind', NAME: 'name', 'STANDS FOR': meaningOf },
      'The map is empty, so every name has its usual meaning.',
    ),
});
