import type { Topic } from '../../src/cli/registry';

export const runTopic: Topic = {
  id: 'run',
  title: 'Programs, SQL and scripts',
  commands: {
    RUNSQL: () => import('./runsql'),
    CALL: () => import('./call'),
    QSH: () => import('./qsh'),
    RUNSCRIPT: () => import('./runscript'),
  },
};
