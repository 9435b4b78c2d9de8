import type { Topic } from '../../src/cli/registry';

export const environmentTopic: Topic = { id: 'environment', title: 'Environments and definitions', commands: {} };
