import { defineCommand } from '../../src/cli/command';
import { holdJobQueue } from '../../src/jobs/queues';
import { may } from '../authority';
import { queueName } from './settings';
import { showQueue } from './show';

export default defineCommand({
  name: 'RLSJOBQ',
  summary: 'Let the jobs of a held queue start',
  parameters: { jobq: queueName },
  examples: ['rlsjobq QBATCH'],
  site: 'creates',
  managesWorkers: true,
  authority: may.administrator,
  run: ({ jobq }, { site }) => holdJobQueue(site, jobq, false),
  show: showQueue,
});
