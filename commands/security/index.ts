import type { Topic } from '../../src/cli/registry';

export const securityTopic: Topic = {
  id: 'security',
  title: 'Users and authority',
  commands: {
    GRTAPPAUT: () => import('./grtappaut'),
    RVKAPPAUT: () => import('./rvkappaut'),
    WRKAPPAUT: () => import('./wrkappaut'),
    CRTUSRGRP: () => import('./crtusrgrp'),
    CHGUSRGRP: () => import('./chgusrgrp'),
    DLTUSRGRP: () => import('./dltusrgrp'),
    WRKUSRGRP: () => import('./wrkusrgrp'),
    ADDSITEADM: () => import('./addsiteadm'),
    RMVSITEADM: () => import('./rmvsiteadm'),
    SECSITE: () => import('./secsite'),
  },
};
