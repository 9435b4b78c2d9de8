import { splitQualified } from '../../src/base/names';
import { defineCommand } from '../../src/cli/command';
import { integer, word } from '../../src/cli/parameters';
import { endSubsystems } from '../../src/jobs/subsystems';
import { may } from '../authority';
import { endOption } from './settings';

export default defineCommand({
  name: 'ENDSBS',
  summary: 'End a subsystem, after its active jobs or at once',
  description: 'It takes no more jobs, and the command waits until it has ended. Queued jobs stay queued.',
  parameters: {
    sbs: word('name', 'The subsystem, or *ALL.').default('QBATCH'),
    option: endOption,
    delay: integer('How many seconds its active jobs have to finish.', 0, ['*NOLIMIT']).default('*NOLIMIT'),
  },
  examples: ['endsbs', "'ENDSBS SBS(*ALL) OPTION(*IMMED)'"],
  managesWorkers: true,
  authority: may.administrator,
  run: ({ sbs, option, delay }, { site }) =>
    endSubsystems(site, splitQualified(sbs).name, option === '*IMMED' ? 0 : delay === '*NOLIMIT' ? null : delay),
  show: (rows) =>
    rows.length === 0 ? 'No subsystem is running.' : rows.map(({ subsystem }) => `Subsystem ${subsystem} has ended.`),
});
