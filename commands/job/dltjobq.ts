import { defineCommand } from '../../src/cli/command';
import { removeJobQueue } from '../../src/jobs/queues';
import { may } from '../authority';
import { queueName } from './settings';

export default defineCommand({
  name: 'DLTJOBQ',
  summary: 'Delete a job queue that has no unfinished job',
  parameters: { jobq: queueName },
  examples: ['dltjobq NIGHT'],
  authority: may.administrator,
  run: ({ jobq }, { site }) => removeJobQueue(site, jobq),
  show: ({ queue }) => `Job queue ${queue} is deleted.`,
});
