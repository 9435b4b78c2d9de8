import { defineCommand } from '../../src/cli/command';
import { applyDefinitions } from '../../src/definitions/apply';
import { summaryOf } from '../../src/definitions/plan';
import { readDefinitions } from '../../src/definitions/read';
import { may } from '../authority';
import { sections } from './sections';
import { commandCheckIn, fileParameters } from './settings';
import { showChanges } from './show';

export default defineCommand({
  name: 'APYSITEDFN',
  summary: "Make the site's definitions agree with a YAML or JSON file",
  description:
    'It makes all of the changes or none, with the checks and audit rows of the single commands. What the file leaves out stays as it is, unless REMOVE is given. A second run changes nothing.',
  parameters: fileParameters,
  examples: ['apysitedfn site.yaml --dry-run', 'apysitedfn site.yaml --remove'],
  site: 'creates',
  dryRun: true,
  authority: may.administrator,
  run: ({ file, remove, ccsid }, { site, dryRun, environment }) =>
    applyDefinitions(site, readDefinitions(file, sections, ccsid), {
      remove,
      dryRun,
      checkCommand: commandCheckIn(environment),
    }),
  rows: ({ changes }) => changes,
  show: ({ changes }, { dryRun }) => [
    showChanges(changes),
    changes.length === 0
      ? 'The site agrees with the file already.'
      : `${dryRun ? 'This is a dry run, and nothing was changed. The plan' : 'Applied'}: ${summaryOf(changes)}.`,
  ],
});
