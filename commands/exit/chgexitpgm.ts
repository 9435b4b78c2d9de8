import { changeExit } from '../../src/change/exits/exits';
import { defineCommand } from '../../src/cli/command';
import { may } from '../authority';
import { exitCommand, exitParameters, exitPoint, exitSettingsOf, knownSequence } from './settings';
import { showExits } from './show';

export default defineCommand({
  name: 'CHGEXITPGM',
  summary: "Change an exit's command, or turn it off or on",
  parameters: { exit: exitPoint.required(), seq: knownSequence, cmd: exitCommand, ...exitParameters },
  examples: ['chgexitpgm 14 --active no'],
  authority: may.administrator,
  run: (values, { site }) =>
    changeExit(site, values.exit, values.seq, { ...exitSettingsOf(values), command: values.cmd }),
  show: (exit) => showExits([exit]),
});
