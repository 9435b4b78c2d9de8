import { defineCommand } from '../../src/cli/command';
import { name, words } from '../../src/cli/parameters';
import { createUserGroup } from '../../src/site/users';
import { may } from '../authority';
import { showGroup } from './settings';

export default defineCommand({
  name: 'CRTUSRGRP',
  summary: 'Make a group of users, to grant rights to',
  parameters: { grp: name('Its name.').required(), user: words('user', 'Its users.') },
  examples: ['crtusrgrp DEVELOPERS DEVELOPER1,DEVELOPER2'],
  authority: may.administrator,
  run: ({ grp, user }, { site }) => createUserGroup(site, grp, user),
  show: showGroup,
});
