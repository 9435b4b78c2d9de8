import { getCleanupService } from '../../src/cleanup/settings';
import { defineCommand } from '../../src/cli/command';
import { may } from '../authority';
import { showService } from './show';

export default defineCommand({
  name: 'DSPCLNUP',
  summary: "Show MDCLEAN's settings, and when it last ran",
  parameters: {},
  examples: ['dspclnup'],
  authority: may.site('*VIEW'),
  run: (_, { site }) => getCleanupService(site),
  show: showService,
});
