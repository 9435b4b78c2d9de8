import { defineCommand } from '../../src/cli/command';
import { name } from '../../src/cli/parameters';
import { changeObjectCode } from '../../src/library/object-codes';
import { may } from '../authority';
import { codeParameters, settingsOf } from './settings';

export default defineCommand({
  name: 'CHGOBJCDE',
  summary: 'Change an object code, or switch it off',
  parameters: { objcode: name('The object code.').required(), ...codeParameters },
  examples: ["chgobjcde CBL --crtcmd '*VERIFY'", 'chgobjcde STMF --active no'],
  site: 'creates',
  authority: may.site('*DEFINE'),
  run: (values, { site }) => changeObjectCode(site, values.objcode, settingsOf(values)),
  show: ({ code, active }) => `Object code ${code} is changed${active ? '' : ', and is switched off'}.`,
});
