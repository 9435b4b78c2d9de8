import { defineCommand } from '../../src/cli/command';
import { pairs, when } from '../../src/cli/view';
import { may } from '../authority';

export default defineCommand({
  name: 'DSPSITE',
  summary: 'Show where the site is, and who you are to it',
  parameters: {},
  examples: ['dspsite'],
  site: 'unsettled',
  authority: may.anyone,
  run: (_, { site }) => ({
    home: site.home,
    exists: site.exists,
    configuration: site.configuration.file,
    user: site.user,
    administrators: site.exists ? site.administrators : [],
    hardenedSince: site.hardenedSince,
  }),
  show: ({ home, exists, configuration, user, administrators, hardenedSince }) =>
    pairs({
      Site: exists ? home : `${home} (the first command that writes will make it)`,
      Configuration: configuration ?? 'none',
      User: user,
      Administrators: administrators.join(' '),
      Hardened: exists
        ? hardenedSince === null
          ? 'no (for production, run chgctl secsite)'
          : `since ${when(hardenedSince)}`
        : null,
    }),
});
