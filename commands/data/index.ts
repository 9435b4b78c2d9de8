import type { Topic } from '../../src/cli/registry';

export const dataTopic: Topic = {
  id: 'data',
  title: 'Rows',
  commands: {
    CPYFRMIMPF: () => import('./cpyfrmimpf'),
    CPYTOIMPF: () => import('./cpytoimpf'),
    WRKARCDTA: () => import('./wrkarcdta'),
  },
};
