import { changeCleanupSettings, getCleanupSettings, logNames, MOST_DAYS } from '../../cleanup/settings';
import * as field from '../fields';
import { listSection } from '../list-section';
import { settingsSection } from '../settings-section';

const days = (help: string): ReturnType<typeof field.integer> => field.integer(help, 1, MOST_DAYS);

export const cleanup = settingsSection({
  key: 'cleanup',
  name: 'Clean-up',
  help: "MDCLEAN's settings.",
  fields: {
    commitDays: field.nullable(days('Days from its last run until a form is committed. Null is never.')),
    dataSetDays: days("Days that a form's data sets are retained."),
    distributedDataSetDays: days('The same, where its level distributes.'),
    archivedRowDays: field.nullable(days('Days until the rows go that a load or a build archived. Null is never.')),
    queue: field.name("MDCLEAN's job queue, or *JOBD.", ['*JOBD']),
    queueLibrary: field.name("That queue's library, or *LIBL.", ['*LIBL']),
    autoStart: field.flag("Whether the day's first submitted form starts MDCLEAN, as whoever turned this on."),
  },
  get: ({ site }) => getCleanupSettings(site),
  change: (settings, { site }) => changeCleanupSettings(site, settings),
});

export const logPurges = listSection({
  key: 'logPurges',
  help: 'What MDCLEAN purges of each log.',
  identity: { log: field.choice(logNames, 'The log.') },
  fields: { purge: field.flag('Whether it is purged.'), days: days('The age past which a record or file goes.') },
  list({ site }) {
    const { logs } = getCleanupSettings(site);
    return logNames.map((log) => ({ log, ...logs[log] }));
  },
  nameOf: ({ log }) => `Purging of ${log}`,
  change: ({ log }, settings, { site }) => changeCleanupSettings(site, { logs: { [log]: settings } }),
});
