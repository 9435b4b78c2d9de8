import { defineCommand } from '../../src/cli/command';
import { removeSclMapEntry } from '../../src/endevor/map';
import { entryName, mayMap } from './settings';

export default defineCommand({
  name: 'RMVSCLMAP',
  summary: "Forget what one of Endevor's names stands for",
  parameters: entryName,
  examples: ['rmvsclmap type COBBAT'],
  authority: mayMap,
  run: (values, { site }) => removeSclMapEntry(site, values),
  show: ({ kind, name }) => `${kind} ${name} is no longer in the map.`,
});
