import { compareText, remember } from '../../base/collections';
import type { Member } from '../../library/members';
import { Shelf } from '../../library/shelf';
import type { Site } from '../../site/site';
import type { XrefRequest } from '../load';
import { findReferences } from '../query';
import { isSupplied } from '../supplied';
import { stepOf, type Step } from './network';

export interface UnresolvedRow extends Step {
  /** Whether the name is one that comes with the operating system. */
  supplied: boolean;
}

/** A system copy member is known by the folder written before it, which only the source has. */
export function suppliedTest(shelf: Shelf): (step: Step) => boolean {
  const libraries = new Map<string, Map<string | null, Member>>();
  return ({ library, path, refObject: name, refLibrary, refType }) => {
    if (isSupplied({ name, library: refLibrary, target: '*PGM', usage: 'Not given', line: 0 })) return true;
    if (refType !== '*SRC') return false;
    const members = remember(libraries, library, () => {
      return new Map((shelf.isReadable(library) ? shelf.membersOf(library) : []).map((each) => [each.path, each]));
    });
    const written = members.get(path)?.findings.references.filter((each) => each.name === name) ?? [];
    return written.length > 0 && written.every(isSupplied);
  };
}

/** The references to what no library of the list has, by the table as it was last loaded. */
export function findUnresolved(
  site: Site,
  { supplied = false, ...request }: XrefRequest & { supplied?: boolean },
): UnresolvedRow[] {
  const comesWithSystem = suppliedTest(new Shelf(site));
  return findReferences(site, { ...request, direction: 'uses' })
    .filter(({ resolved }) => !resolved)
    .map((row) => ({ ...stepOf(row), supplied: comesWithSystem(row) }))
    .filter((row) => supplied || !row.supplied)
    .sort((a, b) => compareText(a.refObject, b.refObject) || compareText(a.refType, b.refType));
}
