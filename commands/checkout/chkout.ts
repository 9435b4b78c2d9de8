import { checkOut } from '../../src/change/check-out';
import { defineCommand } from '../../src/cli/command';
import { choice, integer } from '../../src/cli/parameters';
import { table } from '../../src/cli/view';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'CHKOUT',
  summary: 'Lock objects, and copy them into the development library',
  description:
    'A member that is there already is kept, and a name that is only there is locked as new. The lock holds until the object reaches production.',
  parameters: {
    obj: keywords.objects.required(),
    app: keywords.application,
    type: keywords.type,
    action: choice(['*CHANGE', '*DELETE'], '*DELETE copies nothing, and a form then deletes the object.').default(
      '*CHANGE',
    ),
    form: integer('Take the source that this form installed, as after a backout.'),
  },
  examples: ['chkout VENDOR,VENDORL1 AP', 'chkout APOLD --action delete', 'chkout VENDOR --form 2'],
  dryRun: true,
  run: ({ app, action, form }, context) =>
    checkOut(context.site, {
      app,
      objects: context.objects ?? [],
      toDelete: action === '*DELETE',
      form,
      dryRun: context.dryRun,
    }),
  show: (rows, { dryRun }) => [
    table(
      rows,
      { OBJECT: 'object', TYPE: 'type', ACTION: 'action', FROM: 'copiedFrom', TO: 'library', MEMBER: 'path' },
      'Nothing was checked out.',
    ),
    dryRun && 'This is a dry run. Nothing was changed.',
  ],
});
