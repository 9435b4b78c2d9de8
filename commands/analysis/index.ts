import type { Topic } from '../../src/cli/registry';

export const analysisTopic: Topic = {
  id: 'analysis',
  title: 'Impact analysis',
  commands: {
    DSPIMPACT: () => import('./dspimpact'),
    DSPDEPCHN: () => import('./dspdepchn'),
    DSPBLDORD: () => import('./dspbldord'),
    WRKUNUSED: () => import('./wrkunused'),
    WRKUNRREF: () => import('./wrkunrref'),
    WRKDYNREF: () => import('./wrkdynref'),
    WRKDSNREF: () => import('./wrkdsnref'),
    WRKREFCYC: () => import('./wrkrefcyc'),
  },
};
