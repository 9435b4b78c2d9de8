import path from 'node:path';
import { ChangeError } from '../../base/error';
import { sha256 } from '../../base/hash';
import { foldName, isName } from '../../base/names';

/** With these, every name that a template gives is a valid one. */
const [LONGEST_TEMPLATE, LONGEST_USER] = [128, 32];

const variable = /&(USER|APP|LIB)/gi;

/** What the templates give one user. Without a folder template there is no `dir`. */
export interface Naming {
  library: string;
  dir?: string;
}

function badTemplate(message: string, hint: string): ChangeError {
  return new ChangeError('badValue', message, hint);
}

/** The naming template in upper case. It must give every user a name of their own. */
export function checkedTemplate(given: string, app: string): string {
  const template = foldName(given.trim());
  const hint = "Write a name with &USER in it, and perhaps &APP, and quote it: --devtpl 'DEV&USER'";
  const longest = template.replace(/&(USER|APP)/g, (found) => (found === '&APP' ? app : 'U'.repeat(LONGEST_USER)));
  if (longest.length > LONGEST_TEMPLATE)
    throw badTemplate(`DEVTPL could give a name of more than ${LONGEST_TEMPLATE} characters.`, 'Shorten it.');
  if (!isName(longest)) throw badTemplate(`DEVTPL '${given}' would not give a library's name.`, hint);
  if (!template.includes('&USER')) throw badTemplate(`DEVTPL '${given}' would give every user the same name.`, hint);
  return template;
}

/** The folder template as an absolute path. It must give every user a folder of their own. */
export function checkedFolderTemplate(given: string): string {
  const hint = "Write a path with &USER or &LIB in it, and quote it: --devdir '/srv/dev/&LIB'";
  if (given.startsWith('~')) throw badTemplate(`DEVDIR '${given}' starts with ~, which only a shell expands.`, hint);
  const template = path.resolve(given);
  if (!/&(USER|LIB)/i.test(template))
    throw badTemplate(`DEVDIR '${given}' would give every user the same folder.`, hint);
  return template;
}

/**
 * The user as part of a name and of a path. One that cannot stand there as it is gets a stand-in, which ends in a
 * digest so that ANN-LEE, ANN LEE and ANN_LEE stay three.
 */
function userPart(user: string, startsName: boolean): string {
  const fits = user.length <= LONGEST_USER && /^[^.]/.test(user) && isName(startsName ? user : `U${user}`);
  if (fits) return user;
  const readable = user.replace(/[^A-Z\d]+/g, '_').replace(/^(?![A-Z])/, 'U');
  return `${readable.slice(0, LONGEST_USER - 7)}_${sha256(user).slice(0, 6).toUpperCase()}`;
}

export function namingFor(template: string, folderTemplate: string | null, app: string, user: string): Naming {
  const values: Record<string, string> = { APP: app, USER: userPart(user, template.startsWith('&USER')) };
  const fill = (text: string): string =>
    text.replace(variable, (_, name: string) => {
      const value = values[name.toUpperCase()] ?? '';
      return name === name.toLowerCase() ? value.toLowerCase() : value;
    });
  const library = (values.LIB = fill(template));
  return folderTemplate === null ? { library } : { library, dir: fill(folderTemplate) };
}
