import { defineCommand } from '../../src/cli/command';
import { integer, word } from '../../src/cli/parameters';
import { table, when } from '../../src/cli/view';
import { listAudit } from '../../src/site/audit';

export default defineCommand({
  name: 'WRKAUDIT',
  summary: 'List who changed what, and when',
  parameters: {
    form: integer('Only what concerns this form.'),
    user: word('user', 'Only what this user did, or was done as this user.'),
  },
  examples: ['wrkaudit 2', 'wrkaudit --user DEVELOPER --csv'],
  run: (filter, { site }) => listAudit(site, filter),
  show: (rows) =>
    table(
      rows,
      {
        TIME: ({ time }) => when(time),
        USER: ({ user, actualUser }) => (user === actualUser ? user : `${user} (by ${actualUser})`),
        ACTION: 'action',
        FORM: 'form',
        DETAIL: 'detail',
      },
      'Nothing is recorded.',
    ),
});
