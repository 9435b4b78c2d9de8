import type { Topic } from '../../src/cli/registry';

export const formTopic: Topic = {
  id: 'form',
  title: 'Forms',
  commands: {
    ADDFORM: () => import('./addform'),
    ADDFORML: () => import('./addforml'),
    RMVFORML: () => import('./rmvforml'),
    CHGFORM: () => import('./chgform'),
    DLTFORM: () => import('./dltform'),
    CPYFORMI: () => import('./cpyformi'),
    WRKFORM: () => import('./wrkform'),
    DSPFORM: () => import('./dspform'),
    CMPFORM: () => import('./cmpform'),
    CHKFORM: () => import('./chkform'),
    APRFORM: () => import('./aprform'),
    DNYFORM: () => import('./dnyform'),
    RVWFORM: () => import('./rvwform'),
    RUNFORM: () => import('./runform'),
    BCKOUTFORM: () => import('./bckoutform'),
    BCKINFORM: () => import('./bckinform'),
    RJTFORM: () => import('./rjtform'),
    ADDRCYFORM: () => import('./addrcyform'),
    CMTFORM: () => import('./cmtform'),
  },
};
