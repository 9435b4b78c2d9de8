import { defineCommand } from '../../src/cli/command';
import { name, words } from '../../src/cli/parameters';
import { changeUserGroup } from '../../src/site/users';
import { may } from '../authority';
import { showGroup } from './settings';

export default defineCommand({
  name: 'CHGUSRGRP',
  summary: 'Add users to a group, or take them out',
  parameters: {
    grp: name('The group.').required(),
    add: words('user', 'Users to add.'),
    rmv: words('user', 'Users to take out.'),
  },
  examples: ['chgusrgrp DEVELOPERS --add DEVELOPER3 --rmv DEVELOPER1'],
  authority: may.administrator,
  run: ({ grp, add, rmv }, { site }) => changeUserGroup(site, grp, { add, remove: rmv }),
  show: showGroup,
});
