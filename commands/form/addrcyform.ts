import { addRecoveryForm } from '../../src/change/forms/recovery-form';
import { defineCommand } from '../../src/cli/command';
import { yesNo } from '../../src/cli/parameters';
import { levelOfForm } from '../authority';
import { formName, headerParameters, headerSettingsOf } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'ADDRCYFORM',
  summary: 'Make a recovery form, which puts back what a production form replaced',
  description:
    'Its members come from the archive, and it is approved and run like any other form. It is the way back once a form is committed, or later forms stand on it.',
  parameters: {
    form: formName,
    ...headerParameters,
    emergency: yesNo('Send it to the emergency approvers, and let it wait for no window.').default('*NO'),
  },
  examples: ["addrcyform 2 --reason 'The cheque run fails'"],
  authority: {
    text: "*ADD at the form's level; for an emergency, *CHKOUT there too",
    changes: true,
    needs: ({ form, emergency }, context) => [
      { right: '*ADD', ...levelOfForm(context, form) },
      emergency && { right: '*CHKOUT', ...levelOfForm(context, form) },
    ],
  },
  run: (values, { site }) =>
    addRecoveryForm(site, values.form, { ...headerSettingsOf(values), emergency: values.emergency }),
  rows: linesOf,
  show: showForm,
});
