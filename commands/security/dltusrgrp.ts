import { defineCommand } from '../../src/cli/command';
import { name } from '../../src/cli/parameters';
import { deleteUserGroup } from '../../src/site/users';
import { may } from '../authority';

export default defineCommand({
  name: 'DLTUSRGRP',
  summary: 'Delete a group of users, with its grants',
  parameters: { grp: name('The group.').required() },
  examples: ['dltusrgrp CONTRACTORS'],
  authority: may.administrator,
  run: ({ grp }, { site }) => deleteUserGroup(site, grp),
  show: ({ group }) => `Group ${group} is deleted, and so are its grants.`,
});
