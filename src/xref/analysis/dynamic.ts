import { compareText } from '../../base/collections';
import { Shelf } from '../../library/shelf';
import type { Site } from '../../site/site';
import { Graph } from '../graph';
import { chosenMembers, memberRow, type MemberRequest, type MemberRow } from './members';

export interface DynamicRow extends MemberRow {
  /** What holds the name when the program runs. */
  variable: string;
  /** The type of object that it names, or `*PROCEDURE`. */
  target: string;
  line: number;
}

/** The uses of objects whose names the source does not fix, by the source as it is now. */
export function findDynamicReferences(site: Site, request: MemberRequest): DynamicRow[] {
  const shelf = new Shelf(site);
  const graph = Graph.of(shelf, request.library);
  return chosenMembers(shelf, request)
    .flatMap((member) =>
      graph.dynamicOf(member).map(({ variable, target, line }) => ({ ...memberRow(member), variable, target, line })),
    )
    .sort((a, b) => compareText(a.object, b.object) || compareText(a.path, b.path) || a.line - b.line);
}
