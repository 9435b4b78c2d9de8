import { ChangeError } from '../base/error';
import { notFound } from '../base/wording';
import { libraryListOf } from '../library/libraries';
import type { Site } from '../site/site';

export interface ApproverGroup {
  group: string;
  approvers: string[];
  /** Those of the approvers without whom it is never satisfied. */
  required: string[];
  quorum: number;
  /** It approves emergency forms, in place of the level's other groups. */
  emergency: boolean;
}

export interface Level {
  app: string;
  level: number;
  library: string;
  levelType: '*QAC' | '*PRD';
  /** These three are the level's own approver group. */
  approvers: string[];
  required: string[];
  quorum: number;
  approverGroups: ApproverGroup[];
  /** Whether a form takes its members out of the library that they came from. */
  deleteFrom: boolean;
  /** Whether a line that is only verified fails. */
  compileRequired: boolean;
  /** Otherwise a form may take a member that nobody has checked out. */
  checkoutRequired: boolean;
  /** Whether a form's authors are barred from running it. */
  independentInstaller: boolean;
  /** Nothing is installed in it, or backed out. */
  locked: boolean;
  /** Masks that the names of new objects must fit. */
  nameRules: string[];
  /** The days and times at which forms may run. Empty for any time. */
  window: string;
  timeZone: string;
  /** How long an emergency form may stand before its review is overdue. */
  reviewDays: number;
}

export interface Application {
  app: string;
  devLibrary: string;
  xrefTable: string;
  text: string;
  /** Names, perhaps generic, that exist on the host without source here. */
  externalObjects: string[];
  /** Where emergency checkouts are worked on. Null until the first. */
  emergencyLibrary: string | null;
  levels: Level[];
}

/** The way into one level. */
export interface Route {
  application: Application;
  level: Level;
  /** The level before it. The development library counts as level 0. */
  from: Place;
  /** The level's library, then those above it. */
  libraryList: string[];
  /** It leads from the emergency library straight to production. */
  emergency: boolean;
  /** It leads from the archive: the members are those that this form replaced. */
  recovers: number | null;
}

export interface Place {
  level: number;
  library: string;
}

type StoredLevel = Pick<Level, 'app' | 'level' | 'library'> & { rules: string };

export function listApplications(site: Site): Application[] {
  const levels = site.database
    .all<StoredLevel>('SELECT * FROM levels ORDER BY level')
    .map(({ rules, ...level }) => ({ ...level, ...(JSON.parse(rules) as Omit<Level, keyof StoredLevel>) }));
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

/** Every library that it has, with its level. The development and emergency libraries are level 0. */
export function placesOf({ devLibrary, emergencyLibrary, levels }: Application): Place[] {
  return [...[devLibrary, emergencyLibrary ?? []].flat().map((library) => ({ level: 0, library })), ...levels];
}

export function applicationsWith(site: Site, library: string): Application[] {
  return listApplications(site).filter((application) =>
    placesOf(application).some((place) => place.library === library),
  );
}

export function productionOf({ levels }: Application): Level | undefined {
  return levels.find(({ levelType }) => levelType === '*PRD');
}

export function requireProduction(application: Application): Level {
  const production = productionOf(application);
  if (production) return production;
  throw new ChangeError(
    'notFound',
    `Application ${application.app} has no production level.`,
    `Add one: chgctl addapplvl ${application.app} NUMBER LIBRARY --lvltype prd`,
  );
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

export interface Destination {
  app?: string;
  level?: number;
  emergency?: boolean;
  recovers?: number | null;
}

export function routeTo(site: Site, { app, level: number, emergency = false, recovers = null }: Destination): Route {
  const application = getApplication(site, app);
  const level = emergency && number === undefined ? requireProduction(application) : getLevel(application, number);
  if (emergency && level.levelType !== '*PRD') {
    throw new ChangeError(
      'badDefinition',
      `An emergency goes straight to production, and level ${level.level} of ${application.app} is a test level.`,
      'Leave LEV out.',
    );
  }
  const below = emergency ? undefined : application.levels.findLast((each) => each.level < level.level);
  const working = (emergency && application.emergencyLibrary) || application.devLibrary;
  const from = below ?? { level: 0, library: working };
  return { application, level, from, libraryList: libraryListOf(site, level.library), emergency, recovers };
}

export function saveApplication(site: Site, { levels, ...application }: Application): void {
  site.database.run(
    `INSERT INTO applications VALUES (:app, :devLibrary, :xrefTable, :text, :externalObjects, :emergencyLibrary) ON CONFLICT DO UPDATE
     SET devLibrary = :devLibrary, xrefTable = :xrefTable, text = :text, externalObjects = :externalObjects,
       emergencyLibrary = :emergencyLibrary`,
    { ...application, externalObjects: JSON.stringify(application.externalObjects) },
  );
  site.database.run('DELETE FROM levels WHERE app = ?', application.app);
  for (const { app, level, library, ...rules } of levels)
    site.database.run('INSERT INTO levels VALUES (?, ?, ?, ?)', app, level, library, JSON.stringify(rules));
}

export function forgetApplication(site: Site, app: string): void {
  site.database.run('DELETE FROM applications WHERE app = ?', app);
}
