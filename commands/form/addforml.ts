import { addFormLines } from '../../src/change/forms/edit';
import { defineCommand } from '../../src/cli/command';
import { levelOfForm } from '../authority';
import { keywords } from '../keywords';
import { formName, lineParameters, lineRequestOf, toStoreCommands } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'ADDFORML',
  summary: "Add lines to a form, or change a line's method, commands, field map or rows",
  description:
    "The line of an object that is on the form already keeps what is not given. Any approval is void, unless the lines only recompile. A recovery form's own lines take only FLDMAP and ROWS(*KEEP).",
  parameters: { form: formName, obj: keywords.objects.required(), type: keywords.type, ...lineParameters },
  examples: [
    'addforml 1 APPAY',
    'addforml 1 VENDOR --fldmap VNEMAIL=VNMAIL',
    `addforml 2 VENDOR --postcmd "QSH CMD('logger installed &OBJ')"`,
  ],
  authority: {
    text: "*UPDATE at the form's level; in a hardened site, *DEFINE too for PRECMD or POSTCMD",
    changes: true,
    needs: (values, context) => {
      const place = levelOfForm(context, values.form);
      return [{ right: '*UPDATE', ...place }, toStoreCommands(values, context, place)];
    },
  },
  run: (values, context) => addFormLines(context.site, values.form, lineRequestOf(values, context)),
  rows: linesOf,
  show: showForm,
});
