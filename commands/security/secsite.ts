import { defineCommand } from '../../src/cli/command';
import { yesNo } from '../../src/cli/parameters';
import { hardenSite } from '../../src/site/users';
import { may } from '../authority';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'SECSITE',
  summary: 'Harden the site, for production',
  description:
    'From then on nobody acts --as another, and nobody has a right without a grant. Administrators can still view, define and grant, and only they run QSH or make an environment. Each environment is hardened on its own.',
  parameters: {
    harden: yesNo('*NO opens the site again, which the audit shows as an override.').default('*YES'),
    reason: keywords.reason,
  },
  examples: ['secsite'],
  authority: may.administrator,
  run: ({ harden, reason }, { site }) => hardenSite(site, harden, reason),
  show: ({ hardenedSince }) =>
    hardenedSince === null
      ? 'The site is not hardened: --as works, and an application is open to all until its first grant.'
      : 'The site is hardened: nobody acts as another, and every right takes a grant. See them: chgctl wrkappaut',
});
