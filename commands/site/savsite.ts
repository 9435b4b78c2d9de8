import { count } from '../../src/base/wording';
import { saveSite } from '../../src/change/backup/save';
import { defineCommand } from '../../src/cli/command';
import { path } from '../../src/cli/parameters';
import { shortPath } from '../../src/cli/view';
import { may } from '../authority';

export default defineCommand({
  name: 'SAVSITE',
  summary: 'Back up the site and its libraries, while they are in use',
  description: 'The backup is of one moment, between two installs. The exit status is 3 if a file could not be read.',
  parameters: { todir: path('The folder to make.').required() },
  examples: ['savsite /backups/chgctl-monday'],
  authority: may.administrator,
  run: ({ todir }, { site }) => saveSite(site, todir),
  found: ({ skipped }) => skipped.length > 0,
  show: ({ dir, libraries, files, auditHead, skipped }) => [
    `The site, and ${count(files, 'file')} of ${count(libraries, 'library', 'libraries')}, are saved in ${shortPath(dir)}.`,
    auditHead !== '' && `The audit's head, to keep elsewhere: ${auditHead}`,
    skipped.map((line) => `Not saved: ${line}`),
  ],
});
