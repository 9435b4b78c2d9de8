import { matchesMask } from '../../src/base/mask';
import { defineCommand } from '../../src/cli/command';
import { choice, word } from '../../src/cli/parameters';
import { table, when } from '../../src/cli/view';
import { listPackages } from '../../src/endevor/packages/package';
import { packageStatuses } from '../../src/endevor/scl/syntax';
import { canViewPackage, mayEnter } from './settings';

export default defineCommand({
  name: 'WRKPKG',
  summary: 'List packages',
  parameters: {
    pkg: word('mask', 'Only those whose id fits. * stands for any characters, and % for one.').default('*ALL'),
    status: choice(packageStatuses, 'Only with this status.'),
    user: word('user', 'Only those that this user made.'),
  },
  examples: ['wrkpkg', "wrkpkg 'PAY*' --status in-approval"],
  authority: mayEnter('in a hardened site, any grant; it lists only your own, and what *VIEW reaches'),
  run: ({ pkg, status, user }, context) =>
    listPackages(context.site)
      .filter((each) => matchesMask(pkg.replace(/^\*ALL$/, '*'), each.package) && canViewPackage(context, each))
      .filter((each) => each.status === (status ?? each.status) && each.user === (user ?? each.user))
      .map(({ scl, notes, targets, history, forms, ...facts }) => ({ ...facts, forms: forms.map(({ form }) => form) })),
  show: (rows) =>
    table(
      rows,
      {
        PACKAGE: 'package',
        STATUS: ({ status, backedOut }) => `${status}${backedOut ? ', backed out' : ''}`,
        FORMS: ({ forms }) => forms.join(' '),
        USER: 'user',
        MADE: ({ created }) => when(created),
        DESCRIPTION: 'description',
      },
      'There are no packages.',
    ),
});
