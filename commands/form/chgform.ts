import { changeForm } from '../../src/change/forms/edit';
import { defineCommand } from '../../src/cli/command';
import { keywords } from '../keywords';
import { checkXref, formName } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'CHGFORM',
  summary: "Change a form's text, or have its dependents added",
  parameters: { form: formName, text: keywords.text, chkxref: checkXref },
  examples: ['chgform 1 --chkxref yes'],
  run: (values, { site }) => changeForm(site, values.form, { text: values.text, checkXref: values.chkxref }),
  rows: linesOf,
  show: showForm,
});
