import type { Exit } from '../../src/change/exits/exits';
import { findExitPoint } from '../../src/change/exits/points';
import type { CommandRow } from '../../src/change/special-commands/define';
import { table, type View } from '../../src/cli/view';

export function showExits(exits: readonly Exit[]): View {
  return table(
    exits,
    {
      EXIT: 'exit',
      NAME: ({ exit }) => findExitPoint(exit)?.name,
      SEQ: 'sequence',
      APP: 'app',
      ACTIVE: 'active',
      TIMEOUT: 'timeout',
      COMMAND: 'command',
      TEXT: 'text',
    },
    'There are no such exits. See where they can go: chgctl wrkexitpnt',
  );
}

export function showCommands(rows: readonly CommandRow[]): View {
  return table(
    rows,
    {
      APP: 'app',
      LEVEL: 'level',
      FORM: 'form',
      LINE: 'path',
      SEQ: 'sequence',
      ACTION: 'action',
      WHEN: 'when',
      TIMEOUT: 'timeout',
      COMMAND: 'command',
    },
    'There are no special commands. Add one with addspccmd.',
  );
}
