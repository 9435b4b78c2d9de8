import { approveForm } from '../../src/change/forms/approval';
import { defineCommand } from '../../src/cli/command';
import { keywords } from '../keywords';
import { formName } from './settings';
import { linesOf, standing } from './show';

export default defineCommand({
  name: 'APRFORM',
  summary: 'Approve a form',
  description:
    'The approval is of its source as it is now, and is void if that changes. Nobody approves a form that they made or edited, or whose members they checked out.',
  parameters: { form: formName, reason: keywords.reason },
  examples: ['aprform 2'],
  run: ({ form, reason }, { site }) => approveForm(site, form, reason),
  rows: linesOf,
  show: (form, { site }) => `${site.user} has approved form ${form.form}. ${standing(form, site)}`,
});
