import { ChangeError } from '../base/error';
import { didYouMean } from '../base/wording';

const DAY = 86_400;

export interface Settings {
  home?: string;
  lockWait?: number;
  buildTimeout?: number;
}

interface Rule {
  type: 'string' | 'number';
  minLength?: number;
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
}

/** As JSON Schema. Loading a schema library for three settings would slow the start of every command. */
export const settingRules: Record<keyof Settings | '$schema', Rule> = {
  $schema: { type: 'string' },
  home: { type: 'string', minLength: 1 },
  lockWait: { type: 'number', minimum: 0, maximum: DAY },
  buildTimeout: { type: 'number', exclusiveMinimum: 0, maximum: DAY },
};

function faultOf(value: unknown, rule: Rule): string | undefined {
  const { minLength = 0, minimum = -Infinity, exclusiveMinimum = -Infinity, maximum = Infinity } = rule;
  if (rule.type === 'string')
    return typeof value === 'string' && value.length >= minLength ? undefined : 'must be the path of a folder';
  if (typeof value !== 'number' || !Number.isFinite(value)) return 'must be a number of seconds';
  if (value < minimum) return 'must not be negative';
  if (value <= exclusiveMinimum) return `must be more than ${exclusiveMinimum}`;
  return value > maximum ? 'must be a day at most' : undefined;
}

export function checkSettings(content: unknown, file: string): Settings {
  const rules = new Map(Object.entries(settingRules));
  const known = [...rules.keys()].slice(1);
  const hint = `The settings are ${known.join(', ')}.`;
  const wrong = (cause: string): ChangeError =>
    new ChangeError('badConfiguration', `The configuration ${file} is wrong: ${cause}.`, `Mend that file. ${hint}`);
  if (Object.prototype.toString.call(content) !== '[object Object]')
    throw wrong('it must be a set of names and values');
  for (const [name, value] of Object.entries(content as object)) {
    const rule = rules.get(name);
    if (!rule)
      throw new ChangeError(
        'badConfiguration',
        `The configuration ${file} has the unknown setting ${name}.`,
        didYouMean(name, known, hint),
      );
    const fault = faultOf(value, rule);
    if (fault !== undefined) throw wrong(`${name} ${fault}`);
  }
  return content as Settings;
}
