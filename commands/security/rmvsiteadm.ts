import { defineCommand } from '../../src/cli/command';
import { word } from '../../src/cli/parameters';
import { removeAdministrator } from '../../src/site/users';
import { may } from '../authority';

export default defineCommand({
  name: 'RMVSITEADM',
  summary: 'Take a user off the administrators, unless that is the last',
  parameters: { user: word('user', 'The user.').required() },
  examples: ['rmvsiteadm MANAGER'],
  authority: may.administrator,
  run: ({ user }, { site }) => ({ administrators: removeAdministrator(site, user) }),
  show: ({ administrators }) => `The administrators are now ${administrators.join(', ')}.`,
});
