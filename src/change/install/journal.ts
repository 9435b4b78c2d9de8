import type { Site } from '../../site/site';
import type { FormStatus } from '../forms/status';

/** One path that an operation changes. A null hash means that no file is there. */
export interface Entry {
  library: string;
  path: string;
  before: string | null;
  after: string | null;
}

export interface Intent {
  entries: Entry[];
  /** Folders that the operation makes, parents first. */
  folders: { library: string; path: string }[];
  /** Whether it changes the data store too. */
  data: boolean;
  /** The form that it runs, and the status which that gets once all is tidy. */
  run?: { form: number; status: FormStatus };
}

/** Only `committed` stands. In any other state, recovery takes the operation back. */
export type State = 'preparing' | 'applying' | 'undoing' | 'committed';

export interface Operation extends Intent {
  id: string;
  state: State;
}

export function unfinishedOperations(site: Site): Operation[] {
  return site.database
    .all<{ id: string; state: State; intent: string }>(
      'SELECT id, state, intent FROM operations JOIN intents USING (id)',
    )
    .map(({ id, state, intent }) => ({ ...(JSON.parse(intent) as Intent), id, state }));
}

export function isInstalling(site: Site): boolean {
  return site.database.get('SELECT 1 FROM operations') !== undefined;
}

/** How many installs have ever begun. */
export function lastTurn(site: Site): number {
  return site.database.column<number>("SELECT seq FROM sqlite_sequence WHERE name = 'operations'")[0] ?? 0;
}

export function beginOperation(site: Site, { id, state, ...intent }: Operation): void {
  site.database.run('INSERT INTO operations VALUES (NULL, ?, ?)', id, state);
  site.database.run('INSERT INTO intents VALUES (?, ?)', id, JSON.stringify(intent));
}

export function setState(site: Site, { id }: Operation, state: State): void {
  site.database.run('UPDATE operations SET state = ? WHERE id = ?', state, id);
}

export function endOperation(site: Site, { id }: Operation): void {
  site.database.run('DELETE FROM operations WHERE id = ?', id);
}
