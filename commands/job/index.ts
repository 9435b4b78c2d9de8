import type { Topic } from '../../src/cli/registry';

export const jobTopic: Topic = { id: 'job', title: 'Jobs and messages', commands: {} };
