import { Authority } from '../../src/change/authority/authority';
import type { CommandClass } from '../../src/cli/command';
import type { Context } from '../../src/cli/definition';
import { authorize } from '../../src/cli/guard';
import type { Deeds, Permit } from '../../src/endevor/session';
import CHGCHKOUT from '../checkout/chgchkout';
import CHKIN from '../checkout/chkin';
import CHKOUT from '../checkout/chkout';
import ADDFORM from '../form/addform';
import ADDFORML from '../form/addforml';
import APRFORM from '../form/aprform';
import BCKINFORM from '../form/bckinform';
import BCKOUTFORM from '../form/bckoutform';
import CHGFORM from '../form/chgform';
import CHKFORM from '../form/chkform';
import CMTFORM from '../form/cmtform';
import CPYFORMI from '../form/cpyformi';
import DLTFORM from '../form/dltform';
import DNYFORM from '../form/dnyform';
import RUNFORM from '../form/runform';
import RTVOBJVSN from '../history/rtvobjvsn';
import BLDLIB from '../library/bldlib';
import DSPPKG from './dsppkg';

const commands: Record<keyof Deeds, CommandClass> = {
  CHKOUT,
  CHKIN,
  CHGCHKOUT,
  RTVOBJVSN,
  BLDLIB,
  ADDFORM,
  ADDFORML,
  CHGFORM,
  CHKFORM,
  CPYFORMI,
  APRFORM,
  DNYFORM,
  RUNFORM,
  BCKOUTFORM,
  BCKINFORM,
  CMTFORM,
  DLTFORM,
  DSPPKG,
};

/** Asks each command's own declaration, so that an action can never need less than the command does. */
export function permitOf(context: Context): Permit {
  return (site, command, values) =>
    authorize(commands[command].definition, 'form' in values ? { form: values.form } : { ...values }, {
      ...context,
      command,
      site,
      authority: new Authority(site),
      library: () => ('lib' in values ? values.lib : ''),
    });
}
