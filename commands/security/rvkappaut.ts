import { revokeAuthority } from '../../src/change/authority/grants';
import { defineCommand } from '../../src/cli/command';
import { may } from '../authority';
import { grantParameters, grantRequestOf, showGrants } from './settings';

export default defineCommand({
  name: 'RVKAPPAUT',
  summary: 'Revoke rights in an application',
  description: 'Revoking the last grant does not open the application to all again.',
  parameters: grantParameters,
  examples: ['rvkappaut AP OPERATOR run --lev 2', 'rvkappaut AP --grp DEVELOPERS --aut all'],
  authority: may.administrator,
  run: (values, { site }) => revokeAuthority(site, grantRequestOf(values)),
  show: showGrants,
});
