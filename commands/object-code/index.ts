import type { Topic } from '../../src/cli/registry';

export const objectCodeTopic: Topic = {
  id: 'object-code',
  title: 'Object codes',
  commands: {
    ADDOBJCDE: () => import('./addobjcde'),
    CHGOBJCDE: () => import('./chgobjcde'),
    RMVOBJCDE: () => import('./rmvobjcde'),
    WRKOBJCDE: () => import('./wrkobjcde'),
  },
};
