import { listExits } from '../../src/change/exits/exits';
import { defineCommand } from '../../src/cli/command';
import { may } from '../authority';
import { exitPoint } from './settings';
import { showExits } from './show';

export default defineCommand({
  name: 'WRKEXITPGM',
  summary: "List the exits' commands",
  parameters: { exit: exitPoint },
  examples: ['wrkexitpgm'],
  authority: may.site('*VIEW'),
  run: ({ exit }, { site }) => listExits(site, exit),
  show: showExits,
});
