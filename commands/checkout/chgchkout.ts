import { handOver } from '../../src/change/check-in';
import { defineCommand } from '../../src/cli/command';
import { word } from '../../src/cli/parameters';
import { table } from '../../src/cli/view';
import { keywords } from '../keywords';
import { mayGiveUp, whichLock } from './settings';

export default defineCommand({
  name: 'CHGCHKOUT',
  summary: 'Hand a checkout to another user',
  description:
    "The new holder goes on with the same work and forms, and is told. Work in a developer library moves to theirs, unless an open form lists it. Neither may approve the change. An administrator may hand on another user's.",
  parameters: {
    obj: keywords.objects.required(),
    user: word('user', 'The new holder.').required(),
    app: keywords.application,
    type: keywords.type,
    emergency: whichLock,
    reason: keywords.reason,
  },
  examples: ["chgchkout VENDOR DEVELOPER2 --reason 'Away until March'"],
  authority: mayGiveUp,
  run: ({ user, app, emergency, reason }, context) =>
    handOver(context.site, { app, objects: context.objects ?? [], emergency, reason }, user),
  show: (rows) =>
    table(
      rows,
      { OBJECT: 'object', TYPE: 'type', 'NOW WITH': 'user', LIBRARY: 'developerLibrary', MEMBER: 'path' },
      'Nothing was checked out.',
    ),
});
