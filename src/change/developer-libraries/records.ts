import type { Site } from '../../site/site';

/** A library that a naming template gave to one user of an application. */
export interface DeveloperLibrary {
  library: string;
  app: string;
  user: string;
  /** When it was made, or work last came into it. */
  lastCheckout: string;
}

export interface DeveloperRecord extends DeveloperLibrary {
  /** Where its folder really was when it was made. See `locationOf`. */
  location: string;
  /** How many folders were made for it, counting up from its own. None if an empty one was there. */
  madeFolders: number;
}

/** Those that do not stand are being made or deleted, or were when a command was killed. */
export function developerRecords(site: Site, stands = true): DeveloperRecord[] {
  return site.database.all(
    'SELECT library, app, user, lastCheckout, location, madeFolders FROM developerLibraries WHERE stands = ? ORDER BY library',
    Number(stands),
  );
}

export function findDeveloperRecord(site: Site, name: string): DeveloperRecord | undefined {
  return developerRecords(site).find(({ library }) => library === name);
}

/** It does not stand yet. */
export function addDeveloperRecord(site: Site, record: DeveloperRecord): void {
  site.database.run(
    'INSERT INTO developerLibraries VALUES (:library, :app, :user, :location, :madeFolders, :lastCheckout, 0)',
    { ...record },
  );
}

export function setStanding(site: Site, library: string, stands: boolean): void {
  site.database.run('UPDATE developerLibraries SET stands = ? WHERE library = ?', Number(stands), library);
}

export function setLastCheckout(site: Site, library: string, time: string): void {
  site.database.run('UPDATE developerLibraries SET lastCheckout = ? WHERE library = ?', time, library);
}
