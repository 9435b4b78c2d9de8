import { MAXIMUM_NESTING } from '../cl/syntax';

/** A member that is past a stated limit. It is refused by name, and the load goes on. */
export class LimitError extends Error {}

export function refuseNesting(depth: number, line: number): void {
  if (depth > MAXIMUM_NESTING)
    throw new LimitError(`its parentheses are nested more than ${MAXIMUM_NESTING} deep, at line ${line}`);
}

/** The same for a statement that is not parsed. Parentheses between apostrophes do not count. */
export function refuseNestingIn(text: string, line: number): void {
  if (text.length <= MAXIMUM_NESTING) return;
  let depth = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "'") quoted = !quoted;
    else if (quoted) continue;
    else if (text[at] === '(') refuseNesting(++depth, line);
    else if (text[at] === ')' && depth > 0) depth--;
  }
}
