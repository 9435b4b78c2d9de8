export const ANY_RUN = Symbol('any run of characters');
export const ANY_ONE = Symbol('any one character');

export type MaskPart = string | typeof ANY_RUN | typeof ANY_ONE;

/** It keeps one point to go back to, so no pattern can make it slow. */
export function matchesParts(parts: readonly MaskPart[], text: string): boolean {
  const characters = [...text];
  let [at, part, anyPart, anyAt] = [0, 0, -1, 0];
  while (at < characters.length) {
    if (parts[part] === ANY_RUN) [anyPart, anyAt] = [part++, at];
    else if (parts[part] === ANY_ONE || parts[part] === characters[at]) [at, part] = [at + 1, part + 1];
    else if (anyPart < 0) return false;
    else [part, at] = [anyPart + 1, ++anyAt];
  }
  return parts.slice(part).every((each) => each === ANY_RUN);
}

/** In a mask, `*` stands for any run of characters and `%` for one. */
export function matchesMask(mask: string, name: string): boolean {
  return matchesParts(
    [...mask].map((character) => (character === '*' ? ANY_RUN : character === '%' ? ANY_ONE : character)),
    name,
  );
}
