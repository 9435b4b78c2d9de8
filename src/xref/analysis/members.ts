import type { Member } from '../../library/members';
import { inLibrary, selectAll, type Selector } from '../../library/selection';
import type { Shelf } from '../../library/shelf';

export interface MemberRequest {
  library: string;
  /** Without it, the whole library. */
  objects?: readonly Selector[];
}

/** What every row about a member begins with. */
export type MemberRow = Pick<Member, 'object' | 'library' | 'type' | 'attribute' | 'path'>;

export function memberRow({ object, library, type, attribute, path, madeBy }: Member): MemberRow {
  return { object, library, type, attribute, path: madeBy ?? path };
}

export function chosenMembers(shelf: Shelf, { library, objects = [{ name: '*ALL' }] }: MemberRequest): Member[] {
  return selectAll(shelf.objectsOf(library), objects, inLibrary(library));
}
