import { defineCommand } from '../../src/cli/command';
import { name, word } from '../../src/cli/parameters';
import { addObjectCode } from '../../src/library/object-codes';
import { may } from '../authority';
import { codeParameters, settingsOf } from './settings';

export default defineCommand({
  name: 'ADDOBJCDE',
  summary: 'Add an object code',
  description: "A site's own code is preferred to a shipped one for the same source type and object type.",
  parameters: {
    objcode: name('Its name.').required(),
    srctype: word('ending', 'The file ending of its members, which is also their attribute.').required(),
    objtype: word('type', 'The type of object that it makes, such as *PGM. *SRC is a copy member.').required(),
    ...codeParameters,
  },
  examples: [`addobjcde SHELL SH '*PGM' --crtcmd "QSH CMD('sh -n &SOURCE && cp &SOURCE &OUTPUT')"`],
  site: 'creates',
  authority: may.site('*DEFINE'),
  run: (values, { site }) =>
    addObjectCode(site, values.objcode, {
      ...settingsOf(values),
      sourceType: values.srctype.replace(/^\./, ''),
      objectType: values.objtype.replace(/^\*?/, '*'),
    }),
  show: ({ code, sourceType, objectType }) =>
    `Object code ${code} makes ${objectType} objects from ${sourceType} members.`,
});
