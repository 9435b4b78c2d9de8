import { defineCommand } from '../../src/cli/command';
import { table, when } from '../../src/cli/view';
import { listMessages, markSeen } from '../../src/site/messages';
import { may } from '../authority';

export default defineCommand({
  name: 'DSPMSG',
  summary: 'List your messages',
  description: 'A new message is also shown, once, by whatever command you next run without --json or --csv.',
  parameters: {},
  examples: ['dspmsg'],
  authority: may.anyone,
  run: (_, { site }) => {
    const messages = listMessages(site);
    markSeen(site, messages);
    return messages;
  },
  show: (rows) =>
    table(rows, { ID: 'id', TIME: ({ time }) => when(time), FROM: 'sender', MESSAGE: 'text' }, 'You have no messages.'),
});
