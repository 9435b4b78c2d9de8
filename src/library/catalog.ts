import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { sha256 } from '../base/hash';
import type { Findings } from '../scan/findings';
import type { Site } from '../site/site';
import type { Reading, SourceFile } from './examine';
import { requireFolder, type Library } from './libraries';
import type { ObjectCodes } from './object-codes';
import { readFile, stampOf, type StampedFile } from './read-file';
import { walk } from './walk';

/** The build fills this in from the scanners' source, so that a mended scanner reads every member again. */
declare const SCANNER_VERSION: string;

const BATCH = 5000;

export interface Catalog {
  library: Library;
  /** Changes whenever a file does. */
  revision: string;
  warnings: string[];
}

export function readingOf({ ccsid }: Library, codes: ObjectCodes): Reading {
  return { sourceTypes: codes.sourceTypes, ccsid };
}

/** Brings the site's record of a folder up to date, reading only the files that changed. It writes nothing into the folder. */
export function refreshCatalog(site: Site, library: Library, codes: ObjectCodes): Catalog {
  requireFolder(library);
  const { database } = site;
  const name = library.library;
  const reading = readingOf(library, codes);
  const settings = sha256(JSON.stringify([SCANNER_VERSION, library.dir, reading]));
  const stored = database.get<{ settings: string; revision: string }>(
    'SELECT settings, revision FROM catalogs WHERE library = ?',
    name,
  );
  const sameSettings = stored?.settings === settings;
  const rows = sameSettings
    ? database.all<{ path: string; stamp: string }>('SELECT path, stamp FROM files WHERE library = ?', name)
    : [];
  const stamps = new Map(rows.map(({ path, stamp }) => [path, stamp]));

  const { paths, closed, warnings } = walk(library.dir, new Set([site.home, site.configuration.home]));
  // What was in a folder that is now closed is unreadable, which is not the same as deleted.
  const known = closed.length > 0 ? database.column<string>('SELECT path FROM files WHERE library = ?', name) : [];
  for (const path of known) if (closed.some((folder) => path.startsWith(folder))) paths.push(path);
  const stale = paths.filter((path) => {
    const stamp = stamps.get(path);
    stamps.delete(path);
    return !stamp || stamp !== currentStamp(`${library.dir}/${path}`);
  });
  if (sameSettings && stale.length === 0 && stamps.size === 0) return { library, revision: stored.revision, warnings };

  let revision = '';
  // In batches, so that neither memory nor another command's wait grows with the library.
  for (let start = 0; start === 0 || start < stale.length; start += BATCH) {
    const files = stale.slice(start, start + BATCH).map((path, index) => {
      site.reporter.progress(`Reading ${name}`, start + index + 1, stale.length);
      return readFile(library.dir, path, reading);
    });
    database.transaction(() => {
      if (start === 0 && !sameSettings) database.run('DELETE FROM files WHERE library = ?', name);
      if (start === 0)
        for (const path of stamps.keys()) database.run('DELETE FROM files WHERE library = ? AND path = ?', name, path);
      for (const file of files) store(site, name, file);
      revision = randomUUID();
      database.run('INSERT OR REPLACE INTO catalogs VALUES (?, ?, ?)', name, settings, revision);
    });
  }
  return { library, revision, warnings };
}

function currentStamp(file: string): string | undefined {
  try {
    return stampOf(fs.lstatSync(file));
  } catch {
    // Reading the file will say what is wrong with it.
    return undefined;
  }
}

function store(
  site: Site,
  library: string,
  { path, stamp, hash, mode, sourceType, problem, findings }: StampedFile,
): void {
  site.database.run(
    'INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
    library,
    path,
    stamp,
    hash,
    mode,
    sourceType,
    problem,
    JSON.stringify(findings),
  );
}

/** The files as of the last refresh, in order of path. */
export function catalogFiles(site: Site, library: string): SourceFile[] {
  return site.database
    .all<Omit<SourceFile, 'findings'> & { findings: string }>(
      'SELECT path, hash, mode, sourceType, problem, findings FROM files WHERE library = ? ORDER BY path',
      library,
    )
    .map((row) => ({ ...row, findings: JSON.parse(row.findings) as Findings }));
}
