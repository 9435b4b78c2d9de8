import type { Topic } from '../../src/cli/registry';

export const checkoutTopic: Topic = {
  id: 'checkout',
  title: 'Checkout',
  commands: {
    CHKOUT: () => import('./chkout'),
    CHKIN: () => import('./chkin'),
    CHGCHKOUT: () => import('./chgchkout'),
    MRGOBJ: () => import('./mrgobj'),
    WRKCHKOUT: () => import('./wrkchkout'),
    CRTDEVLIB: () => import('./crtdevlib'),
    DLTDEVLIB: () => import('./dltdevlib'),
    WRKDEVLIB: () => import('./wrkdevlib'),
  },
};
