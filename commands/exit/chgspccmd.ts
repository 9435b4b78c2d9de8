import { changeSpecialCommand } from '../../src/change/special-commands/define';
import { defineCommand } from '../../src/cli/command';
import {
  commandParameters,
  commandSettingsOf,
  exitCommand,
  knownSequence,
  lineParameters,
  mayDefineCommands,
  ownerOf,
  ownerParameters,
} from './settings';
import { showCommands } from './show';

export default defineCommand({
  name: 'CHGSPCCMD',
  summary: 'Change a special command',
  parameters: { seq: knownSequence, ...ownerParameters, ...lineParameters, cmd: exitCommand, ...commandParameters },
  examples: ['chgspccmd 10 --lev 2 --timeout 120'],
  authority: mayDefineCommands,
  run: (values, context) =>
    changeSpecialCommand(context.site, ownerOf(values, context), {
      ...commandSettingsOf(values),
      command: values.cmd,
      sequence: values.seq,
    }),
  show: showCommands,
});
