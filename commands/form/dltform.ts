import { deleteForm } from '../../src/change/forms/edit';
import { defineCommand } from '../../src/cli/command';
import { formName } from './settings';
import { linesOf } from './show';

export default defineCommand({
  name: 'DLTFORM',
  summary: 'Delete a form that has not run',
  parameters: { form: formName },
  examples: ['dltform 3'],
  run: ({ form }, { site }) => deleteForm(site, form),
  rows: linesOf,
  show: ({ form }) => `Form ${form} is deleted. Its objects stay checked out.`,
});
