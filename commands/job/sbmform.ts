import { defineCommand } from '../../src/cli/command';
import { submitForm } from '../../src/jobs/forms';
import { may } from '../authority';
import { formName } from '../form/settings';
import { keywords } from '../keywords';
import { awaitReport, reportOn } from './report';
import { jobSettingsOf, submitParameters } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'SBMFORM',
  summary: 'Run a form as a job, in its next execution window',
  description:
    'The job is named after the form, as in FORM7. Until it has ended, the form is SUBMIT, and cannot be changed or run by hand. Every check of RUNFORM is made when it starts.',
  parameters: { form: formName, alwdtaloss: keywords.allowLoss, reason: keywords.reason, ...submitParameters },
  examples: ['sbmform 2', "'SBMFORM FORM(2) SCDTIME(0200)'"],
  authority: may.form('*RUN'),
  run: async (values, context) => {
    const { form, alwdtaloss, reason, hold, wait } = values;
    const job = await submitForm(context.site, form, { allowLoss: alwdtaloss, reason, hold, ...jobSettingsOf(values) });
    return wait ? awaitReport(context, job.job) : reportOn(context, job);
  },
  show: showJob,
});
