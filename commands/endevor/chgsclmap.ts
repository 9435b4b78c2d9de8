import { defineCommand } from '../../src/cli/command';
import { changeSclMapEntry } from '../../src/endevor/map';
import { entryName, entryParameters, mayMap, settingsOf, showEntry } from './settings';

export default defineCommand({
  name: 'CHGSCLMAP',
  summary: "Change what one of Endevor's names stands for",
  description: 'A package that is cast keeps its forms.',
  parameters: { ...entryName, ...entryParameters },
  examples: ['chgsclmap stage SMPLTEST/Q --lev 2'],
  authority: mayMap,
  run: (values, { site }) => changeSclMapEntry(site, values, settingsOf(values)),
  show: showEntry,
});
