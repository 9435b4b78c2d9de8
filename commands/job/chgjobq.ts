import { defineCommand } from '../../src/cli/command';
import { changeJobQueue } from '../../src/site/jobs/queues';
import { may } from '../authority';
import { queueParameters, queueSettingsOf } from './settings';
import { showQueue } from './show';

export default defineCommand({
  name: 'CHGJOBQ',
  summary: 'Change a job queue',
  parameters: queueParameters,
  examples: ['chgjobq QBATCH --maxact 2'],
  site: 'creates',
  authority: may.administrator,
  run: (values, { site }) => changeJobQueue(site, values.jobq, queueSettingsOf(values)),
  show: showQueue,
});
