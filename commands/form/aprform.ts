import { approveForm, withdrawApproval } from '../../src/change/forms/approval';
import { defineCommand } from '../../src/cli/command';
import { text, yesNo } from '../../src/cli/parameters';
import { keywords } from '../keywords';
import { formName, mayJudge } from './settings';
import { linesOf, standing } from './show';

export default defineCommand({
  name: 'APRFORM',
  summary: 'Approve a form',
  description:
    'The approval is of its source as it is now, and is void if that changes. Nobody approves a form that they made or edited, or whose members they checked out.',
  parameters: {
    form: formName,
    reason: keywords.reason,
    digest: text(
      'The digest that CMPFORM showed, or its first 32 digits. If the form is no longer just that, it is not approved.',
    ),
    withdraw: yesNo('Take your approval back, from a form that has not run.').default('*NO'),
  },
  examples: ['aprform 2', 'aprform 2 --digest 9f86d081884c7d659a2feaa0c55ad015'],
  authority: mayJudge,
  run: ({ form, withdraw, ...request }, { site }) =>
    withdraw ? withdrawApproval(site, form, request.reason) : approveForm(site, form, request),
  rows: linesOf,
  show: (form, { site }) =>
    `${site.user} ${form.approvals.some(({ user }) => user === site.user) ? 'has approved' : 'no longer approves'} form ${form.form}. ${standing(form, site)}`,
});
