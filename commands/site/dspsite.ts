import { defineCommand } from '../../src/cli/command';
import { pairs } from '../../src/cli/view';

export default defineCommand({
  name: 'DSPSITE',
  summary: 'Show where the site is, and who you are to it',
  parameters: {},
  examples: ['dspsite'],
  site: 'unsettled',
  run: (_, { site }) => ({
    home: site.home,
    exists: site.exists,
    configuration: site.configuration.file,
    user: site.user,
    administrators: site.exists ? site.administrators : [],
  }),
  show: ({ home, exists, configuration, user, administrators }) =>
    pairs({
      Site: exists ? home : `${home} (the first command that writes will make it)`,
      Configuration: configuration ?? 'none',
      User: user,
      Administrators: administrators.join(' '),
    }),
});
