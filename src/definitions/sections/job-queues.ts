import { ChangeError } from '../../base/error';
import { splitQualified } from '../../base/names';
import { removeJobQueue } from '../../jobs/queues';
import { changeJobQueue, createJobQueue, DEFAULT_QUEUE, listJobQueues } from '../../site/jobs/queues';
import * as field from '../fields';
import { listSection } from '../list-section';

function qualified(given: string): string {
  const { name, library = splitQualified(DEFAULT_QUEUE).library } = splitQualified(given);
  return `${library}/${name}`;
}

/** Whether a queue is held is no definition: a file must not release what an operator has stopped. */
export const jobQueues = listSection({
  key: 'jobQueues',
  help: 'Job queues, without their jobs.',
  identity: { queue: field.word('Its name, as LIBRARY/NAME. Without a library, it is in QGPL.', qualified) },
  fields: {
    text: field.text('A description.'),
    maxActive: field.nullable(field.integer('How many of its jobs may run at once. Null is any number.')),
  },
  list: ({ site }) => listJobQueues(site),
  nameOf: ({ queue }) => `Job queue ${queue}`,
  permanent: ({ queue }) => queue === DEFAULT_QUEUE,
  add({ queue }, settings, { site }) {
    const { name, library = '' } = splitQualified(queue);
    if ([name, library].every(field.isValidName)) return createJobQueue(site, queue, settings);
    throw new ChangeError('badDefinition', 'That is not the name of a job queue.', 'For example: NIGHT, or QGPL/NIGHT');
  },
  change: ({ queue }, settings, { site }) => changeJobQueue(site, queue, settings),
  remove: ({ queue }, { site }) => removeJobQueue(site, queue),
});
