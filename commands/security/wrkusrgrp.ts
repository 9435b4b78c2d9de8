import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { listUserGroups } from '../../src/site/users';
import { may } from '../authority';

export default defineCommand({
  name: 'WRKUSRGRP',
  summary: 'List the groups of users',
  parameters: {},
  examples: ['wrkusrgrp'],
  authority: may.site('*VIEW'),
  run: (_, { site }) => listUserGroups(site),
  show: (groups) =>
    table(
      groups,
      { GROUP: 'group', USERS: ({ users }) => users.join(' ') },
      'There are no groups. Make one: chgctl crtusrgrp NAME USERS',
    ),
});
