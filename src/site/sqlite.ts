import { createRequire } from 'node:module';
import Sqlite from 'better-sqlite3';

export type Connection = Sqlite.Database;

let nativeBinding: string | undefined;

/**
 * The package's JavaScript is bundled, for a quicker start, and so it must be told where its addon lies.
 * Its version is pinned, so that the two always belong together.
 */
export function connect(file: string, options: Sqlite.Options = {}): Connection {
  nativeBinding ??= createRequire(import.meta.url).resolve('better-sqlite3/build/Release/better_sqlite3.node');
  return new Sqlite(file, { ...options, nativeBinding });
}
