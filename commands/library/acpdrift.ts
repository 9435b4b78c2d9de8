import { acceptDrift } from '../../src/change/control';
import { defineCommand } from '../../src/cli/command';
import { table } from '../../src/cli/view';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'ACPDRIFT',
  summary: 'Let an edit that was made outside chgctl stand, as a new version',
  parameters: { lib: keywords.library, obj: keywords.objects.required(), type: keywords.type, reason: keywords.reason },
  examples: ["acpdrift PROD APPAY --reason 'Night fix'"],
  run: ({ reason }, context) => acceptDrift(context.site, context.library(), context.objects ?? [], reason),
  show: (rows) =>
    table(rows, { ACCEPTED: 'object', TYPE: 'type', STATE: 'state', MEMBER: 'path' }, 'Nothing has drifted.'),
});
