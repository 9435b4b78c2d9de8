import { deleteDeveloperLibrary } from '../../src/change/developer-libraries/deletion';
import { findDeveloperRecord } from '../../src/change/developer-libraries/records';
import { defineCommand } from '../../src/cli/command';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'DLTDEVLIB',
  summary: 'Delete a developer library that holds no work, with its folder',
  description: 'It does at once what MDCLEAN does after a day, and is refused for the same reasons.',
  parameters: { lib: keywords.library },
  examples: ['dltdevlib DEVANN'],
  dryRun: true,
  authority: {
    text: '*CHKOUT at any level of the application for your own; otherwise *DEFINE over the library, by a grant',
    changes: true,
    needs: ({ lib }, { site }) => {
      const record = findDeveloperRecord(site, lib);
      return record?.user === site.user
        ? [{ right: '*CHKOUT', app: record.app, level: '*ANY' }]
        : [{ right: '*DEFINE', library: lib, guarded: true }];
    },
  },
  run: ({ lib }, { site, dryRun }) => deleteDeveloperLibrary(site, lib, dryRun),
  show: ({ library }, { dryRun }) => `Developer library ${library} ${dryRun ? 'would be' : 'is'} deleted.`,
});
