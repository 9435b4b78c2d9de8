import { checkForm } from '../../src/change/forms/run';
import { defineCommand } from '../../src/cli/command';
import { levelOfForm } from '../authority';
import { keywords } from '../keywords';
import { formName } from './settings';
import { body, linesOf, standing } from './show';

export default defineCommand({
  name: 'CHKFORM',
  summary: 'Check a form for errors',
  description:
    'It makes every check of a run that needs no compiler, and tries the conversion of files on their real rows. For production it adds any dependents that are missing. The exit status is 3 if a run would fail.',
  parameters: { form: formName, alwdtaloss: keywords.allowLoss },
  examples: ['chkform 2'],
  authority: {
    text: "*UPDATE or *RUN at the form's level",
    changes: true,
    needs: ({ form }, context) => {
      const place = levelOfForm(context, form);
      return [!context.authority.allows({ right: '*RUN', ...place }) && { right: '*UPDATE', ...place }];
    },
  },
  run: ({ form, alwdtaloss }, { site }) => checkForm(site, form, alwdtaloss),
  found: ({ errors }) => errors.length > 0,
  rows: linesOf,
  show: (form, { site }) => [
    body(form),
    form.errors.length === 0
      ? `No errors were found. ${standing(form, site)}`
      : 'A run would fail, for the reasons above.',
  ],
});
