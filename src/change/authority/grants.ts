import { groupBy } from '../../base/collections';
import { ChangeError } from '../../base/error';
import { audited } from '../../site/audit';
import type { Site } from '../../site/site';
import { checkUserNames, getUserGroup } from '../../site/users';
import { getApplication, getLevel } from '../applications';

/** Each right, and what it lets a user do. */
export const rights = {
  '*CHKOUT': 'check out',
  '*CHKIN': 'check in',
  '*VIEW': 'view',
  '*ADD': 'add forms',
  '*UPDATE': 'update',
  '*RUN': 'run',
  '*DISTRIBUTE': 'distribute',
  '*PURGE': 'purge',
  '*DEFINE': 'change definitions',
} as const;

export type Right = keyof typeof rights;

export const allRights = Object.keys(rights) as Right[];

export interface Grant {
  /** A user, or `*PUBLIC` for everyone. Null where it is a group's. */
  user: string | null;
  group: string | null;
  /** An application, or `*ALL`. */
  app: string;
  /** Null for every level. The development library is level 0. */
  level: number | null;
  rights: Right[];
}

export interface GrantRequest {
  users?: readonly string[];
  groups?: readonly string[];
  app: string;
  level?: number;
  rights: readonly Right[];
}

type StoredGrant = Omit<Grant, 'rights'> & { granted: Right };

function gathered(rows: readonly StoredGrant[]): Grant[] {
  return [...groupBy(rows, ({ user, group, app, level }) => JSON.stringify([user, group, app, level])).values()].map(
    (same) => {
      const { granted, ...holder } = same[0] as StoredGrant;
      return { ...holder, rights: allRights.filter((right) => same.some((row) => row.granted === right)) };
    },
  );
}

const select = 'SELECT user, userGroup AS "group", app, level, granted FROM grants';

export function listGrants(site: Site): Grant[] {
  return gathered(site.database.all(`${select} ORDER BY app, userGroup, user, level`));
}

/** What reaches a user: by name, through a group, or as one of the public. */
export function grantsOf(site: Site, user: string): Grant[] {
  return gathered(
    site.database.all(
      `${select} WHERE user IN (?, '*PUBLIC') OR userGroup IN (SELECT name FROM groupMembers WHERE user = ?) ORDER BY app, userGroup, user, level`,
      user,
      user,
    ),
  );
}

/** The applications that have ever had a grant, perhaps with `*ALL`. Revoking the last does not open one again. */
export function restrictedApplications(site: Site): string[] {
  return site.database.column('SELECT app FROM restrictions');
}

function rowsOf(site: Site, { users = [], groups = [], app, level, rights: wanted }: GrantRequest): StoredGrant[] {
  if (app !== '*ALL') {
    const application = getApplication(site, app);
    if (level) getLevel(application, level);
  }
  const holders = [
    ...users.map((user) => ({ user, group: null })),
    ...groups.map((name) => ({ user: null, group: getUserGroup(site, name).group })),
  ];
  if (holders.length === 0 || wanted.length === 0) {
    throw new ChangeError(
      'missingParameter',
      holders.length === 0 ? 'USER or GRP is needed, to say whose rights are meant.' : 'AUT names no right.',
      `For example: chgctl grtappaut '${app}' --user DEVELOPER --aut view,chkout`,
    );
  }
  return holders.flatMap((holder) => wanted.map((granted) => ({ ...holder, app, level: level ?? null, granted })));
}

function describe({ users = [], groups = [], app, level, rights: wanted }: GrantRequest): string {
  const holders = [...users, ...groups.map((group) => `group ${group}`)];
  return `${wanted.join(' ')} in ${app}${level === undefined ? '' : ` level ${level}`}: ${holders.join(', ')}`;
}

const matches = 'user IS :user AND userGroup IS :group AND app = :app AND granted = :granted';

/** Returns the application's grants. */
export function grantAuthority(site: Site, request: GrantRequest): Grant[] {
  checkUserNames(
    request.users?.filter((user) => user !== '*PUBLIC'),
    "To grant it to everyone: --user '*PUBLIC'",
  );
  return audited(site, 'GRTAPPAUT', describe(request), () => {
    for (const row of rowsOf(site, request)) {
      site.database.run(`DELETE FROM grants WHERE ${matches} AND level IS :level`, { ...row });
      site.database.run('INSERT INTO grants VALUES (:user, :group, :app, :level, :granted)', { ...row });
    }
    const restricted = restrictedApplications(site);
    if (site.hardenedSince === null && !restricted.includes(request.app) && !restricted.includes('*ALL')) {
      const subject = request.app === '*ALL' ? 'Every application' : `Application ${request.app}`;
      site.reporter.warn(`${subject} is now open only to administrators, and to those who have a grant.`);
    }
    site.database.run('INSERT OR IGNORE INTO restrictions VALUES (?)', request.app);
    return listGrants(site).filter(({ app }) => app === request.app);
  });
}

/** Without a level, it revokes at every level. Returns the application's grants that remain. */
export function revokeAuthority(site: Site, request: GrantRequest): Grant[] {
  return audited(site, 'RVKAPPAUT', describe(request), () => {
    const removals = rowsOf(site, request).map((row) =>
      site.database.run(`DELETE FROM grants WHERE ${matches} AND (:level IS NULL OR level = :level)`, { ...row }),
    );
    if (removals.every(({ changes }) => changes === 0)) {
      throw new ChangeError(
        'notFound',
        `There is no such grant: ${describe(request)}.`,
        'A right is revoked just as it was granted. List the grants: chgctl wrkappaut',
      );
    }
    for (const user of request.users ?? []) {
      const still = grantsOf(site, user).find(
        ({ app, level, rights: held }) =>
          [request.app, '*ALL'].includes(app) &&
          (level === null || level === (request.level ?? level)) &&
          request.rights.some((right) => held.includes(right)),
      );
      if (still)
        site.reporter.warn(`${user} still has some of that, by another grant. See: chgctl wrkappaut --user ${user}`);
    }
    return listGrants(site).filter(({ app }) => app === request.app);
  });
}

/** Call it in the transaction that removes the application or the level. */
export function forgetGrants(site: Site, app: string, level?: number): void {
  site.database.run('DELETE FROM grants WHERE app = ? AND (? IS NULL OR level = ?)', app, level ?? null, level ?? null);
  if (level === undefined) site.database.run('DELETE FROM restrictions WHERE app = ?', app);
}
