import { codeOf, reasonOf } from '../base/error';

/** SQLite's word on a broken constraint, in the user's terms. Undefined for any other error. */
export function brokenConstraint(error: unknown): string | undefined {
  const code = codeOf(error);
  if (!code.startsWith('SQLITE_CONSTRAINT')) return undefined;
  const subject = reasonOf(error).replace(/^.*?failed: /, '');
  const columns = [...subject.matchAll(/([^\s,]+)\.([^\s,.]+)/g)];
  const fields = columns.length > 0 ? `${columns.map((match) => match[2]).join(', ')} of ${columns[0]?.[1]}` : subject;
  if (code.endsWith('UNIQUE')) return `Two rows would have the same unique key: ${fields}.`;
  if (code.endsWith('NOTNULL')) return `Field ${fields} needs a value.`;
  if (code.endsWith('CHECK')) return `A row would break ${subject}.`;
  return code.endsWith('DATATYPE') ? `A value is of the wrong type: ${subject}.` : 'A row would break a foreign key.';
}
