import { table, when, type View } from '../../src/cli/view';
import { endings } from '../../src/jobs/finish';
import { ANY_WORKER, type JobRow } from '../../src/jobs/schedule';
import { describeUser } from '../../src/site/audit';
import type { LogEntry } from '../../src/site/jobs/log';
import type { JobQueue } from '../../src/site/jobs/queues';

export function showJob({ job, name, status, queue, waitsFor }: JobRow): string {
  const subject = `Job ${job}, ${name},`;
  if (status === 'QUEUED' || status === 'HELD')
    return `${subject} is on ${queue}${waitsFor === ANY_WORKER ? `. To wait for it: chgctl waitjob ${job}` : `, and waits for ${waitsFor}`}`;
  return `${subject} ${status === 'ACTIVE' ? 'is running' : endings[status]}. Its log: chgctl dspjoblog ${job}`;
}

export function showJobs(rows: readonly JobRow[], ifEmpty: string): View {
  return table(
    rows,
    {
      JOB: 'job',
      NAME: 'name',
      STATUS: 'status',
      WARNINGS: ({ warnings }) => warnings.length || null,
      USER: describeUser,
      QUEUE: 'queue',
      SINCE: ({ submitted, started, ended }) => when(ended ?? started ?? submitted),
      'WAITS FOR': ({ waitsFor }) => waitsFor?.replace(/: chgctl.*/, ''),
      COMMAND: ({ command }) => (command.length > 60 ? `${command.slice(0, 59)}…` : command),
    },
    ifEmpty,
  );
}

export function showQueue({ queue, held, maxActive }: JobQueue): string {
  const pace = maxActive === null ? 'any number of jobs' : maxActive === 1 ? 'one job' : `${maxActive} jobs`;
  return held ? `Job queue ${queue} is held. Its active jobs go on.` : `Job queue ${queue} runs ${pace} at a time.`;
}

/** What was printed is set off from the worker's own words: by `|`, or for standard error by `!`. */
export function showLog(entries: readonly LogEntry[]): View {
  return entries.flatMap(({ time, event, message, id, details = [], hint }) => {
    const lines =
      event === 'output' || event === 'errors'
        ? [`${event === 'output' ? '|' : '!'} ${message}`]
        : [
            id ? `${id}: ${message}` : message,
            ...details.map((line) => `    ${line}`),
            ...(hint ? [`Hint: ${hint}`] : []),
          ];
    return lines.flatMap((line) => line.split('\n')).map((line) => `${when(time)}  ${line}`.trimEnd());
  });
}
