import { requireCcsid } from '../../src/base/decode';
import { count } from '../../src/base/wording';
import { defineCommand } from '../../src/cli/command';
import { integer, path, words } from '../../src/cli/parameters';
import { table, type View } from '../../src/cli/view';
import { runScl, type SclReport } from '../../src/endevor/run';
import { WARNING } from '../../src/endevor/session';
import { permitOf } from './permit';
import { assignments, mayEnter } from './settings';

const code = (returnCode: number | null): string => (returnCode === null ? '' : String(returnCode).padStart(4, '0'));

function showReport({ actions, returnCode, dryRun }: SclReport): View {
  const outcomes = (['done', 'planned', 'unchecked', 'failed', 'skipped'] as const).flatMap((outcome) => {
    const amount = actions.filter((action) => action.outcome === outcome).length;
    return amount > 0 ? `${amount} ${outcome}` : [];
  });
  return [
    table(
      actions,
      {
        STEP: 'step',
        LINE: 'line',
        ACTION: 'action',
        NAME: 'name',
        TYPE: 'type',
        LIBRARY: 'library',
        FORM: ({ forms }) => forms.join(' '),
        RC: (action) => code(action.returnCode),
        OUTCOME: 'outcome',
      },
      '',
    ),
    '',
    actions.flatMap(({ line, action, name, id, messages }) =>
      messages.map((message, at) =>
        at === 0 ? `Line ${line}, ${action} ${name}${id ? ` (${id})` : ''}: ${message}` : `    ${message}`,
      ),
    ),
    '',
    `${count(actions.length, 'action')}: ${outcomes.join(', ')}. The highest return code is ${code(returnCode)}.`,
    dryRun && 'This is a dry run. Nothing was changed, and no compiler ran.',
  ];
}

export default defineCommand({
  name: 'RUNSCL',
  summary: 'Run Endevor SCL, bare or in its job',
  description:
    'The whole file is parsed and checked before anything runs. Each action gets a return code, and the exit status is 3 if one is above 4.',
  parameters: {
    file: path('The SCL, or the JCL that holds it.').required(),
    dd: assignments('path', "The folder or file for a DD name, in place of the job's or the stored one."),
    dsn: assignments('path', 'The folder or file for a data set, or the folder for all that start with PREFIX.*.'),
    step: words('name', 'Run only these steps of the job.'),
    symbol: assignments('value', "Values for the job's symbols, in place of those that it sets."),
    ccsid: integer('The encoding of SCL and JCL that does not show its own, as for EBCDIC other than 37.'),
  },
  examples: [
    'runscl move.scl --dry-run',
    'runscl add.scl --dd SRCIN=work --dsn PAY.COPYLIB=copybooks',
    'runscl package.jcl --step CAST --symbol PKG=PAY0001',
  ],
  dryRun: true,
  authority: mayEnter('for each action, what the matching command takes', true),
  run: ({ file, dd, dsn, step, symbol, ccsid }, context) => {
    if (ccsid !== undefined) requireCcsid(ccsid);
    return runScl(context.site, file, {
      dds: dd,
      dataSets: dsn,
      steps: step,
      symbols: symbol,
      ccsid,
      dryRun: context.dryRun,
      permit: permitOf(context),
    });
  },
  found: ({ returnCode }) => returnCode > WARNING,
  rows: ({ actions }) =>
    actions.map((action) => ({ ...action, forms: action.forms.join(' '), messages: action.messages.join(' ') })),
  show: showReport,
});
