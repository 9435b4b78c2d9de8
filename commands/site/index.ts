import type { Topic } from '../../src/cli/registry';

export const siteTopic: Topic = {
  id: 'site',
  title: 'The site',
  commands: {
    DSPSITE: () => import('./dspsite'),
    SAVSITE: () => import('./savsite'),
    RSTSITE: () => import('./rstsite'),
    VFYSITE: () => import('./vfysite'),
    STRTUTOR: () => import('./strtutor'),
  },
};
