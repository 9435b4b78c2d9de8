import { MAXIMUM_NESTING } from '../cl/syntax';

/** A member that is past a stated limit. It is refused by name, and the load goes on. */
export class LimitError extends Error {}

export function refuseNesting(depth: number, line: number): void {
  if (depth > MAXIMUM_NESTING)
    throw new LimitError(`its parentheses are nested more than ${MAXIMUM_NESTING} deep, at line ${line}`);
}
