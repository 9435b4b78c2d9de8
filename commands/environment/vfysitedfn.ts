import { count } from '../../src/base/wording';
import { defineCommand } from '../../src/cli/command';
import { yesNo } from '../../src/cli/parameters';
import { applyDefinitions } from '../../src/definitions/apply';
import { readDefinitions } from '../../src/definitions/read';
import { sections } from './sections';
import { commandCheckIn, fileParameters, readsDefinitions } from './settings';
import { showChanges } from './show';

export default defineCommand({
  name: 'VFYSITEDFN',
  summary: "Check that the site's definitions agree with a file",
  description: 'It shows what APYSITEDFN would change, and changes nothing. The exit status is 3 if that is anything.',
  parameters: {
    ...fileParameters,
    remove: yesNo('Whether the entries that a list in the file leaves out count as differences.').default('*YES'),
  },
  examples: ['vfysitedfn site.yaml'],
  authority: readsDefinitions,
  run: async ({ file, remove, ccsid }, { site, environment }) => {
    const definitions = readDefinitions(file, sections, ccsid);
    const checkCommand = commandCheckIn(environment);
    const { changes } = await applyDefinitions(site, definitions, {
      remove,
      dryRun: true,
      comparing: true,
      checkCommand,
    });
    return { changes, warnings: definitions.warnings };
  },
  found: ({ changes }) => changes.length > 0,
  rows: ({ changes }) => changes,
  show: ({ changes }) => [
    showChanges(changes),
    changes.length === 0
      ? 'The site agrees with the file.'
      : `The site differs from the file in ${count(changes.length, 'definition')}.`,
  ],
});
