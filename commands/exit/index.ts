import type { Topic } from '../../src/cli/registry';

export const exitTopic: Topic = { id: 'exit', title: 'Exits and special commands', commands: {} };
