import { dataStore } from '../data/store';
import type { Database } from '../site/database';
import type { Site } from '../site/site';

const INCREMENTAL = 2;
/** Each lot is a transaction, so that the log stays small and other writers get their turn. */
const PAGES_AT_A_TIME = 2000;

/** The archive and the data store are made on first use, which a look for things to delete must not be. */
export function hasDatabase(site: Site, name: 'archive.db' | 'data.db'): boolean {
  return site.database.get('SELECT 1 FROM databases WHERE name = ?', name) !== undefined;
}

export function databasesOf(site: Site): Database[] {
  return [
    ...(hasDatabase(site, 'archive.db') ? [site.archive.database] : []),
    ...(hasDatabase(site, 'data.db') ? [dataStore(site)] : []),
    site.database,
  ];
}

/** Gives a database's free pages back to the file system. SQLite would otherwise keep them for itself. */
export function shrink({ connection }: Database): void {
  const numberOf = (pragma: string): number => connection.pragma(pragma, { simple: true }) as number;
  const free = numberOf('freelist_count');
  if (free === 0) return;
  // Only a rewrite can give a file the map by which its pages are moved. That is needed once.
  if (numberOf('auto_vacuum') !== INCREMENTAL) connection.exec('PRAGMA auto_vacuum = INCREMENTAL; VACUUM');
  else
    for (let left = free; left > 0; left -= PAGES_AT_A_TIME)
      connection.exec(`PRAGMA incremental_vacuum(${PAGES_AT_A_TIME})`);
  // It does not wait for a backup that is reading the old pages. The file is then cut by a later checkpoint.
  const timeout = numberOf('busy_timeout');
  connection.pragma('busy_timeout = 0');
  try {
    connection.pragma('wal_checkpoint(TRUNCATE)');
  } finally {
    connection.pragma(`busy_timeout = ${timeout}`);
  }
}
