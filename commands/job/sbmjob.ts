import { readStoredCall, substitute } from '../../src/cl/stored';
import { defineCommand } from '../../src/cli/command';
import { badValue, command, name } from '../../src/cli/parameters';
import { submitJob } from '../../src/jobs/submit';
import { may } from '../authority';
import { awaitReport, hasFound, reportOn } from './report';
import { jobSettingsOf, submitParameters } from './settings';
import { showJob } from './show';

export default defineCommand({
  name: 'SBMJOB',
  summary: 'Put a command on a job queue, to run now or at a set time',
  description:
    'It runs once, in this folder, with the authority that you have when it starts. If no subsystem would take it, a temporary one is started.',
  parameters: {
    cmd: command('The command.').required(),
    job: name("The job's name. Without it, the command's."),
    ...submitParameters,
  },
  examples: ["'SBMJOB CMD(LODOBJREF LIB(PROD)) SCDTIME(2300)'", "sbmjob 'vfylib --lib PROD' --wait"],
  authority: { ...may.standing, text: `${may.standing.text}; and when it starts, what its command takes` },
  run: async (values, context) => {
    const { site, variables } = context;
    const call = substitute(readStoredCall(values.cmd), variables);
    await context.check(call);
    if (values.wait && site.locked)
      throw badValue('A command that holds the site cannot wait for a job.', 'Leave WAIT out.');
    const job = await submitJob(site, {
      call,
      variables,
      name: values.job,
      hold: values.hold,
      ...jobSettingsOf(values),
    });
    return values.wait ? awaitReport(context, job.job) : reportOn(context, job);
  },
  found: hasFound,
  show: showJob,
});
