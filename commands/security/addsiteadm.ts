import { defineCommand } from '../../src/cli/command';
import { word } from '../../src/cli/parameters';
import { addAdministrator } from '../../src/site/users';
import { may } from '../authority';

export default defineCommand({
  name: 'ADDSITEADM',
  summary: 'Make a user an administrator of the site',
  parameters: { user: word('user', 'The user.').required() },
  examples: ['addsiteadm MANAGER'],
  authority: may.administrator,
  run: ({ user }, { site }) => ({ administrators: addAdministrator(site, user) }),
  show: ({ administrators }) => `The administrators are now ${administrators.join(', ')}.`,
});
