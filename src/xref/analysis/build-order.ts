import { isPlainSource } from '../../library/object-codes';
import { Shelf } from '../../library/shelf';
import type { Site } from '../../site/site';
import { Graph } from '../graph';
import { inBuildOrder } from '../impact';
import { chosenMembers, memberRow, type MemberRequest, type MemberRow } from './members';

export interface BuildStep extends MemberRow {
  /** Its place in the order, from 1. */
  step: number;
}

/** By the source as it is now. Nothing is built from a copy member or a stream file, so they are left out. */
export function findBuildOrder(site: Site, request: MemberRequest): BuildStep[] {
  const shelf = new Shelf(site);
  const built = chosenMembers(shelf, request).filter(({ type }) => !isPlainSource(type));
  return inBuildOrder(built, Graph.of(shelf, request.library)).map((member, index) => ({
    step: index + 1,
    ...memberRow(member),
  }));
}
