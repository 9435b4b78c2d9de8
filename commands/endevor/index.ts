import type { Topic } from '../../src/cli/registry';

export const endevorTopic: Topic = { id: 'endevor', title: 'Endevor SCL', commands: {} };
