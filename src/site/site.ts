import fs from 'node:fs';
import path from 'node:path';
import Sqlite from 'better-sqlite3';
import { remember } from '../base/collections';
import { ChangeError, codeOf, reasonOf } from '../base/error';
import { didYouMean } from '../base/wording';
import type { Call } from '../cl/call';
import { Archive, archiveMigrations } from './archive';
import type { Configuration } from './configuration';
import { Database } from './database';
import { actualUserOf } from './identity';
import { migrations } from './migrations';

/** How the core speaks to whoever runs it, without printing. */
export interface Reporter {
  warn(message: string): void;
  progress(activity: string, done: number, total: number): void;
}

export interface SiteOptions {
  /** A named environment: a site of its own, inside the main one's folder. */
  environment?: string;
  /** The user to act as. Only administrators may. */
  as?: string;
  /** Whether to make the site if it is not there. Otherwise a missing site reads as an empty one. */
  create?: boolean;
  reporter?: Reporter;
  /** Runs a chgctl command that a definition holds, such as a create command. */
  runCall?: (call: Call, site: Site) => Promise<unknown>;
}

/**
 * In this order, a snapshot of each has all that an earlier one refers to: rows are audited before they are
 * committed, and content is archived before a record names it.
 */
export const databaseNames = ['data.db', 'site.db', 'archive.db'] as const;

const silent: Reporter = { warn: () => undefined, progress: () => undefined };

/** One folder: the control database, the archive and the data store. */
export class Site {
  readonly home: string;
  readonly exists: boolean;
  readonly database: Database;
  readonly actualUser: string;
  readonly user: string;
  readonly reporter: Reporter;
  private readonly databases = new Map<string, Database>();
  private lockHolder: Sqlite.Database | undefined;

  constructor(
    readonly configuration: Configuration,
    readonly options: SiteOptions = {},
  ) {
    this.home = homeOf(configuration.home, options);
    this.reporter = options.reporter ?? silent;
    this.exists = options.create === true || isFile(path.join(this.home, 'site.db'));
    if (options.create) makeHome(this.home);
    this.actualUser = actualUserOf(this.home, process.env);
    this.user = options.as?.toUpperCase() ?? this.actualUser;
    this.database = this.open('site.db', migrations);
    if (this.administrators.length === 0) {
      this.database.run(
        'INSERT INTO administrators SELECT ? WHERE NOT EXISTS (SELECT 1 FROM administrators)',
        this.actualUser,
      );
    }
  }

  get administrators(): string[] {
    return this.database.column('SELECT user FROM administrators ORDER BY user');
  }

  /** When SECSITE hardened it. */
  get hardenedSince(): string | null {
    return this.database.column<string | null>('SELECT hardenedSince FROM site')[0] ?? null;
  }

  get archive(): Archive {
    return new Archive(this.open('archive.db', archiveMigrations));
  }

  get locked(): boolean {
    return this.lockHolder !== undefined;
  }

  /** One of the site's databases, opened on first use. */
  open(name: string, schema: readonly string[], prepare?: (database: Database) => void): Database {
    return remember(this.databases, name, () => {
      const database = new Database(
        this.exists ? path.join(this.home, name) : ':memory:',
        schema,
        this.configuration.lockWait,
      );
      prepare?.(database);
      return database;
    });
  }

  requireAdministrator(deed: string): void {
    if (!this.administrators.includes(this.user)) throw this.notAdministrator(this.user, deed);
  }

  /** Whoever opens the site calls it first. */
  requireIdentity(): void {
    if (this.user === this.actualUser) return;
    if (this.hardenedSince !== null) {
      throw new ChangeError(
        'notAuthorized',
        `The site is hardened, so ${this.actualUser} may not act as ${this.user}.`,
        `Have ${this.user} run the command.`,
      );
    }
    if (!this.administrators.includes(this.actualUser))
      throw this.notAdministrator(this.actualUser, 'act as someone else');
  }

  private notAdministrator(user: string, deed: string): ChangeError {
    return new ChangeError(
      'notAuthorized',
      `${user} is not an administrator, and so may not ${deed}.`,
      `Ask ${this.administrators.join(' or ')}.`,
    );
  }

  /** Takes the site's one lock. The kernel holds it, so it cannot outlive a killed process. */
  lock(waitSeconds = this.configuration.lockWait): void {
    if (this.lockHolder)
      throw new ChangeError(
        'busy',
        'A command that changes the site cannot run inside another.',
        'A create command or PRECMD may be QSH, CALL, RUNSQL, or a command that only reads.',
      );
    const holder = new Sqlite(this.exists ? path.join(this.home, 'lock.db') : ':memory:', {
      timeout: Math.round(waitSeconds * 1000),
    });
    try {
      holder.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    } catch (error) {
      holder.close();
      if (codeOf(error) !== 'SQLITE_BUSY') throw error;
      throw new ChangeError(
        'busy',
        `Another command still holds the site after ${this.configuration.lockWait} seconds.`,
        'Run the command again when it has ended, or raise lockWait in the configuration.',
      );
    }
    this.lockHolder = holder;
  }

  unlock(): void {
    this.lockHolder?.close();
    this.lockHolder = undefined;
  }

  close(): void {
    this.unlock();
    for (const database of this.databases.values()) database.close();
    this.databases.clear();
  }
}

function isFile(file: string): boolean {
  try {
    return fs.statSync(file).isFile();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return false;
    throw unusableHome(path.dirname(file), error);
  }
}

function makeHome(home: string): void {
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

export function listEnvironments(main: string): string[] {
  const folder = path.join(main, 'environments');
  return fs.existsSync(folder) ? fs.readdirSync(folder) : [];
}

export function homeOf(main: string, { environment, create }: SiteOptions): string {
  if (environment === undefined || environment === '*DFT') return main;
  const known = listEnvironments(main);
  if (/^[^./\\][^/\\]*$/.test(environment) && (create || known.includes(environment)))
    return path.join(main, 'environments', environment);
  throw new ChangeError(
    'unknownEnvironment',
    `Environment ${environment} does not exist.`,
    didYouMean(environment, known, `Its first library makes it: chgctl crtlib NAME FOLDER --env ${environment}`),
  );
}
