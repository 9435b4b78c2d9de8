import { cleanUp, type Cleanup } from '../../src/cleanup/clean-up';
import { cleanupCall, getCleanupSettings } from '../../src/cleanup/settings';
import { defineCommand } from '../../src/cli/command';
import { yesNo } from '../../src/cli/parameters';
import { submitJob } from '../../src/jobs/submit';
import { may } from '../authority';
import { reportOn, type JobReport } from '../job/report';
import { showJob } from '../job/show';
import { queueLibrary, queueOr } from './settings';
import { showCleanup } from './show';

export default defineCommand({
  name: 'MDCLEAN',
  summary: 'Delete what the site no longer needs, and purge old logs',
  description:
    'Source history stays, and so does all that a backout could still need. DSPCLNUP shows the ages. The exit status is 3 if something that is due cannot be deleted.',
  parameters: {
    sbmjob: yesNo('Submit it as a job. *NO runs it here, as a dry run always does.').default('*YES'),
    jobq: queueOr(
      ['*DFT', '*JOBD'],
      "The job queue: the one that CHGCLNUP set, the site's default queue, or another.",
    ).default('*DFT'),
    jobql: queueLibrary.default('*LIBL'),
  },
  examples: ['mdclean --dry-run', "'MDCLEAN SBMJOB(*NO)'", 'mdclean --jobq NIGHT'],
  dryRun: true,
  authority: may.administrator,
  run: async ({ sbmjob, jobq, jobql }, context): Promise<Cleanup | JobReport> => {
    const { site, dryRun } = context;
    if (dryRun || !sbmjob) return cleanUp(site, { dryRun });
    const named = jobq === '*DFT' ? getCleanupSettings(site) : { queue: jobq, queueLibrary: jobql };
    const where = { queue: named.queue, queueLibrary: jobql === '*LIBL' ? named.queueLibrary : jobql };
    return reportOn(context, await submitJob(site, { call: cleanupCall, name: 'MDCLEAN', ...where }));
  },
  rows: (result) => ('items' in result ? result.items : [result]),
  found: (result) => 'items' in result && result.items.some(({ action }) => action === 'failed'),
  show: (result, { dryRun }) => ('items' in result ? showCleanup(result, dryRun) : showJob(result)),
});
