import type * as z from 'zod/mini';
import { fieldsOf, integer, optional, text } from './fields';
import { shapeOf, type Section } from './section';

/** The version of the file's layout. A new section or field needs no new one, and a changed meaning does. */
export const VERSION = 1;

/** What a file is checked against, and what `schemas/definitions.json` is made from. */
export function schemaOf(sections: readonly Section[]): z.ZodMiniObject {
  return fieldsOf(
    {
      $schema: optional(text('Where an editor finds this schema.')),
      version: optional(integer("The version of the file's layout.", 1, VERSION)),
      ...shapeOf(sections),
    },
    "A site's definitions, as EXPSITEDFN writes them and APYSITEDFN reads them",
  );
}
