import fs from 'node:fs';
import path from 'node:path';
import { ChangeError } from '../base/error';
import { listLibraries } from '../library/libraries';
import type { Site } from '../site/site';

/** Writes a diagram or an export, but never into a library: there it would be a member, or replace one. */
export function saveReport(site: Site, text: string, file: string, { replace = false } = {}): void {
  const real = (name: string): string => (fs.existsSync(name) ? fs.realpathSync(name) : name);
  const target = real(path.join(fs.realpathSync(path.dirname(file)), path.basename(file)));
  const around = listLibraries(site).find(({ dir }) => target.startsWith(`${real(dir)}${path.sep}`));
  if (around) {
    throw new ChangeError(
      'notAuthorized',
      `${file} is in the folder of library ${around.library}, where it would be a member.`,
      `Give TOFILE a path outside ${around.dir}`,
    );
  }
  if (!replace && fs.lstatSync(target, { throwIfNoEntry: false }))
    throw new ChangeError('alreadyExists', `${file} exists already.`, 'Choose another name, or add --replace yes');
  fs.writeFileSync(target, text);
}
