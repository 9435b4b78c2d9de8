import type { Topic } from '../../src/cli/registry';

export const historyTopic: Topic = {
  id: 'history',
  title: 'History and audit',
  commands: {
    WRKOBJHST: () => import('./wrkobjhst'),
    CMPOBJVSN: () => import('./cmpobjvsn'),
    RTVOBJVSN: () => import('./rtvobjvsn'),
    WRKAUDIT: () => import('./wrkaudit'),
    VFYAUDIT: () => import('./vfyaudit'),
    PRTEVDRPT: () => import('./prtevdrpt'),
  },
};
