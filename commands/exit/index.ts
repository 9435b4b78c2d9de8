import type { Topic } from '../../src/cli/registry';

export const exitTopic: Topic = {
  id: 'exit',
  title: 'Exits and special commands',
  commands: {
    WRKEXITPNT: () => import('./wrkexitpnt'),
    ADDEXITPGM: () => import('./addexitpgm'),
    CHGEXITPGM: () => import('./chgexitpgm'),
    RMVEXITPGM: () => import('./rmvexitpgm'),
    WRKEXITPGM: () => import('./wrkexitpgm'),
    ADDSPCCMD: () => import('./addspccmd'),
    CHGSPCCMD: () => import('./chgspccmd'),
    RMVSPCCMD: () => import('./rmvspccmd'),
    WRKSPCCMD: () => import('./wrkspccmd'),
    IEXCRQSDTL: () => import('./iexcrqsdtl'),
  },
};
