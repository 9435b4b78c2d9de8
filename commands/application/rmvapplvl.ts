import { removeLevel } from '../../src/change/definitions';
import { defineCommand } from '../../src/cli/command';
import { integer, name } from '../../src/cli/parameters';

export default defineCommand({
  name: 'RMVAPPLVL',
  summary: 'Remove a level that has no forms',
  parameters: { app: name('The application.').required(), lev: integer('The level.').required() },
  examples: ['rmvapplvl AP 3'],
  run: ({ app, lev }, { site }) => removeLevel(site, app, lev),
  show: ({ app, level }) => `Level ${level} of ${app} is removed. Its library stays.`,
});
