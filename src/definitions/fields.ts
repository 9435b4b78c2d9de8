import * as z from 'zod/mini';
import { foldName, isName } from '../base/names';

// The kinds of value that a file holds. Each is checked and folded as the command line's parameter of that kind is.

const [MAXIMUM_NAME, LARGEST] = [128, 999_999_999];

function described<Schema extends z.ZodMiniType>(schema: Schema, help: string): Schema {
  if (help !== '') z.globalRegistry.add(schema, { description: help });
  return schema;
}

const filled = (): z.ZodMiniString<string> => z.string('must be text').check(z.regex(/\S/, 'must not be empty'));

export function text(help: string): z.ZodMiniString<string> {
  return described(z.string('must be text'), help);
}

/** Text that cannot be empty: a path, a template, a command. */
export function phrase(help: string): z.ZodMiniString<string> {
  return described(filled(), help);
}

export const isValidName = (given: string): boolean => isName(given) && given.length <= MAXIMUM_NAME;

export function name(help = '', specials: readonly string[] = []): z.ZodMiniString<string> {
  return described(
    z.string('must be a name').check(
      z.overwrite((given) => foldName(given.trim())),
      z.refine(
        (given) => isName(given) || specials.includes(given),
        'must be a name: a letter, $, # or @, and then those, digits, _ and .',
      ),
      z.maxLength(MAXIMUM_NAME, `must have ${MAXIMUM_NAME} characters at most`),
    ),
    help,
  );
}

/** Upper-cased, but otherwise free: a user, a type, a generic name. */
export function word(help = '', tidy = (given: string) => given): z.ZodMiniString<string> {
  return described(filled().check(z.overwrite((given) => tidy(given.trim().toUpperCase()))), help);
}

export function integer(help: string, least = 1, most = LARGEST): z.ZodMiniNumberFormat {
  const range = `must be a whole number from ${least} to ${most}`;
  return described(z.int(range).check(z.minimum(least, range), z.maximum(most, range)), help);
}

export function sequence(help: string): z.ZodMiniNumber<number> {
  const form = 'must be a number such as 10 or 12.5';
  return described(z.number(form).check(z.refine((given) => /^\d{1,6}(\.\d{1,2})?$/.test(String(given)), form)), help);
}

export function flag(help: string): z.ZodMiniBoolean<boolean> {
  return described(z.boolean('must be true or false'), help);
}

export function choice<const Choice extends string>(
  among: readonly Choice[],
  help = '',
): z.ZodMiniEnum<{ [Each in Choice]: Each }> {
  return described(z.enum(among, `must be one of ${among.join(' ')}`), help);
}

/** A whole number, or a special value. */
export function integerOr<const Special extends string>(
  specials: readonly Special[],
  help: string,
  least = 1,
  most = LARGEST,
): z.ZodMiniType<number | Special> {
  const form = `must be a whole number from ${least} to ${most}, or one of ${specials.join(' ')}`;
  return described(z.union([integer('', least, most), choice(specials)], form), help);
}

export function listOf<Item extends z.ZodMiniType>(item: Item, help: string): z.ZodMiniArray<Item> {
  return described(z.array(item, 'must be a list'), help);
}

export function fieldsOf(shape: Record<string, z.ZodMiniType>, help = ''): z.ZodMiniObject {
  return described(z.strictObject(shape, 'must be a set of fields, each written as name: value'), help);
}

export { nullable, optional } from 'zod/mini';
