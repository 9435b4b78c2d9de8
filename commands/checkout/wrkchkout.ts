import { getApplication } from '../../src/change/applications';
import { listCheckouts } from '../../src/change/locks';
import { defineCommand } from '../../src/cli/command';
import { name, word } from '../../src/cli/parameters';
import { table, when } from '../../src/cli/view';
import { canView, may } from '../authority';

export default defineCommand({
  name: 'WRKCHKOUT',
  summary: 'List what is checked out, and the level that each change has reached',
  parameters: { app: name('Only in this application.'), user: word('user', 'Only by this user.') },
  examples: ['wrkchkout AP'],
  authority: may.seeing,
  run: ({ app, user }, context) =>
    listCheckouts(context.site, app && getApplication(context.site, app).app, user).filter((lock) =>
      canView(context, { app: lock.app, level: '*ANY' }),
    ),
  show: (rows) =>
    table(
      rows,
      {
        OBJECT: 'object',
        TYPE: 'type',
        APP: 'app',
        ACTION: 'action',
        LEVEL: 'level',
        KIND: ({ emergency }) => (emergency ? 'emergency' : null),
        USER: 'user',
        SINCE: ({ time }) => when(time),
        REASON: 'reason',
      },
      'Nothing is checked out.',
    ),
});
