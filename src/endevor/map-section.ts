import * as field from '../definitions/fields';
import { pathFromFile, pathToFile } from '../definitions/folders';
import { listSection } from '../definitions/list-section';
import {
  listSclMap,
  mapKinds,
  removeSclMapEntry,
  saveSclMapEntry,
  specialLevels,
  type MapEntry,
  type MapKind,
} from './map';

type Entry = Omit<MapEntry, 'stageNumber'> & { stageNumber?: number | null };

/** What a kind may lack is exported as empty, so that applying the file takes it away again. */
const blanks: Partial<Record<MapKind, Partial<Entry>>> = {
  '*STAGE': { stageNumber: null },
  '*SYSTEM': { path: '' },
  '*TYPE': { path: '', processorGroups: [] },
};

/** The path of any other kind lies within each library. */
const isOutside = ({ kind }: Pick<Entry, 'kind'>): boolean => kind === '*DSN' || kind === '*DD';

const kept = ({ stageNumber, ...entry }: Entry): MapEntry => ({ ...entry, stageNumber: stageNumber ?? undefined });

export const sclMap = listSection({
  key: 'sclMap',
  help: "What Endevor's names stand for.",
  identity: { kind: field.choice(mapKinds, 'What kind of name it is.'), name: field.word('The name.') },
  fields: {
    level: field.integerOr(specialLevels, 'For a stage: its level.', 0),
    stageNumber: field.nullable(field.integer('For a stage: its STAGE NUMBER, where that is not its id.', 1, 2)),
    app: field.name('For a system: its application.'),
    objectCodes: field.listOf(field.name(), 'For a type: its object codes. New elements get the first.'),
    processorGroups: field.listOf(field.word(), 'For a type: the processor groups that do what its object codes do.'),
    path: field.text(
      "For a data set or DD name: its folder or file, from the file's own folder. For a subsystem or a type: its folder within each library.",
    ),
  },
  list: ({ site }) => listSclMap(site).map((entry): Entry => ({ ...blanks[entry.kind], ...entry })),
  nameOf: ({ kind, name }) => `SCL map ${kind} ${name}`,
  notCopied: (entry) => isOutside(entry),
  toFile: (entry, scope) => (isOutside(entry) && entry.path ? { path: pathToFile(entry.path, scope) } : {}),
  fromFile: (given, scope) =>
    isOutside(given) && given.path ? { ...given, path: pathFromFile(given.path, scope) } : given,
  add: (name, settings, { site }) => saveSclMapEntry(site, kept({ ...name, ...settings })),
  change: (_, settings, { site }, { current }) => saveSclMapEntry(site, kept({ ...current, ...settings })),
  remove: (name, { site }) => removeSclMapEntry(site, name),
});
