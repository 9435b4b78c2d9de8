import fs from 'node:fs';
import path from 'node:path';
import { decode, isEbcdicPage } from '../base/decode';
import { reasonOf } from '../base/error';
import { foldName } from '../base/names';

/** What the `iproj.json` and `.ibmi.json` files of a tree say. */
export interface ProjectSettings {
  /** The compile's EBCDIC code page for a folder and those in it, innermost first. */
  folderCcsids: [folder: string, ccsid: number][];
  /** Where the members of each project look for copy members, in order. Folders are in upper case and end in `/`. */
  includePaths: [project: string, folders: string[]][];
  warnings: string[];
}

export function isSettingsFile(name: string): boolean {
  return name === 'iproj.json' || name === '.ibmi.json';
}

interface Stated {
  tgtccsid?: unknown;
  includePath?: unknown;
  build?: { tgtCcsid?: unknown };
}

export function readProjectSettings(dir: string, files: readonly string[]): ProjectSettings {
  const settings: ProjectSettings = { folderCcsids: [], includePaths: [], warnings: [] };
  for (const file of files.toSorted(
    (a, b) => path.posix.dirname(`/${b}`).length - path.posix.dirname(`/${a}`).length,
  )) {
    const folder = file.slice(0, file.lastIndexOf('/') + 1);
    try {
      const { tgtccsid, build, includePath } = JSON.parse(
        decode(fs.readFileSync(path.join(dir, file)))?.text ?? '',
      ) as Stated;
      const ccsid = Number(build?.tgtCcsid ?? tgtccsid);
      if (isEbcdicPage(ccsid)) settings.folderCcsids.push([folder, ccsid]);
      const listed = [includePath].flat().filter((each) => typeof each === 'string');
      if (listed.length > 0)
        settings.includePaths.push([
          folder,
          listed.map((each) => foldName(path.posix.join('/', folder, each, '/').slice(1))),
        ]);
    } catch (error) {
      settings.warnings.push(`${file} was passed over: ${reasonOf(error)}. Mend it to have its settings count.`);
    }
  }
  return settings;
}
