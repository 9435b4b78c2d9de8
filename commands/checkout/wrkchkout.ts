import { getApplication, listApplications } from '../../src/change/applications';
import { listCheckouts, placed } from '../../src/change/locks';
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
    (app === undefined ? listApplications(context.site) : [getApplication(context.site, app)])
      .filter((application) => canView(context, { app: application.app, level: '*ANY' }))
      .flatMap((application) =>
        listCheckouts(context.site, application.app, user).map((lock) => placed(application, lock)),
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
        LIBRARY: 'developerLibrary',
        SINCE: ({ time }) => when(time),
        REASON: 'reason',
      },
      'Nothing is checked out.',
    ),
});
