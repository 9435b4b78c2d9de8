import fs from 'node:fs';
import path from 'node:path';
import { ChangeError, codeOf, reasonOf, RESTORE_HINT } from '../base/error';
import { didYouMean } from '../base/wording';

/**
 * In this order, a snapshot of each has all that an earlier one refers to: rows are audited before they are
 * committed, and content is archived before a record names it.
 */
export const databaseNames = ['data.db', 'site.db', 'archive.db'] as const;

/** What marks a folder as a backup, and one as a site that is being restored. */
export const MANIFEST = 'chgctl-backup.json';
export const RESTORING = '.restoring';

/** Zero if it is not there. SQLite takes an empty file for a new database. */
export function sizeOf(home: string, name: string): number {
  try {
    return fs.statSync(path.join(home, name)).size;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return 0;
    throw unusableHome(home, error);
  }
}

export function holdsSite(home: string): boolean {
  return sizeOf(home, 'site.db') > 0;
}

export function lostDatabase(home: string, name: string): ChangeError {
  return new ChangeError('siteDamaged', `The site in ${home} has lost ${name}: it is missing or empty.`, RESTORE_HINT);
}

/** A new site must not be made over the remains of an old one, nor a backup be spoilt by being opened. */
export function requireSiteOrNone(home: string): void {
  if (holdsSite(home)) {
    if (sizeOf(home, MANIFEST) === 0) return;
    throw new ChangeError(
      'badConfiguration',
      `${home} is a backup, and not a site.`,
      `Set CHGCTL_HOME to a new folder, then: chgctl rstsite ${home}`,
    );
  }
  if (fs.existsSync(path.join(home, RESTORING)))
    throw new ChangeError(
      'siteDamaged',
      `A restore into ${home} was cut short.`,
      'Run it again: chgctl rstsite BACKUP',
    );
  // It looks again, since another command may be making the site at this moment.
  if (databaseNames.some((name) => sizeOf(home, name) > 0) && !holdsSite(home)) throw lostDatabase(home, 'site.db');
}

export function makeHome(home: string): void {
  try {
    fs.mkdirSync(home, { recursive: true });
  } catch (error) {
    throw unusableHome(home, error);
  }
}

function unusableHome(home: string, error: unknown): ChangeError {
  return new ChangeError(
    'fileSystem',
    `The site's folder ${home} cannot be used: ${reasonOf(error)}.`,
    'Set CHGCTL_HOME to a folder that you can write.',
  );
}

/** What ENV calls the main site. */
export const MAIN = '*DFT';

const environmentName = /^[\p{L}\d$#@][\p{L}\d$#@_.-]{0,63}$/u;

export function environmentsFolder(main: string): string {
  return path.join(main, 'environments');
}

/** A hidden folder there is one that is being made or deleted. */
export function listEnvironments(main: string): string[] {
  const folder = environmentsFolder(main);
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isFile() && environmentName.test(entry.name))
    .map(({ name }) => name)
    .sort();
}

export function homeOf(main: string, { environment, create }: { environment?: string; create?: boolean }): string {
  if (environment === undefined || environment === MAIN) return main;
  const known = listEnvironments(main);
  if (!environmentName.test(environment))
    throw new ChangeError(
      'unknownEnvironment',
      `'${environment.slice(0, 70)}' cannot be the name of an environment.`,
      'A name has 64 letters and digits at most, and may have _ . and - after the first. List them: chgctl wrktoenv',
    );
  if (create || known.includes(environment)) return path.join(environmentsFolder(main), environment);
  throw unknownEnvironment(environment, known);
}

export function unknownEnvironment(environment: string, known: readonly string[]): ChangeError {
  return new ChangeError(
    'unknownEnvironment',
    `Environment ${environment} does not exist.`,
    didYouMean(environment, known, `To make it: chgctl crttoenv ${environment} --env '${MAIN}'`),
  );
}

export function describeEnvironment(environment: string): string {
  return environment === MAIN ? 'the main site' : `environment ${environment}`;
}
