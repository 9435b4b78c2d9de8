import { count } from '../../src/base/wording';
import { removeSpecialCommand } from '../../src/change/special-commands/define';
import { defineCommand } from '../../src/cli/command';
import { knownSequence, lineParameters, mayDefineCommands, ownerOf, ownerParameters } from './settings';

export default defineCommand({
  name: 'RMVSPCCMD',
  summary: 'Remove a special command',
  parameters: { seq: knownSequence, ...ownerParameters, ...lineParameters },
  examples: ['rmvspccmd 10 --lev 2'],
  authority: mayDefineCommands,
  run: (values, context) => removeSpecialCommand(context.site, ownerOf(values, context), values.seq),
  show: (rows) => `${count(rows.length, 'special command')} removed.`,
});
