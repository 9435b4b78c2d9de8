import { checkIn } from '../../src/change/check-in';
import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'CHKIN',
  summary: 'Give up locks, leaving the members where they are',
  description: "A generic name means only the user's own locks. An administrator may name another user's.",
  parameters: { obj: keywords.objects.required(), app: keywords.application, type: keywords.type },
  examples: ['chkin VENDOR AP'],
  run: ({ app }, context) => checkIn(context.site, app, context.objects ?? []),
  show: (rows) =>
    table(rows, { UNLOCKED: 'object', TYPE: 'type', USER: 'user', MEMBER: 'path' }, 'Nothing was checked out.'),
});
