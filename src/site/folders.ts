import fs from 'node:fs';
import path from 'node:path';

/**
 * Makes a folder inside the site, and never the site's own, which may just have been deleted. One that root makes goes
 * to the site's owner, who could otherwise not use it again.
 */
export function makeFolderIn(home: string, folder: string): void {
  if (fs.existsSync(folder)) return;
  const { uid, gid } = fs.statSync(home);
  const parent = path.dirname(folder);
  if (parent !== home) makeFolderIn(home, parent);
  fs.mkdirSync(folder, { recursive: true });
  if (process.getuid?.() === 0) fs.lchownSync(folder, uid, gid);
}
