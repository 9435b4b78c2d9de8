import { storedFiles } from '../../data/store';
import { labelOf, ObjectIndex } from '../../library/members';
import type { Shelf } from '../../library/shelf';
import { tell } from '../../site/messages';
import type { Route } from '../applications';
import type { PlannedFile } from '../install/installer';
import { holdersOf, locksFor } from '../locks';
import { promotes, type Form } from './form';
import type { InstallRecord } from './record';

/** Plans a rejected form's members back into the development library. Work that lies there already is kept. */
export function sendBack(shelf: Shelf, { application }: Route, { members, rows }: InstallRecord): PlannedFile[] {
  const { site } = shelf;
  const library = application.devLibrary;
  const development = new ObjectIndex(shelf.membersOf(library));
  const built = rows.length > 0 ? storedFiles(site, library) : [];
  for (const file of rows.filter(({ object }) => !built.some(({ owner }) => owner === object)))
    site.reporter.warn(
      `${labelOf(file)} goes back without its rows. Build it in ${library}, and load them from the archive: chgctl wrkarcdta ${library}`,
    );
  return members.flatMap(({ after, ...member }): PlannedFile[] => {
    const own = development.find(member);
    if (!after || own?.hash === after.hash) return [];
    if (!own)
      return [{ library, path: member.path, bytes: site.archive.read(after.hash), mode: after.mode, expected: null }];
    site.reporter.warn(
      `${labelOf(member)} has been edited in ${library} since, and that work is kept. The rejected source stays in the archive.`,
    );
    return [];
  });
}

/** Call it in the rejection's commit. */
export function tellRejected({ site }: Shelf, { application }: Route, form: Form, reason: string): void {
  const locks = locksFor(site, application);
  const holders = form.lines
    .filter(promotes)
    .flatMap((line) => locks.find(line) ?? [])
    .flatMap(holdersOf);
  const text = `Form ${form.form} is rejected from ${form.library}, and its members are back in ${application.devLibrary}: ${reason}`;
  tell(site, [form.user, ...holders], text, form.form);
}
