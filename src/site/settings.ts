import {
  minLength,
  number,
  optional,
  positive,
  nonnegative,
  maximum,
  strictObject,
  string,
  type infer as Infer,
} from 'zod/mini';
import { ChangeError } from '../base/error';
import { didYouMean } from '../base/wording';

const DAY = 86_400;

export const settingsSchema = strictObject({
  $schema: optional(string()),
  home: optional(string('must be the path of a folder').check(minLength(1, 'must be the path of a folder'))),
  lockWait: optional(
    number('must be a number of seconds').check(
      nonnegative('must not be negative'),
      maximum(DAY, 'must be a day at most'),
    ),
  ),
  buildTimeout: optional(
    number('must be a number of seconds').check(positive('must be more than 0'), maximum(DAY, 'must be a day at most')),
  ),
});

export function checkSettings(content: unknown, file: string): Infer<typeof settingsSchema> {
  const result = settingsSchema.safeParse(content);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const known = Object.keys(settingsSchema.shape).slice(1);
  const hint = `The settings are ${known.join(', ')}.`;
  if (issue?.code === 'unrecognized_keys') {
    const key = issue.keys[0] ?? '';
    throw new ChangeError(
      'badConfiguration',
      `The configuration ${file} has the unknown setting ${key}.`,
      didYouMean(key, known, hint),
    );
  }
  const cause = issue?.path.length
    ? `${issue.path.join('.')} ${issue.message}`
    : 'it must be a set of names and values';
  throw new ChangeError('badConfiguration', `The configuration ${file} is wrong: ${cause}.`, `Mend that file. ${hint}`);
}
