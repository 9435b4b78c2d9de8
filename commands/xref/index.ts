import type { Topic } from '../../src/cli/registry';

export const xrefTopic: Topic = {
  id: 'xref',
  title: 'Cross-reference',
  commands: {
    ADDXRFTBL: () => import('./addxrftbl'),
    RMVXRFTBL: () => import('./rmvxrftbl'),
    WRKXRFTBL: () => import('./wrkxrftbl'),
    LODOBJREF: () => import('./lodobjref'),
    RMVOBJREF: () => import('./rmvobjref'),
    WRKOBJREF: () => import('./wrkobjref'),
    ADDUSRREF: () => import('./addusrref'),
    RMVUSRREF: () => import('./rmvusrref'),
    WRKUSRREF: () => import('./wrkusrref'),
    ADDXRFUSG: () => import('./addxrfusg'),
    CHGXRFUSG: () => import('./chgxrfusg'),
    WRKXRFUSG: () => import('./wrkxrfusg'),
  },
};
