import { removeFormLines } from '../../src/change/forms/edit';
import { defineCommand } from '../../src/cli/command';
import { may } from '../authority';
import { keywords } from '../keywords';
import { formName } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'RMVFORML',
  summary: 'Remove lines from a form, with the dependents that only they needed',
  parameters: { form: formName, obj: keywords.objects.required(), type: keywords.type },
  examples: ['rmvforml 1 APPAY'],
  authority: may.form('*UPDATE'),
  run: ({ form }, context) => removeFormLines(context.site, form, context.objects ?? []),
  rows: linesOf,
  show: showForm,
});
