import { ChangeError, codeOf, isFailure, reasonOf } from '../base/error';
import { count } from '../base/wording';
import type { Database } from '../site/database';
import type { Site } from '../site/site';
import { brokenConstraint } from './constraints';
import { copyRows, rowCount, surveyConversion, type Damage, type Rows } from './convert';
import { nameOf, quoteName, type StoredFile } from './definitions';
import type { FileChanges } from './file-plan';
import { forgetKeptRows, keepRows, listKeptRows } from './kept';
import { dataStore } from './store';

export interface DataChange extends FileChanges {
  /** The library being installed. Another library's table may go without leave, as a test level's does once promoted. */
  library: string;
  allowLoss: boolean;
  /** A table that this form dropped earlier gets its rows back when it is made again. */
  form: number | null;
}

interface UndoRecord extends FileChanges {
  form: number | null;
  /** Tables that were renamed out of the way. `keep` ones outlive the install. */
  setAside: { id: string; table: string; keep: boolean; dropped: boolean }[];
  created: string[];
  /** Kept tables whose rows are back in use. */
  restored: string[];
}

/** Makes the change on the real rows, reports the damage that would be refused, and takes it all back. */
export function rehearseData(site: Site, change: DataChange): Damage[] {
  if (change.before.length + change.after.length === 0) return [];
  const database = dataStore(site);
  return database.rehearse(() => new Conversion(database, change, 'rehearsal').run());
}

export function requireHarmless(site: Site, change: DataChange): void {
  const refused = rehearseData(site, change);
  if (refused.length > 0) throw damageFailure(refused);
}

/** The tables of other libraries that the change takes away, and that hold rows. */
export function droppedRows(site: Site, { before, after, library }: DataChange): { file: string; rows: number }[] {
  return before
    .filter((file) => file.createTable && file.library !== library && !after.some(({ id }) => id === file.id))
    .map(({ id }) => ({ file: id, rows: rowCount(dataStore(site), id) }))
    .filter(({ rows }) => rows > 0);
}

/** One transaction makes the change and records how to undo it. */
export function applyData(site: Site, operation: string, change: DataChange): void {
  const database = dataStore(site);
  database.transaction(() => {
    const refused = new Conversion(database, change, operation).run();
    if (refused.length > 0) throw damageFailure(refused);
  });
}

export function damageFailure(damage: readonly Damage[]): ChangeError {
  const blocking = damage.filter(({ allowable }) => !allowable);
  const [first, ...rest] = [...blocking, ...damage.filter(({ allowable }) => allowable)].map(({ message }) => message);
  return blocking.length > 0
    ? new ChangeError(
        'dataConflict',
        first ?? '',
        'Nothing was changed. Mend those rows with chgctl runsql, or mend the source.',
        rest,
      )
    : new ChangeError(
        'dataLoss',
        first ?? '',
        'Nothing was changed. To accept the loss, run the command again with --alwdtaloss yes',
        rest,
      );
}

class Conversion {
  private readonly damage: Damage[] = [];
  private readonly undo: UndoRecord;

  constructor(
    private readonly database: Database,
    private readonly change: DataChange,
    private readonly operation: string,
  ) {
    this.undo = {
      before: change.before,
      after: change.after.map((file) => ({ ...file })),
      form: change.form,
      setAside: [],
      created: [],
      restored: [],
    };
  }

  run(): Damage[] {
    const { database, undo } = this;
    dropParts(database, undo.before);
    const oldTables = undo.before.filter(({ createTable }) => createTable);
    const pairs = undo.after
      .filter(({ createTable }) => createTable)
      .map((file) => ({ file, old: predecessor(file, oldTables) }));
    const unchanged = pairs.filter(
      ({ file, old }) =>
        old &&
        old.createTable === file.createTable &&
        JSON.stringify(old.columns.map(({ type }) => type)) === JSON.stringify(file.columns.map(({ type }) => type)),
    );
    for (const { file, old } of unchanged) file.filled = old?.filled;
    const moved = new Map(
      oldTables
        .filter((old) => !unchanged.some((pair) => pair.old === old))
        .map((old) => [old, this.setAside(old, !pairs.some((pair) => pair.old === old))]),
    );
    for (const { file, old } of pairs.filter((pair) => !unchanged.includes(pair)))
      this.attempt(file, () => this.create(file, old && moved.get(old)));
    for (const file of undo.after) this.attempt(file, () => createParts(database, [file]));
    for (const { file } of pairs.filter(({ file }) => file.createTable?.includes(' FOREIGN KEY (')))
      this.attempt(file, () => this.checkForeignKeys(file));
    register(database, undo.before, undo.after);
    database.run('INSERT INTO undo VALUES (?, ?)', this.operation, JSON.stringify(undo));
    return this.damage.filter(({ allowable }) => !allowable || !this.change.allowLoss);
  }

