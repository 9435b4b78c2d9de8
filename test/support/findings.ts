import type { Language } from '../../src/scan/findings';
import { scan } from '../../src/scan/scan';

export const findingsOf = (language: Language, lines: string[]) => scan(language, { lines, sourceType: language });

/** What a member surely names, as `line type name usage`, then what it names dynamically, as `line type ?variable`. */
export function named(language: Language, ...lines: string[]) {
  const { references, dynamic = [] } = findingsOf(language, lines);
  return [
    ...references
      .filter(({ optional }) => !optional)
      .map(
        ({ line, target, library, name, usage }) => `${line} ${target} ${library ? `${library}/` : ''}${name} ${usage}`,
      ),
    ...dynamic.map(({ line, target, variable }) => `${line} ${target} ?${variable}`),
  ];
}
