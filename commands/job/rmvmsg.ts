import { count } from '../../src/base/wording';
import { defineCommand } from '../../src/cli/command';
import { integer } from '../../src/cli/parameters';
import { removeMessages } from '../../src/site/messages';
import { may } from '../authority';

export default defineCommand({
  name: 'RMVMSG',
  summary: 'Remove messages of yours',
  parameters: {
    id: integer('The message; *OLD, for those that you have been shown; or *ALL.', 1, ['*OLD', '*ALL']).required(),
  },
  examples: ['rmvmsg 7', 'rmvmsg old'],
  authority: may.anyone,
  run: ({ id }, { site }) => removeMessages(site, id),
  show: (rows) => `${count(rows.length, 'message')} removed.`,
});
