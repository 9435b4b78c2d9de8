import { findFormHeader } from '../../src/change/forms/form';
import { defineCommand } from '../../src/cli/command';
import { choice, integer, moment, word } from '../../src/cli/parameters';
import { table, when } from '../../src/cli/view';
import { describeUser, listAudit } from '../../src/site/audit';

const outcomes = { '*DONE': 'done', '*REFUSED': 'refused', '*OVERRIDE': 'override' } as const;

export default defineCommand({
  name: 'WRKAUDIT',
  summary: 'List every change, refusal and override',
  description: 'VFYAUDIT says whether MDCLEAN has purged the oldest rows.',
  parameters: {
    form: integer('Only what concerns this form.'),
    user: word('user', 'Only what this user did, or was done as this user.'),
    action: word('command', 'Only this action, such as RUNFORM.'),
    outcome: choice(['*DONE', '*REFUSED', '*OVERRIDE'], 'Only rows with this outcome.'),
    from: moment('Only from this date or time on.'),
    to: moment('Only up to this time, or the end of this date.', 'end'),
  },
  examples: ['wrkaudit 2', 'wrkaudit --outcome override --from 2026-10-01 --csv'],
  authority: {
    text: "*VIEW at the form's level; without FORM, over every application",
    needs: ({ form }, { site }) => {
      const { app, level } = (form === undefined ? undefined : findFormHeader(site, form)) ?? {};
      return [{ right: '*VIEW', app, level }];
    },
  },
  run: ({ outcome, from, to, ...filter }, { site }) =>
    listAudit(site, { ...filter, outcome: outcome && outcomes[outcome], from: from ?? undefined, to: to ?? undefined }),
  show: (rows) =>
    table(
      rows,
      {
        TIME: ({ time }) => when(time),
        USER: describeUser,
        ACTION: 'action',
        OUTCOME: ({ outcome }) => (outcome === 'done' ? null : outcome),
        FORM: 'form',
        DETAIL: 'detail',
      },
      'Nothing is recorded.',
    ),
});
