import { changeCleanupSettings } from '../../src/cleanup/settings';
import { defineCommand } from '../../src/cli/command';
import { integer, yesNo } from '../../src/cli/parameters';
import { may } from '../authority';
import { nameOr } from './settings';
import { showService } from './show';

export default defineCommand({
  name: 'CHGCLNUP',
  summary: "Change MDCLEAN's settings",
  description: 'What is left out stays as it is. CHGLOGPRG sets what is purged of each log.',
  parameters: {
    cmtdays: integer(
      'Days from its last run or backin until a form is committed, and from its backout until that is final.',
      1,
      ['*NEVER'],
    ),
    dtadays: integer('Days that the data sets of a form with ROWS(*REPLACE) are retained.'),
    dstdays: integer('The same, where its level distributes.'),
    rowdays: integer('Days until the rows go that a load or a build archived.', 1, ['*NEVER']),
    jobq: nameOr(['*JOBD'], "MDCLEAN's job queue."),
    jobql: nameOr(['*LIBL'], "That queue's library."),
    autostart: yesNo("Whether the day's first submitted form starts MDCLEAN. The job then runs as you."),
  },
  examples: ['chgclnup --cmtdays 90 --autostart yes', 'chgclnup --cmtdays never'],
  site: 'creates',
  authority: may.administrator,
  run: ({ cmtdays, dtadays, dstdays, rowdays, jobq, jobql, autostart }, { site }) =>
    changeCleanupSettings(site, {
      commitDays: cmtdays === '*NEVER' ? null : cmtdays,
      dataSetDays: dtadays,
      distributedDataSetDays: dstdays,
      archivedRowDays: rowdays === '*NEVER' ? null : rowdays,
      queue: jobq,
      queueLibrary: jobql,
      autoStart: autostart,
    }),
  show: showService,
});
