import { addFormLines } from '../../src/change/forms/edit';
import { defineCommand } from '../../src/cli/command';
import { keywords } from '../keywords';
import { formName, lineParameters, lineRequestOf } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'ADDFORML',
  summary: "Add lines to a form, or change a line's method and commands",
  description:
    'The line of an object that is on the form already keeps what is not given. Any approval is void, unless the lines only recompile.',
  parameters: { form: formName, obj: keywords.objects.required(), type: keywords.type, ...lineParameters },
  examples: ['addforml 1 APPAY', `addforml 2 VENDOR --postcmd "QSH CMD('logger installed &OBJ')"`],
  run: (values, context) => addFormLines(context.site, values.form, lineRequestOf(values, context)),
  rows: linesOf,
  show: showForm,
});
