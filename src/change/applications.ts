import { ChangeError } from '../base/error';
import { notFound } from '../base/wording';
import { libraryListOf } from '../library/libraries';
import type { Site } from '../site/site';

export interface Level {
  app: string;
  level: number;
  library: string;
  levelType: '*QAC' | '*PRD';
  approvers: string[];
  quorum: number;
  /** Whether a form takes its members out of the library that they came from. */
  deleteFrom: boolean;
  /** Whether a line that is only verified fails. */
  compileRequired: boolean;
}

export interface Application {
  app: string;
  devLibrary: string;
  xrefTable: string;
  text: string;
  /** Names, perhaps generic, that exist on the host without source here. */
  externalObjects: string[];
  levels: Level[];
}

/** The way into one level. */
export interface Route {
  application: Application;
  level: Level;
  /** The level before it. The development library counts as level 0. */
  from: { level: number; library: string };
  /** The level's library, then those above it. */
  libraryList: string[];
}

type StoredLevel = Omit<Level, 'approvers' | 'deleteFrom' | 'compileRequired'> & {
  approvers: string;
  deleteFrom: number;
  compileRequired: number;
};

export function listApplications(site: Site): Application[] {
  const levels = site.database
    .all<StoredLevel>('SELECT * FROM levels ORDER BY level')
    .map((row) => ({
      ...row,
      approvers: JSON.parse(row.approvers) as string[],
      deleteFrom: row.deleteFrom === 1,
      compileRequired: row.compileRequired === 1,
    }));
  return site.database
    .all<Omit<Application, 'externalObjects' | 'levels'> & { externalObjects: string }>(
      'SELECT * FROM applications ORDER BY app',
    )
    .map((row) => ({
      ...row,
      externalObjects: JSON.parse(row.externalObjects) as string[],
      levels: levels.filter(({ app }) => app === row.app),
    }));
}

/** The name may be left out where the site has one application. */
export function getApplication(site: Site, name?: string): Application {
  const all = listApplications(site);
  const names = all.map(({ app }) => app);
  const found = all.find(({ app }) => app === name) ?? (name === undefined && all.length === 1 ? all[0] : undefined);
  if (found) return found;
  if (all.length === 0) {
    throw new ChangeError(
      'notFound',
      name === undefined ? 'The site has no application.' : `Application ${name} does not exist.`,
      `Make it: chgctl crtapp ${name ?? 'NAME'} DEVLIB`,
    );
  }
  if (name !== undefined) throw notFound('Application', name, names, 'wrkapp');
  throw new ChangeError(
    'missingParameter',
    `APP is required, since the site has ${names.join(' and ')}.`,
    `Say which, as in --app ${names[0]}`,
  );
}

/** The development library, then each level's. */
export function librariesOf({ devLibrary, levels }: Application): string[] {
  return [devLibrary, ...levels.map(({ library }) => library)];
}

export function getLevel({ app, levels }: Application, number?: number): Level {
  const found = number === undefined ? levels[0] : levels.find(({ level }) => level === number);
  if (found) return found;
  throw new ChangeError(
    'notFound',
    `Application ${app} has no level${number === undefined ? 's' : ` ${number}`}.`,
    levels.length > 0
      ? `Its levels are ${levels.map(({ level, library }) => `${level} (${library})`).join(', ')}.`
      : `Add one: chgctl addapplvl ${app} 1 LIBRARY`,
  );
}

export function routeTo(site: Site, app: string | undefined, number?: number): Route {
  const application = getApplication(site, app);
  const level = getLevel(application, number);
  const from = application.levels.findLast((each) => each.level < level.level) ?? {
    level: 0,
    library: application.devLibrary,
  };
  return { application, level, from, libraryList: libraryListOf(site, level.library) };
}

export function saveApplication(site: Site, { levels, ...application }: Application): void {
  site.database.run(
    `INSERT INTO applications VALUES (:app, :devLibrary, :xrefTable, :text, :externalObjects) ON CONFLICT DO UPDATE
     SET devLibrary = :devLibrary, xrefTable = :xrefTable, text = :text, externalObjects = :externalObjects`,
    { ...application, externalObjects: JSON.stringify(application.externalObjects) },
  );
  site.database.run('DELETE FROM levels WHERE app = ?', application.app);
  for (const level of levels) {
    site.database.run(
      'INSERT INTO levels VALUES (:app, :level, :library, :levelType, :approvers, :quorum, :deleteFrom, :compileRequired)',
      {
        ...level,
        approvers: JSON.stringify(level.approvers),
        deleteFrom: Number(level.deleteFrom),
        compileRequired: Number(level.compileRequired),
      },
    );
  }
}

export function forgetApplication(site: Site, app: string): void {
  site.database.run('DELETE FROM applications WHERE app = ?', app);
}