  private attempt(file: StoredFile, work: () => void): void {
    try {
      work();
    } catch (error) {
      const reason =
        brokenConstraint(error) ??
        (isFailure(error, 'dataConflict') || codeOf(error) === 'SQLITE_ERROR' ? reasonOf(error) : undefined);
      if (reason === undefined) throw error;
      this.damage.push({
        owner: file.owner,
        allowable: false,
        message: `${nameOf(file.definition)} cannot be made from the rows that are there. ${reason}`,
      });
    }
  }

  private setAside(file: StoredFile, dropped: boolean): Rows {
    const table = `${file.id}/${this.operation}`;
    const rows = dropped ? rowCount(this.database, file.id) : 0;
    if (rows > 0 && file.library === this.change.library) {
      this.damage.push({
        owner: file.owner,
        allowable: true,
        message: `File ${nameOf(file.definition)} would be dropped from the data store, and holds ${count(rows, 'row')}.`,
      });
    }
    this.database.connection.exec(`ALTER TABLE ${quoteName(file.id)} RENAME TO ${quoteName(table)}`);
    this.undo.setAside.push({ id: file.id, table, keep: rows > 0, dropped });
    return { table, file };
  }

  private create(file: StoredFile, old: Rows | undefined): void {
    this.database.connection.exec(file.createTable ?? '');
    this.undo.created.push(file.id);
    const from = old ?? this.droppedEarlier(file);
    if (!from) return;
    const damage = surveyConversion(this.database, from, file);
    this.damage.push(...damage);
    const aside = this.undo.setAside.find(({ table }) => table === from.table);
    if (aside) aside.keep = damage.length > 0;
    else if (damage.length === 0) this.undo.restored.push(from.table);
    if (damage.every(({ allowable }) => allowable)) file.filled = copyRows(this.database, from, file);
  }

  private droppedEarlier({ id }: StoredFile): Rows | undefined {
    return listKeptRows(this.database, id).findLast(
      ({ form, dropped }) => dropped && form !== null && form === this.change.form,
    );
  }

  private checkForeignKeys(file: StoredFile): void {
    const orphans =
      this.database.get<{ rows: number }>('SELECT count(*) AS rows FROM pragma_foreign_key_check(?)', file.id)?.rows ??
      0;
    if (orphans > 0)
      this.damage.push({
        owner: file.owner,
        allowable: false,
        message: `${count(orphans, 'row')} of ${nameOf(file.definition)} would break a foreign key.`,
      });
  }
}

/** The table whose rows a new one takes over: the same object's, under any name that they share. */
function predecessor(file: StoredFile, oldTables: readonly StoredFile[]): StoredFile | undefined {
  const inLibrary = oldTables.filter(({ library }) => library === file.library);
  return (
    inLibrary.find(({ id }) => id === file.id) ??
    inLibrary.find(({ definition }) => definition.names.some((name) => file.definition.names.includes(name)))
  );
}

function dropParts(database: Database, files: readonly StoredFile[]): void {
  for (const { type, name } of files.flatMap(({ parts }) => parts))
    database.connection.exec(`DROP ${type} IF EXISTS ${quoteName(name)}`);
}

function createParts(database: Database, files: readonly StoredFile[]): void {
  for (const { create } of files.flatMap(({ parts }) => parts)) database.connection.exec(create);
}

function register(database: Database, out: readonly StoredFile[], into: readonly StoredFile[]): void {
  for (const { id } of out) database.run('DELETE FROM files WHERE id = ?', id);
  for (const file of into)
    database.run('INSERT INTO files VALUES (?, ?, ?)', file.id, file.library, JSON.stringify(file));
}

/** Does the work if the operation's change is in the store, and clears its marker in the same transaction. */
function settle(site: Site, operation: string, work: (database: Database, record: UndoRecord) => void): void {
  const database = dataStore(site);
  database.transaction(() => {
    const [record] = database.column<string>('SELECT record FROM undo WHERE operation = ?', operation);
    if (record !== undefined) work(database, JSON.parse(record) as UndoRecord);
    database.run('DELETE FROM undo WHERE operation = ?', operation);
  });
}

export function undoData(site: Site, operation: string): void {
  settle(site, operation, (database, { before, after, created, setAside }) => {
    dropParts(database, after);
    for (const id of created) database.connection.exec(`DROP TABLE ${quoteName(id)}`);
    for (const { id, table } of setAside)
      database.connection.exec(`ALTER TABLE ${quoteName(table)} RENAME TO ${quoteName(id)}`);
    createParts(database, before);
    register(database, after, before);
  });
}

/** After the commit: the old tables go, except those with rows that the new ones lack. */
export function finishData(site: Site, operation: string): void {
  settle(site, operation, (database, { before, form, setAside, restored }) => {
    for (const { id, table, dropped } of setAside.filter(({ keep }) => keep)) {
      keepRows(database, { table, file: before.find((file) => file.id === id) as StoredFile, form, dropped });
    }
    for (const table of [...restored, ...setAside.filter(({ keep }) => !keep).map((aside) => aside.table)]) {
      database.connection.exec(`DROP TABLE ${quoteName(table)}`);
      forgetKeptRows(database, table);
    }
  });
}
