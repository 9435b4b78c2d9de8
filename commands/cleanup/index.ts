import type { Topic } from '../../src/cli/registry';

export const cleanupTopic: Topic = {
  id: 'cleanup',
  title: 'Clean-up',
  commands: {
    MDCLEAN: () => import('./mdclean'),
    DSPCLNUP: () => import('./dspclnup'),
    CHGCLNUP: () => import('./chgclnup'),
    CHGLOGPRG: () => import('./chglogprg'),
  },
};
