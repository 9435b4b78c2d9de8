import fs from 'node:fs';
import path from 'node:path';
import { ChangeError } from '../../base/error';
import { dataStore } from '../../data/store';
import { changeLibrary } from '../../library/libraries';
import { audit } from '../../site/audit';
import type { Configuration } from '../../site/configuration';
import { databaseNames, homeOf, Site } from '../../site/site';
import { parentsOf, syncAll } from '../install/files';
import { faultOf, folderOf, readBackup, type Manifest, type SavedFile } from './manifest';

export interface RestoreRequest {
  from: string;
  environment?: string;
  /** Put each library in a folder of its name here, and not where it was. */
  libraryDir?: string;
  dryRun?: boolean;
}

export interface RestoredLibrary {
  library: string;
  dir: string;
  /** The files that were missing, and are put back. */
  restored: number;
  /** The files there that differ from the backup's. If any does, the folder is left as it is. */
  differing: string[];
}

export interface Restoration {
  home: string;
  /** When the backup was made. */
  time: string;
  auditHead: string;
  libraries: RestoredLibrary[];
}

const WORK_FOLDER = '.restoring';

/** Makes a site from a backup, where there is none. It overwrites nothing, and if it is cut short it can be run again. */
export function restoreSite(configuration: Configuration, request: RestoreRequest): Restoration {
  const home = homeOf(configuration.home, { environment: request.environment, create: true });
  const manifest = readBackup(request.from);
  if (!request.dryRun) requireRoom(home, manifest, request);
  const plans = manifest.libraries.map(({ library, dir: old, files }) => {
    const dir =
      request.libraryDir === undefined
        ? movedWith(old, manifest.home, home)
        : path.resolve(request.libraryDir, library);
    const there = new Set(files.filter((file) => fs.lstatSync(path.join(dir, file.path), { throwIfNoEntry: false })));
    const differing = [...there].filter((file) => faultOf(dir, file)).map((file) => file.path);
    const missing = differing.length > 0 ? [] : files.filter((file) => !there.has(file));
    return { library, dir, moved: dir !== old, missing, differing };
  });
  if (!request.dryRun) {
    const work = path.join(home, WORK_FOLDER);
    fs.mkdirSync(work, { recursive: true });
    for (const name of fs.readdirSync(work)) fs.rmSync(path.join(work, name));
    for (const { library, dir, missing } of plans) copyFiles(folderOf(request.from, library), dir, missing);
    copyFiles(request.from, work, manifest.databases);
    const site = new Site({ ...configuration, home: work });
    try {
      // A database from a newer version is refused here, before it is in place.
      void [site.archive, dataStore(site)];
      const detail = `From ${path.resolve(request.from)}, as of ${manifest.time}. What was done after that is not in this audit.`;
      audit(site, 'RSTSITE', detail, { outcome: 'override', digest: manifest.digest });
      for (const { library, dir, moved } of plans) if (moved) changeLibrary(site, library, { dir });
    } finally {
      site.close();
    }
    // The site exists once it has its control database, so that comes last.
    for (const name of [...databaseNames.filter((each) => each !== 'site.db'), 'site.db']) {
      fs.renameSync(path.join(work, name), path.join(home, name));
      syncAll([home]);
    }
    fs.rmSync(work, { recursive: true });
  }
  const libraries = plans.map(({ library, dir, missing, differing }) => ({
    library,
    dir,
    restored: missing.length,
    differing,
  }));
  return { home, time: manifest.time, auditHead: manifest.auditHead, libraries };
}

function requireRoom(home: string, manifest: Manifest, { libraryDir }: RestoreRequest): void {
  const has = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));
  const resumed = has(home, WORK_FOLDER) && !has(home, 'site.db');
  // A log that was left behind would be played into the restored database.
  const present = databaseNames.flatMap((name) => [name, `${name}-wal`]).find((name) => has(home, name));
  if (present && !resumed) {
    throw new ChangeError(
      'alreadyExists',
      `${home} holds ${present}, and a restore overwrites nothing.`,
      'Move that folder aside, or set CHGCTL_HOME to a new one. To check the backup only, add --dry-run',
    );
  }
  const shared = manifest.libraries.find(({ dir }) => movedWith(dir, manifest.home, home) === dir);
  if (shared && libraryDir === undefined && has(manifest.home, 'site.db')) {
    throw new ChangeError(
      'inUse',
      `The site that was saved is still in ${manifest.home}, and two sites cannot share ${shared.dir}.`,
      'Give the new one libraries of its own with --libdir FOLDER, or move the old site aside.',
    );
  }
}

/** A library inside the site's folder goes where the site goes. */
function movedWith(dir: string, oldHome: string, home: string): string {
  return dir.startsWith(`${oldHome}${path.sep}`) ? path.join(home, path.relative(oldHome, dir)) : dir;
}

/** A file gets its name only once it is whole. */
function copyFiles(from: string, to: string, files: readonly SavedFile[]): void {
  const temporary = path.join(to, '.chgctl-restoring');
  fs.mkdirSync(to, { recursive: true });
  for (const { path: file, mode } of files) {
    fs.mkdirSync(path.dirname(path.join(to, file)), { recursive: true });
    fs.rmSync(temporary, { force: true });
    fs.copyFileSync(path.join(from, file), temporary);
    syncAll([temporary]);
    fs.chmodSync(temporary, mode & 0o777);
    fs.renameSync(temporary, path.join(to, file));
  }
  const folders = files.flatMap((file) => parentsOf(file.path)).map((folder) => path.join(to, folder));
  syncAll([...folders, to, path.dirname(to)]);
}
