import type { Need } from '../../src/change/authority/authority';
import { findFormHeader } from '../../src/change/forms/form';
import type { Context, Requirement } from '../../src/cli/definition';
import { getJob, type Job, type JobName } from '../../src/site/jobs/jobs';

/** What it takes to reach another's job. A form's job belongs to its level too. */
function needOver(job: Job, { site }: Context, right: '*VIEW' | '*RUN'): Need | 'administrator' | false {
  const form = job.form === null ? undefined : findFormHeader(site, job.form);
  return job.user !== site.user && (form ? { right, app: form.app, level: form.level } : 'administrator');
}

export function canSee(job: Job, context: Context): boolean {
  const need = needOver(job, context, '*VIEW');
  const { site, authority } = context;
  return need === 'administrator' ? site.administrators.includes(site.user) : !need || authority.allows(need);
}

export function mayReach(right: '*VIEW' | '*RUN'): Requirement<{ job: JobName }> {
  return {
    text: `the job's submitter, or else an administrator; for a form's job, ${right} at its level`,
    changes: right === '*RUN',
    needs: (values, context) => {
      const job = getJob(context.site, values.job);
      // A name could come to mean someone else's job.
      values.job = job.job;
      return [needOver(job, context, right)];
    },
  };
}
