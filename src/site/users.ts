import fs from 'node:fs';
import { groupBy } from '../base/collections';
import { ChangeError } from '../base/error';
import { notFound } from '../base/wording';
import { audited, now } from './audit';
import type { Site } from './site';

export interface UserGroup {
  group: string;
  users: string[];
}

export function addAdministrator(site: Site, user: string): string[] {
  return audited(site, 'ADDSITEADM', user, () => {
    if (site.administrators.includes(user))
      throw new ChangeError('alreadyExists', `${user} is an administrator already.`, 'See them: chgctl dspsite');
    site.database.run('INSERT INTO administrators VALUES (?)', user);
    return site.administrators;
  });
}

export function removeAdministrator(site: Site, user: string): string[] {
  return audited(site, 'RMVSITEADM', user, () => {
    if (!site.administrators.includes(user)) throw notFound('Administrator', user, site.administrators, 'dspsite');
    if (site.administrators.length === 1)
      throw new ChangeError('inUse', `${user} is the only administrator.`, 'Add another first: chgctl addsiteadm USER');
    site.database.run('DELETE FROM administrators WHERE user = ?', user);
    return site.administrators;
  });
}

/** In a hardened site nobody acts as another, and nobody has a right without a grant. */
export function hardenSite(site: Site, harden = true, reason = ''): { hardenedSince: string | null } {
  if (harden && site.user !== site.actualUser) {
    throw new ChangeError(
      'notAuthorized',
      'A site cannot be hardened by someone who acts as another.',
      'Run it again without --as.',
    );
  }
  if (harden !== (site.hardenedSince !== null)) {
    audited(
      site,
      'SECSITE',
      `${harden ? 'Hardened' : 'Opened again'}. ${reason}`.trim(),
      () => site.database.run('UPDATE site SET hardenedSince = ?', harden ? now() : null),
      { outcome: harden ? 'done' : 'override' },
    );
  }
  if (harden && (fs.statSync(site.home).mode & 0o022) !== 0)
    site.reporter.warn(`Other accounts can write ${site.home}, and so change anything. Stop that with chmod go-w.`);
  return { hardenedSince: site.hardenedSince };
}

export function listUserGroups(site: Site): UserGroup[] {
  const members = site.database.all<{ name: string; user: string }>(
    'SELECT name, user FROM groupMembers ORDER BY user',
  );
  const byGroup = groupBy(members, ({ name }) => name);
  return site.database
    .column<string>('SELECT name FROM userGroups ORDER BY name')
    .map((group) => ({ group, users: byGroup.get(group)?.map(({ user }) => user) ?? [] }));
}

export function getUserGroup(site: Site, name: string): UserGroup {
  const all = listUserGroups(site);
  const found = all.find(({ group }) => group === name);
  if (found) return found;
  throw notFound(
    'Group',
    name,
    all.map(({ group }) => group),
    'wrkusrgrp',
  );
}

function saveMembers(site: Site, group: string, users: readonly string[]): UserGroup {
  site.database.run('DELETE FROM groupMembers WHERE name = ?', group);
  for (const user of new Set(users)) site.database.run('INSERT INTO groupMembers VALUES (?, ?)', group, user);
  return getUserGroup(site, group);
}

export function createUserGroup(site: Site, group: string, users: readonly string[] = []): UserGroup {
  return audited(site, 'CRTUSRGRP', `${group}: ${users.join(' ')}`, () => {
    if (site.database.run('INSERT OR IGNORE INTO userGroups VALUES (?)', group).changes === 0)
      throw new ChangeError('alreadyExists', `Group ${group} exists already.`, `Change it: chgctl chgusrgrp ${group}`);
    return saveMembers(site, group, users);
  });
}

export function changeUserGroup(
  site: Site,
  group: string,
  { add = [], remove = [] }: { add?: readonly string[]; remove?: readonly string[] },
): UserGroup {
  const detail = [...add.map((user) => `+${user}`), ...remove.map((user) => `-${user}`)].join(' ');
  return audited(site, 'CHGUSRGRP', `${group}: ${detail}`, () => {
    const { users } = getUserGroup(site, group);
    const stranger = remove.find((user) => !users.includes(user));
    if (stranger !== undefined) throw notFound(`In group ${group}, user`, stranger, users, 'wrkusrgrp');
    return saveMembers(site, group, [...users.filter((user) => !remove.includes(user)), ...add]);
  });
}

/** Its grants go with it. */
export function deleteUserGroup(site: Site, group: string): UserGroup {
  return audited(site, 'DLTUSRGRP', group, () => {
    const found = getUserGroup(site, group);
    site.database.run('DELETE FROM userGroups WHERE name = ?', group);
    return found;
  });
}
