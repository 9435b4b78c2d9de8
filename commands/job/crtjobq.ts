import { defineCommand } from '../../src/cli/command';
import { createJobQueue } from '../../src/site/jobs/queues';
import { may } from '../authority';
import { queueParameters, queueSettingsOf } from './settings';
import { showQueue } from './show';

export default defineCommand({
  name: 'CRTJOBQ',
  summary: 'Make a job queue',
  parameters: queueParameters,
  examples: ['crtjobq NIGHT --maxact 4'],
  site: 'creates',
  authority: may.administrator,
  run: (values, { site }) => createJobQueue(site, values.jobq, queueSettingsOf(values)),
  show: showQueue,
});
