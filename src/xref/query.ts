import { compareText, remember } from '../base/collections';
import { ChangeError } from '../base/error';
import { foldName, isGeneric, matchesName } from '../base/names';
import { libraryListOf } from '../library/libraries';
import { inLibrary, matching, matchesType, objectNotFound, type Selectable, type Selector } from '../library/selection';
import type { Site } from '../site/site';
import { HostEdges, type Edge } from './host-edges';
import type { XrefRequest } from './load';
import { DEFAULT_TABLE, requireXrefTable } from './tables';
import { listUserReferences } from './user-references';

/** Always reads "`object` uses `refObject`", whichever way it was found. */
export interface ReferenceRow {
  object: string;
  library: string;
  type: string;
  attribute: string;
  refObject: string;
  /** For a reference that is not resolved, the qualifier in the source, or `*LIBL`. */
  refLibrary: string;
  refType: string;
  refAttribute: string;
  /** `1` to `7`, or `U` for a reference that a user added. */
  method: string;
  usage: string;
  /** `U` if found by following what is used, `B` if by following what uses. */
  direction: 'U' | 'B';
  depth: number;
  /** `refObject` has source here, or was described by DSPPGMREF. */
  resolved: boolean;
  /** The member of `object`, relative to its library's folder. */
  path: string | null;
  line: number | null;
  /** The member of `refObject`. */
  refPath: string | null;
}

export interface ReferenceQuery extends XrefRequest {
  direction?: 'both' | 'uses' | 'usedBy';
  depth?: number;
}

/** An object at one end of a reference. Its path is null if it has no source here. */
interface Vertex {
  object: string;
  library: string;
  type: string;
  path: string | null;
}

const userOf = ({ object, library, type, path }: Edge): Vertex => ({ object, library, type, path });
const usedOf = (edge: Edge): Vertex => ({
  object: edge.refObject,
  library: edge.refLibrary,
  type: edge.refType,
  path: edge.refPath,
});
const vertexKey = ({ object, library, type, path }: Vertex): string => `${library} ${path ?? `${object} ${type}`}`;

/** Reads the table as it was last loaded. */
export function findReferences(site: Site, query: ReferenceQuery): ReferenceRow[] {
  const { library, objects = [{ name: '*ALL' }], direction = 'both', depth = 1 } = query;
  const table = new XrefReader(site, query.xrefTable ?? DEFAULT_TABLE);
  const start = objects.flatMap((selector) => table.starts(selector, library));
  const seen = new Set<string>();
  const follow = (way: 'U' | 'B'): ReferenceRow[] => {
    const rows: ReferenceRow[] = [];
    const reached = new Set(start.map(vertexKey));
    // Breadth first, so that each row has its least depth.
    for (let level = 1, front = start; level <= depth && front.length > 0; level++) {
      const edges = front.flatMap((vertex) => (way === 'U' ? table.uses(vertex) : table.usedBy(vertex)));
      front = [];
      for (const edge of edges) {
        const key = `${vertexKey(userOf(edge))} ${vertexKey(usedOf(edge))} ${edge.method}`;
        if (seen.size < seen.add(key).size)
          rows.push({ ...edge, direction: way, depth: level, resolved: table.isResolved(edge) });
        const next = way === 'U' ? usedOf(edge) : userOf(edge);
        if (reached.size < reached.add(vertexKey(next)).size) front.push(next);
      }
    }
    return rows.sort(
      (a, b) =>
        a.depth - b.depth ||
        compareText(a.object, b.object) ||
        compareText(a.library, b.library) ||
        (a.line ?? Infinity) - (b.line ?? Infinity) ||
        compareText(a.refObject, b.refObject),
    );
  };
  return [...(direction === 'usedBy' ? [] : follow('U')), ...(direction === 'uses' ? [] : follow('B'))];
}

const edgeColumns =
  'object, library, type, attribute, refObject, refLibrary, refType, refAttribute, method, usage, path, line, refPath';
// CROSS JOIN fixes which table leads. Left to itself, SQLite would begin both with every object of the table.
const fromUser = `SELECT ${edgeColumns} FROM xrefObjects CROSS JOIN xrefReferences ON owner = id WHERE xrefTable = ? AND library = ? AND object = ? AND path = ?`;
const fromUsed = `SELECT ${edgeColumns} FROM xrefReferences CROSS JOIN xrefObjects ON owner = id WHERE xrefTable = ? AND refObject = ?`;

type StoredVertex = Selectable & { library: string };

class XrefReader {
  private readonly added: Edge[];
  private readonly host: HostEdges;
  private readonly libraries = new Map<string, StoredVertex[]>();

