import type { Topic } from '../../src/cli/registry';

export const endevorTopic: Topic = {
  id: 'endevor',
  title: 'Endevor SCL',
  commands: {
    RUNSCL: () => import('./runscl'),
    WRKPKG: () => import('./wrkpkg'),
    DSPPKG: () => import('./dsppkg'),
    ADDSCLMAP: () => import('./addsclmap'),
    CHGSCLMAP: () => import('./chgsclmap'),
    RMVSCLMAP: () => import('./rmvsclmap'),
    WRKSCLMAP: () => import('./wrksclmap'),
  },
};
