import { ChangeError } from '../../base/error';
import {
  allRights,
  hasGrants,
  listGrants,
  restrictApplication,
  restrictedApplications as listRestricted,
  setRights,
  type Holding,
  type Right,
} from '../../change/authority/grants';
import {
  addAdministrator,
  changeUserGroup,
  createUserGroup,
  deleteUserGroup,
  hardenSite,
  listUserGroups,
  removeAdministrator,
} from '../../site/users';
import * as field from '../fields';
import { listSection } from '../list-section';
import { settingsSection } from '../settings-section';

export const administrators = listSection({
  key: 'administrators',
  help: "The site's administrators.",
  identity: { user: field.word('The user.') },
  fields: {},
  list: ({ site }) => site.administrators.map((user) => ({ user })),
  nameOf: ({ user }) => `Administrator ${user}`,
  add: ({ user }, _, { site }) => addAdministrator(site, user),
  remove({ user }, { site, comparing }) {
    if (comparing || (user !== site.user && user !== site.actualUser)) return removeAdministrator(site, user);
    throw new ChangeError(
      'inUse',
      'That is you, and you could not put it right afterwards.',
      `List yourself in the file. To step down: chgctl rmvsiteadm ${user}`,
    );
  },
});

export const userGroups = listSection({
  key: 'userGroups',
  help: 'Groups of users, to grant rights to.',
  identity: { group: field.name('Its name.') },
  fields: { users: field.listOf(field.word(), 'All of its users.') },
  list: ({ site }) => listUserGroups(site),
  nameOf: ({ group }) => `User group ${group}`,
  add: ({ group }, { users }, { site }) => createUserGroup(site, group, users),
  change: ({ group }, { users = [] }, { site }, { current }) =>
    changeUserGroup(site, group, {
      add: users.filter((user) => !current.users.includes(user)),
      remove: current.users.filter((user) => !users.includes(user)),
    }),
  remove: ({ group }, { site }) => deleteUserGroup(site, group),
});

function rightsOf({ user, group }: Holding, given: readonly (Right | '*ALL')[] = []): Right[] {
  if ((user === undefined) === (group === undefined))
    throw new ChangeError('badDefinition', 'A grant is to one user, or to one group.', 'Give it one of those fields.');
  if (given.length === 0)
    throw new ChangeError('badDefinition', 'It has no rights.', 'To revoke it, leave it out, and add --remove');
  return allRights.filter((right) => given.includes(right) || given.includes('*ALL'));
}

export const grants = listSection({
  key: 'grants',
  help: 'The rights of one user or group in an application. It is open to all until its first grant.',
  identity: {
    app: field.word('The application, or *ALL.'),
    level: field.optional(field.integer('The level. 0 is the development library. Without it, every level.', 0)),
    user: field.optional(field.word('The user, or *PUBLIC.')),
    group: field.optional(field.name('The user group, in place of a user.')),
  },
  fields: { rights: field.listOf(field.choice([...allRights, '*ALL']), 'All of the rights that this grant gives.') },
  list: ({ site }) =>
    listGrants(site).map(({ app, level, user, group, rights }) => ({
      app,
      level: level ?? undefined,
      user: user ?? undefined,
      group: group ?? undefined,
      rights,
    })),
  nameOf: ({ app, level, user, group }) =>
    `Grant to ${[user, group && `group ${group}`].filter(Boolean).join(' and ') || 'nobody'} in ${app}${level === undefined ? '' : ` level ${level}`}`,
  add: (holding, { rights }, { site }) => setRights(site, holding, rightsOf(holding, rights)),
  change: (holding, { rights }, { site }) => setRights(site, holding, rightsOf(holding, rights)),
  remove: (holding, { site }) => setRights(site, holding, []),
});

/** Without it, an application whose grants were all revoked would be open to all in a site made from the file. */
export const restrictedApplications = listSection({
  key: 'restrictedApplications',
  help: 'Applications that have no grant, and yet are not open to all. None is ever opened again.',
  identity: { app: field.word('The application, or *ALL.') },
  fields: {},
  list: ({ site }) => listRestricted(site).map((app) => ({ app })),
  nameOf: ({ app }) => `Restriction of ${app}`,
  implied: ({ app }, { site }) => hasGrants(site, app),
  add: ({ app }, _, { site }) => restrictApplication(site, app),
});

export const security = settingsSection({
  key: 'security',
  name: 'Security',
  help: 'What SECSITE sets.',
  fields: { hardened: field.flag('Whether the site is hardened. A file can harden a site, and never opens one.') },
  // An open site exports nothing, so that its file can be applied to a hardened one.
  get: ({ site, forCopy }) => (site.hardenedSince === null || forCopy ? {} : { hardened: true }),
  change({ hardened }, { site }) {
    if (hardened) hardenSite(site);
    else if (site.hardenedSince !== null)
      throw new ChangeError(
        'badDefinition',
        'The site is hardened, and a file does not open it.',
        'Leave the field out, or else run: chgctl secsite --harden no',
      );
  },
});
