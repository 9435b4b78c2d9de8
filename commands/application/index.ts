import type { Topic } from '../../src/cli/registry';

export const applicationTopic: Topic = {
  id: 'application',
  title: 'Applications and levels',
  commands: {
    CRTAPP: () => import('./crtapp'),
    CHGAPP: () => import('./chgapp'),
    DLTAPP: () => import('./dltapp'),
    WRKAPP: () => import('./wrkapp'),
    ADDAPPLVL: () => import('./addapplvl'),
    CHGAPPLVL: () => import('./chgapplvl'),
    RMVAPPLVL: () => import('./rmvapplvl'),
    ADDAPRGRP: () => import('./addaprgrp'),
    CHGAPRGRP: () => import('./chgaprgrp'),
    RMVAPRGRP: () => import('./rmvaprgrp'),
  },
};
