import { grantAuthority } from '../../src/change/authority/grants';
import { defineCommand } from '../../src/cli/command';
import { may } from '../authority';
import { grantParameters, grantRequestOf, showGrants } from './settings';

export default defineCommand({
  name: 'GRTAPPAUT',
  summary: 'Grant users or groups rights in an application',
  description:
    'An application is open to all until its first grant. From then on, only grants and administrators count.',
  parameters: grantParameters,
  examples: [
    'grtappaut AP --grp DEVELOPERS --aut view,chkout,chkin,add,update',
    "'GRTAPPAUT APP(AP) USER(OPERATOR) AUT(*VIEW *RUN) LEV(2)'",
  ],
  authority: may.administrator,
  run: (values, { site }) => grantAuthority(site, grantRequestOf(values)),
  show: showGrants,
});
