import { createHash } from 'node:crypto';
import path from 'node:path';
import { count } from '../../base/wording';
import { audit } from '../../site/audit';
import type { Site } from '../../site/site';
import { nameOf } from '../definitions';
import { dataStore } from '../store';
import { BadRows } from './bad-rows';
import { Fault, type CellOptions } from './cells';
import { findOrphans, requireParentsKept } from './conflicts';
import { layoutOf, type LayoutOptions } from './layout';
import { RowWriter, type LoadMode } from './row-writer';
import { readRows } from './rows';
import { targetOf, type FileRequest, type Target } from './target';
import { TextFile } from './text-file';

export interface LoadRequest extends FileRequest, LayoutOptions, CellOptions {
  /** The path of the CSV file. */
  from: string;
  mode?: LoadMode;
  ccsid?: number;
  dryRun?: boolean;
}

export interface LoadResult {
  library: string;
  /** The physical file that got the rows. */
  file: string;
  /** How many the CSV file has: those added and those updated. */
  rows: number;
  added: number;
  updated: number;
  removed: number;
  /** The number under which the updated or removed rows are archived. */
  archive: number | null;
  ccsid: number;
  sha256: string;
  warnings: string[];
}

/** Loads every row or none. The caller holds the site's lock. */
export function executeLoad(site: Site, request: LoadRequest): LoadResult {
  const target = targetOf(site, request);
  const database = dataStore(site);
  const source = new TextFile(request.from, request.ccsid);
  try {
    const run = (): LoadResult => load(site, source, target, request);
    if (request.dryRun) return { ...database.rehearse(run), archive: null };
    // The audit row commits first, so that no change can stand without one.
    return database.transaction(() => {
      const result = run();
      const { rows, removed, updated, archive, sha256 } = result;
      const kept = archive === null ? '' : `; ${count(removed + updated, 'row')} archived as number ${archive}`;
      const origin = `${path.resolve(request.from)}, SHA-256 ${sha256}`;
      audit(
        site,
        'CPYFRMIMPF',
        `${request.mode ?? '*ADD'} on ${target.table.id}: ${count(rows, 'row')} from ${origin}${kept}`,
      );
      return result;
    });
  } finally {
    source.close();
  }
}

function load(site: Site, source: TextFile, target: Target, request: LoadRequest): LoadResult {
  const { table, fields } = target;
  const database = dataStore(site);
  const layout = layoutOf(source, fields, request);
  const given = layout.fields.flatMap((field) => field?.stored ?? []);
  const writer = new RowWriter(database, target, given, request.mode ?? '*ADD');
  const [hash, bad] = [createHash('sha256'), new BadRows()];
  for (const { line, values } of readRows(source, layout, request, hash)) {
    const fault = values instanceof Fault ? values : writer.write(line, values);
    if (fault) bad.add(line, fault);
  }
  findOrphans(database, table, bad);
  if (bad.total > 0) throw bad.failure(source.name);
  const { added, updated, removed } = writer;
  if (updated + removed > 0) requireParentsKept(database, table);
  const titles = layout.titles.map(
    ({ line, cells }) =>
      `Line ${line} stands above the header, and was skipped: '${cells
        .map(({ text }) => text)
        .join(' ')
        .trim()
        .slice(0, 60)}'.`,
  );
  return {
    library: table.library,
    file: nameOf(table.definition),
    rows: added + updated,
    added,
    updated,
    removed,
    archive: writer.finish(),
    ccsid: source.ccsid,
    sha256: hash.digest('hex'),
    warnings: [...titles, source.doubt() ?? []].flat(),
  };
}
