import { defineCommand } from '../../src/cli/command';
import { holdJobQueue } from '../../src/jobs/queues';
import { may } from '../authority';
import { queueName } from './settings';
import { showQueue } from './show';

export default defineCommand({
  name: 'HLDJOBQ',
  summary: 'Keep the jobs of a queue from starting',
  parameters: { jobq: queueName },
  examples: ['hldjobq QBATCH'],
  site: 'creates',
  managesWorkers: true,
  authority: may.administrator,
  run: ({ jobq }, { site }) => holdJobQueue(site, jobq, true),
  show: showQueue,
});
