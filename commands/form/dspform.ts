import { getForm } from '../../src/change/forms/form';
import { defineCommand } from '../../src/cli/command';
import { pairs, when } from '../../src/cli/view';
import { may } from '../authority';
import { formName } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'DSPFORM',
  summary: 'Show a form',
  parameters: { form: formName },
  examples: ['dspform 1', 'dspform last --json'],
  authority: may.form('*VIEW'),
  run: ({ form }, { site }) => getForm(site, form),
  rows: linesOf,
  show: (form, context) =>
    showForm(
      form,
      context,
      pairs({
        Reason: form.reason,
        Ticket: form.ticket,
        Security: form.securityImpact,
        'Not before': when(form.notBefore),
        'Not after': when(form.notAfter),
        Made: `${when(form.created)} by ${form.user}${form.copiedFrom === null ? '' : `, from form ${form.copiedFrom}`}`,
        Approved: form.approvals.map(({ time, user }) => `${when(time)} by ${user}`).join('; '),
        Ran: form.ran && `${when(form.ran)} by ${form.ranBy}`,
        Reviewed: form.reviewed && `${when(form.reviewed)} by ${form.reviewedBy}`,
      }),
    ),
});
