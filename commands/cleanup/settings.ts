import { name, Parameter } from '../../src/cli/parameters';
import type { LogName } from '../../src/cleanup/settings';

export const logKeywords = {
  audit: '*AUDIT',
  messages: '*MSG',
  jobs: '*JOB',
  jobLogs: '*JOBLOG',
  subsystemLogs: '*SBSLOG',
} as const satisfies Record<LogName, string>;

/** A name, or one of some special values. These need their star, since the rest could be a name. */
export function nameOr(specials: readonly string[], help: string): Parameter<string | undefined> {
  const { read } = name(help);
  return new Parameter({ takes: [...specials, 'name'].join(' '), help }, (values, keyword) => {
    const given = values.length === 1 ? values[0]?.text.trim().toUpperCase() : undefined;
    return specials.find((special) => special === given) ?? read(values, keyword);
  });
}
