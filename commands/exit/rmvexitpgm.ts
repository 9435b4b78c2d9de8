import { removeExit } from '../../src/change/exits/exits';
import { defineCommand } from '../../src/cli/command';
import { may } from '../authority';
import { exitPoint, knownSequence } from './settings';

export default defineCommand({
  name: 'RMVEXITPGM',
  summary: 'Remove a command from an exit point',
  parameters: { exit: exitPoint.required(), seq: knownSequence },
  examples: ['rmvexitpgm 14'],
  authority: may.administrator,
  run: ({ exit, seq }, { site }) => removeExit(site, exit, seq),
  show: ({ exit, sequence }) => `Command ${sequence} of exit ${exit} is removed.`,
});
