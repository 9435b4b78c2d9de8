import { addForm } from '../../src/change/forms/create';
import { defineCommand } from '../../src/cli/command';
import { integer, objects } from '../../src/cli/parameters';
import { keywords } from '../keywords';
import { checkXref, lineParameters, lineRequestOf } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'ADDFORM',
  summary: 'Make a form, to promote objects to a level',
  parameters: {
    app: keywords.application,
    lev: integer('The level to promote to. Without it, the first.'),
    obj: objects('The objects. Without it, all that you have checked out and that wait in the level below.'),
    type: keywords.type,
    text: keywords.text,
    chkxref: checkXref.default('*YES'),
    ...lineParameters,
  },
  examples: ["addform AP 1 --text 'Vendor e-mail address'", "'ADDFORM APP(AP) LEV(2) OBJ(APAGE) METHOD(COPR)'"],
  run: (values, context) =>
    addForm(context.site, {
      app: values.app,
      level: values.lev,
      text: values.text,
      checkXref: values.chkxref,
      ...lineRequestOf(values, context),
    }),
  rows: linesOf,
  show: showForm,
});
