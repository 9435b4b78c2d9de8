import { defineCommand } from '../../src/cli/command';
import { readSubsystemLog } from '../../src/jobs/subsystems';
import { may } from '../authority';
import { subsystemName } from './settings';
import { showLog } from './show';

export default defineCommand({
  name: 'DSPSBSLOG',
  summary: "Show a subsystem's log: its starts, its jobs and its faults",
  parameters: { sbs: subsystemName.default('QBATCH') },
  examples: ['dspsbslog', 'dspsbslog QTEMP'],
  authority: { ...may.administrator, changes: false },
  run: ({ sbs }, { site }) => readSubsystemLog(site, sbs),
  show: showLog,
});
