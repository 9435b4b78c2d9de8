import type { Section } from '../../src/definitions/section';
import { siteSections } from '../../src/definitions/sections';
import { sclMap } from '../../src/endevor/map-section';

/** All that a file of definitions may hold. A layer above `src/definitions` adds its section here. */
export const sections: readonly Section[] = [...siteSections, sclMap];
