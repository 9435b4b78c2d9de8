import { some } from '../../src/base/wording';
import { compareForm, type LineChange } from '../../src/change/forms/changes';
import { describeCommand } from '../../src/change/special-commands/commands';
import { defineCommand } from '../../src/cli/command';
import { yesNo } from '../../src/cli/parameters';
import { when, type View } from '../../src/cli/view';
import { labelOf } from '../../src/library/members';
import { may } from '../authority';
import { formName } from './settings';

function partsOf({ fieldMap, preCommand, postCommand, note, diff, rowsDiff }: LineChange): string[] {
  return [
    ...Object.entries(fieldMap ?? {}).map(([name, old]) => `Field ${name} is the old ${old}.`),
    preCommand && `PRECMD: ${preCommand}`,
    postCommand && `POSTCMD: ${postCommand}`,
    note,
    diff,
    rowsDiff,
  ].flatMap((part) => (part ? [part.replace(/\n$/, '')] : []));
}

export default defineCommand({
  name: 'CMPFORM',
  summary: "Show a form's whole diff",
  description:
    'It shows the source, rows, field maps and commands as they would run now, or as they ran. Give its digest to APRFORM, to approve just what you read.',
  parameters: { form: formName, backout: yesNo('Show what backing the form out would change.').default('*NO') },
  examples: ['cmpform 2', 'cmpform 2 --backout'],
  authority: may.form('*VIEW'),
  run: ({ form, backout }, { site }) => compareForm(site, form, { backout }),
  rows: ({ lines }) => lines,
  show: ({ form, library, status, notBefore, notAfter, specialCommands, digest, lines }): View => {
    const recompiled = lines.filter((line) => partsOf(line).length === 0).map(labelOf);
    return [
      `Form ${form}, to ${library}: ${status}${notBefore ? `, not before ${when(notBefore)}` : ''}${notAfter ? `, not after ${when(notAfter)}` : ''}`,
      specialCommands.map((each) => `Special command ${describeCommand(each)}`),
      lines
        .filter((line) => partsOf(line).length > 0)
        .map((line) => ['', `${labelOf(line)}: ${line.action}, ${line.method}`, partsOf(line)]),
      '',
      recompiled.length > 0 && `Only recompiled: ${some(recompiled, 50)}.`,
      status === 'APL-PN'
        ? `To approve just this: chgctl aprform ${form} --digest ${digest.slice(0, 32)}`
        : `Digest: ${digest}`,
    ];
  },
});
