import type { Topic } from '../../src/cli/registry';

export const environmentTopic: Topic = {
  id: 'environment',
  title: 'Environments and definitions',
  commands: {
    WRKTOENV: () => import('./wrktoenv'),
    CRTTOENV: () => import('./crttoenv'),
    CHGTOENV: () => import('./chgtoenv'),
    DLTTOENV: () => import('./dlttoenv'),
    EXPSITEDFN: () => import('./expsitedfn'),
    APYSITEDFN: () => import('./apysitedfn'),
    VFYSITEDFN: () => import('./vfysitedfn'),
  },
};
