import { allRights, type Grant, type GrantRequest } from '../../src/change/authority/grants';
import { choices, integer, word, words, type ValuesOf } from '../../src/cli/parameters';
import { table, type View } from '../../src/cli/view';
import type { UserGroup } from '../../src/site/users';

export const grantParameters = {
  app: word('name', 'The application, or *ALL for every one, and for libraries that are in none.').required(),
  user: words('user', 'The users, or *PUBLIC for everyone.'),
  aut: choices([...allRights, '*ALL'], 'The rights.').required(),
  lev: integer('The level. 0 is the development library. Without it, every level.', 0),
  grp: words('name', 'User groups, beside or in place of USER.'),
};

export function grantRequestOf({ app, user, aut, lev, grp }: ValuesOf<typeof grantParameters>): GrantRequest {
  const rights = allRights.filter((right) => aut.includes(right) || aut.includes('*ALL'));
  return { app, users: user, groups: grp, level: lev, rights };
}

export function showGrants(grants: readonly Grant[]): View {
  return table(
    grants,
    {
      APP: 'app',
      LEVEL: ({ level }) => level ?? '*ALL',
      USER: 'user',
      GROUP: 'group',
      RIGHTS: ({ rights }) => rights.join(' '),
    },
    'There are no such grants.',
  );
}

export function showGroup({ group, users }: UserGroup): View {
  return `Group ${group} has ${users.join(', ') || 'no users'}.`;
}
