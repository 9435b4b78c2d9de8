import { getApplication } from '../../src/change/applications';
import { listCheckouts } from '../../src/change/locks';
import { defineCommand } from '../../src/cli/command';
import { name, word } from '../../src/cli/parameters';
import { table, when } from '../../src/cli/view';

export default defineCommand({
  name: 'WRKCHKOUT',
  summary: 'List what is checked out, and the level that each change has reached',
  parameters: { app: name('Only in this application.'), user: word('user', 'Only by this user.') },
  examples: ['wrkchkout AP'],
  run: ({ app, user }, { site }) => listCheckouts(site, app && getApplication(site, app).app, user),
  show: (rows) =>
    table(
      rows,
      {
        OBJECT: 'object',
        TYPE: 'type',
        APP: 'app',
        ACTION: 'action',
        LEVEL: 'level',
        USER: 'user',
        SINCE: ({ time }) => when(time),
      },
      'Nothing is checked out.',
    ),
});
