import { main } from '../src/cli/main';
import { Registry, type Topic } from '../src/cli/registry';

const topics: Topic[] = [
  {
    id: 'library',
    title: 'Libraries',
    commands: {
      CRTLIB: () => import('./library/crtlib'),
      CHGLIB: () => import('./library/chglib'),
      RMVLIB: () => import('./library/rmvlib'),
      WRKLIB: () => import('./library/wrklib'),
      WRKOBJ: () => import('./library/wrkobj'),
      BLDLIB: () => import('./library/bldlib'),
      STRCHGCTL: () => import('./library/strchgctl'),
      ENDCHGCTL: () => import('./library/endchgctl'),
      VFYLIB: () => import('./library/vfylib'),
      ACPDRIFT: () => import('./library/acpdrift'),
    },
  },
  {
    id: 'object-code',
    title: 'Object codes',
    commands: {
      ADDOBJCDE: () => import('./object-code/addobjcde'),
      CHGOBJCDE: () => import('./object-code/chgobjcde'),
      RMVOBJCDE: () => import('./object-code/rmvobjcde'),
      WRKOBJCDE: () => import('./object-code/wrkobjcde'),
    },
  },
  {
    id: 'xref',
    title: 'Cross-reference',
    commands: {
      ADDXRFTBL: () => import('./xref/addxrftbl'),
      RMVXRFTBL: () => import('./xref/rmvxrftbl'),
      WRKXRFTBL: () => import('./xref/wrkxrftbl'),
      LODOBJREF: () => import('./xref/lodobjref'),
      RMVOBJREF: () => import('./xref/rmvobjref'),
      WRKOBJREF: () => import('./xref/wrkobjref'),
      ADDUSRREF: () => import('./xref/addusrref'),
      RMVUSRREF: () => import('./xref/rmvusrref'),
      WRKUSRREF: () => import('./xref/wrkusrref'),
      ADDXRFUSG: () => import('./xref/addxrfusg'),
      CHGXRFUSG: () => import('./xref/chgxrfusg'),
      WRKXRFUSG: () => import('./xref/wrkxrfusg'),
    },
  },
  {
    id: 'application',
    title: 'Applications and levels',
    commands: {
      CRTAPP: () => import('./application/crtapp'),
      CHGAPP: () => import('./application/chgapp'),
      DLTAPP: () => import('./application/dltapp'),
      WRKAPP: () => import('./application/wrkapp'),
      ADDAPPLVL: () => import('./application/addapplvl'),
      CHGAPPLVL: () => import('./application/chgapplvl'),
      RMVAPPLVL: () => import('./application/rmvapplvl'),
    },
  },
  {
    id: 'checkout',
    title: 'Checkout',
    commands: {
      CHKOUT: () => import('./checkout/chkout'),
      CHKIN: () => import('./checkout/chkin'),
      WRKCHKOUT: () => import('./checkout/wrkchkout'),
    },
  },
  {
    id: 'form',
    title: 'Forms',
    commands: {
      ADDFORM: () => import('./form/addform'),
      ADDFORML: () => import('./form/addforml'),
      RMVFORML: () => import('./form/rmvforml'),
      CHGFORM: () => import('./form/chgform'),
      DLTFORM: () => import('./form/dltform'),
      CPYFORMI: () => import('./form/cpyformi'),
      WRKFORM: () => import('./form/wrkform'),
      DSPFORM: () => import('./form/dspform'),
      CHKFORM: () => import('./form/chkform'),
      APRFORM: () => import('./form/aprform'),
      DNYFORM: () => import('./form/dnyform'),
      RUNFORM: () => import('./form/runform'),
      BCKOUTFORM: () => import('./form/bckoutform'),
      BCKINFORM: () => import('./form/bckinform'),
      CMTFORM: () => import('./form/cmtform'),
    },
  },
  {
    id: 'history',
    title: 'History and audit',
    commands: {
      WRKOBJHST: () => import('./history/wrkobjhst'),
      CMPOBJVSN: () => import('./history/cmpobjvsn'),
      RTVOBJVSN: () => import('./history/rtvobjvsn'),
      WRKAUDIT: () => import('./history/wrkaudit'),
    },
  },
  {
    id: 'run',
    title: 'Programs, SQL and scripts',
    commands: {
      RUNSQL: () => import('./run/runsql'),
      CALL: () => import('./run/call'),
      QSH: () => import('./run/qsh'),
      RUNSCRIPT: () => import('./run/runscript'),
    },
  },
  {
    id: 'site',
    title: 'The site',
    commands: { DSPSITE: () => import('./site/dspsite'), STRTUTOR: () => import('./site/strtutor') },
  },
];

export const registry = new Registry(topics, { YSTRCHGCTL: 'STRCHGCTL', YENDCHGCTL: 'ENDCHGCTL' });

/** What `bin/run.js` calls. `root` is the folder that chgctl is installed in. */
export function run(words: readonly string[], root: string): Promise<number> {
  return main(words, registry, root);
}
