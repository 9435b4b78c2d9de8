import { getApplication, listApplications } from '../../src/change/applications';
import { defineCommand } from '../../src/cli/command';
import { name } from '../../src/cli/parameters';
import { showApplications } from './show';

export default defineCommand({
  name: 'WRKAPP',
  summary: 'List the applications, with their levels',
  parameters: { app: name('Only this one.') },
  examples: ['wrkapp'],
  run: ({ app }, { site }) => (app === undefined ? listApplications(site) : [getApplication(site, app)]),
  rows: (applications) =>
    applications.flatMap(({ levels, ...application }) =>
      levels.length > 0 ? levels.map((level) => ({ ...application, ...level })) : [application],
    ),
  show: showApplications,
});
