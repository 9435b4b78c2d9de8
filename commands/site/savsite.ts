import { count } from '../../src/base/wording';
import { saveSite } from '../../src/change/backup/save';
import { defineCommand } from '../../src/cli/command';
import { path } from '../../src/cli/parameters';
import { shortPath } from '../../src/cli/view';
import { may } from '../authority';

export default defineCommand({
  name: 'SAVSITE',
  summary: 'Back up the site and its libraries, while they are in use',
  description:
    'The backup is of one moment, between two installs. The exit status is 3 if a file could not be read, or if VFYSITE would find damage.',
  parameters: { todir: path('The folder to make.').required() },
  examples: ['savsite /backups/chgctl-monday'],
  authority: may.administrator,
  run: ({ todir }, { site }) => saveSite(site, todir),
  found: ({ skipped, damage }) => skipped.length + damage.length > 0,
  show: ({ dir, libraries, files, auditHead, skipped, damage }) => [
    `The site, and ${count(files, 'file')} of ${count(libraries, 'library', 'libraries')}, are saved in ${shortPath(dir)}.`,
    auditHead !== '' && `The audit's head, to keep elsewhere: ${auditHead}`,
    skipped.map((line) => `Not saved: ${line}`),
    damage.length > 0 &&
      `The site is damaged in ${count(damage.length, 'place')}, and so is this backup. Keep the older ones, and see: chgctl vfysite`,
  ],
});