  constructor(
    private readonly site: Site,
    private readonly xrefTable: string,
  ) {
    requireXrefTable(site, xrefTable);
    this.host = new HostEdges(site, xrefTable, (library, name) => this.named(library, name));
    const added = listUserReferences(site, xrefTable).map(
      ({ object, library, type, refObject, refLibrary, refType, usage }) => {
        const find = (name: string, kind: string, libraries: string[]): StoredVertex | undefined =>
          libraries.flatMap((each) => this.named(each, name)).find((each) => each.type === kind);
        const user = find(object, type, [library]);
        const used = find(refObject, refType, refLibrary === '*LIBL' ? libraryListOf(site, library) : [refLibrary]);
        return {
          object,
          library,
          type,
          attribute: user?.attribute ?? '',
          refObject,
          refLibrary: used?.library ?? refLibrary,
          refType,
          refAttribute: used?.attribute ?? '',
          method: 'U',
          usage,
          path: user?.path ?? null,
          line: null,
          refPath: used?.path ?? null,
        };
      },
    );
    this.added = this.host.settle(added);
  }

  isResolved(edge: Edge): boolean {
    return edge.refPath !== null || this.host.find(usedOf(edge)) !== undefined;
  }

  uses(vertex: Vertex): Edge[] {
    const scanned = this.site.database.all<Edge>(fromUser, this.xrefTable, vertex.library, vertex.object, vertex.path);
    const known = vertex.path === null ? this.host.from(vertex) : this.host.settle(scanned);
    return [...known, ...this.added.filter((edge) => isSame(userOf(edge), vertex))];
  }

  usedBy(vertex: Vertex): Edge[] {
    const scanned = this.mentions(vertex.object).filter((edge) => vertexKey(usedOf(edge)) === vertexKey(vertex));
    return [...scanned, ...this.added.filter((edge) => isSame(usedOf(edge), vertex))];
  }

  /** The objects that a name means: in the library, or above it, or else known only as the far end of references. */
  starts(selector: Selector, library: string): Vertex[] {
    const name = foldName(selector.name);
    const libraryList = libraryListOf(this.site, library);
    const plain = !isGeneric(name) && !/[./]/.test(name);
    const fits = (vertex: Vertex, attribute: string): boolean =>
      matchesName(name, vertex.object) && matchesType(selector.type, { type: vertex.type, attribute });
    const sourceless = this.added
      .filter((edge) => edge.library === library && edge.path === null && fits(userOf(edge), ''))
      .map(userOf);
    for (const each of plain ? libraryList : [library]) {
      const hosted = this.host.objects
        .filter((object) => object.library === each)
        .map((object) => ({ ...object, path: null }));
      const found = [
        ...matching(plain ? this.named(each, name) : this.all(each), selector),
        ...hosted.filter((vertex) => fits(vertex, '')),
      ];
      if (found.length + sourceless.length > 0) return [...found, ...sourceless];
    }
    const mentioned = [...(plain ? this.mentions(name) : []), ...this.added].filter(
      (edge) => libraryList.includes(edge.library) && fits(usedOf(edge), edge.refAttribute),
    );
    if (plain && mentioned.length > 0)
      return [...new Map(mentioned.map(usedOf).map((vertex) => [vertexKey(vertex), vertex])).values()];
    const load = `lodobjref --lib ${library}${this.xrefTable === DEFAULT_TABLE ? '' : ` --xrftbl ${this.xrefTable}`}`;
    if (
      !this.site.database.get(
        'SELECT 1 FROM xrefLibraries WHERE xrefTable = ? AND library = ?',
        this.xrefTable,
        library,
      )
    ) {
      throw new ChangeError(
        'notFound',
        `Library ${library} has not been loaded into cross-reference table ${this.xrefTable}, so nothing is known of ${name}.`,
        `Load it first: chgctl ${load}`,
      );
    }
    if (isGeneric(name)) return [];
    const error = objectNotFound(this.all(library), selector, inLibrary(library));
    throw new ChangeError('notFound', error.message, `${error.hint}. If it is new, load it: chgctl ${load}`);
  }

  private mentions(name: string): Edge[] {
    return this.host.settle(this.site.database.all<Edge>(fromUsed, this.xrefTable, name)).concat(this.host.to(name));
  }

  private named(library: string, name: string): StoredVertex[] {
    return this.site.database.all(
      'SELECT object, library, type, attribute, path FROM xrefObjects WHERE xrefTable = ? AND library = ? AND object = ?',
      this.xrefTable,
      library,
      name,
    );
  }

  private all(library: string): StoredVertex[] {
    return remember(this.libraries, library, () =>
      this.site.database.all(
        'SELECT object, library, type, attribute, path FROM xrefObjects WHERE xrefTable = ? AND library = ?',
        this.xrefTable,
        library,
      ),
    );
  }
}

function isSame(first: Vertex, second: Vertex): boolean {
  return first.object === second.object && first.type === second.type && first.library === second.library;
}
