import { commitForm } from '../../src/change/forms/reverse';
import { defineCommand } from '../../src/cli/command';
import { formName } from './settings';
import { linesOf } from './show';

export default defineCommand({
  name: 'CMTFORM',
  summary: 'Commit a form, so that it can no longer be backed out',
  parameters: { form: formName },
  examples: ['cmtform 2'],
  run: ({ form }, { site }) => commitForm(site, form),
  rows: linesOf,
  show: ({ form }) => `Form ${form} is committed.`,
});
