import { getLibrary } from '../../library/libraries';
import { identityOf, type Identity } from '../../library/members';
import { captureRows } from '../../data/row-sets';
import { Shelf } from '../../library/shelf';
import type { Site } from '../../site/site';
import { routeTo } from '../applications';
import { unifiedDiff } from '../compare/unified';
import { steadily } from '../install/lock';
import { digestOf } from './approval';
import { copiesSource, getForm, promotes, type Form, type FormLine, type FormName } from './form';
import { Promotion } from './promotion';
import { recordOf } from './record';
import { stands, wrongStatus } from './status';

export interface LineChange
  extends Identity, Pick<FormLine, 'action' | 'method' | 'fieldMap' | 'preCommand' | 'postCommand'> {
  /** The SHA-256 of the member that it replaces, and of its own. */
  before: string | null;
  after: string | null;
  /** A unified diff of its source. */
  diff: string;
  /** A unified diff of the rows that it carries, one row a line. */
  rowsDiff: string;
  /** What the diff cannot show. */
  note: string;
}

export interface FormChanges extends Pick<
  Form,
  'form' | 'app' | 'level' | 'library' | 'status' | 'notBefore' | 'notAfter'
> {
  /** Stands for all of this. An approval is of one digest. */
  digest: string;
  lines: LineChange[];
}

/** Each side of a line. Undefined where the content is not to be had. */
interface Sides {
  line: FormLine;
  source: (Buffer | null | undefined)[];
  rows: (Buffer | null)[];
  problem?: string;
}

function archived(site: Site, hash: string | null): Buffer | null | undefined {
  return hash === null ? null : site.archive.has(hash) ? site.archive.read(hash) : undefined;
}

function installedSides(site: Site, form: Form, backout: boolean): Sides[] {
  const { members, rows } = recordOf(site, form.form);
  const [replaced, carried] = [
    new Map(members.map(({ path, before }) => [path, before])),
    new Map(rows.map((change) => [change.object, change])),
  ];
  return form.lines.map((line) => {
    const change = line.rows === '*REPLACE' ? carried.get(line.object) : undefined;
    // A test level that lacked the member goes back to lacking it.
    const old = backout && replaced.has(line.path) ? (replaced.get(line.path)?.hash ?? null) : line.replaces;
    return {
      line: { ...line, replaces: old },
      source: copiesSource(line)
        ? [archived(site, old), archived(site, line.action === 'delete' ? null : line.hash)]
        : [],
      rows: change ? [change.before, change.after].map((hash) => archived(site, hash) ?? null) : [],
    };
  });
}

function pendingSides(site: Site, form: Form): Sides[] {
  const promotion = new Promotion(new Shelf(site), routeTo(site, form), form.lines);
  return promotion.moves.map(({ line, source, rows, old, problem }) => {
    const lying = old[0] ?? promotion.before.visible.find(line);
    const before = (): Buffer | null | undefined =>
      lying?.hash === line.replaces ? promotion.shelf.bytesOf(lying) : archived(site, line.replaces);
    const after = (): Buffer | null => (source && line.action !== 'delete' ? promotion.origin.bytesOf(source) : null);
    return {
      line,
      source: copiesSource(line) && !problem ? [before(), after()] : [],
      rows: rows ? [captureRows(site, form.library, line.object), rows] : [],
      problem: problem?.message,
    };
  });
}

function noteOf({ line, source: [before, after], problem }: Sides, diff: string): string {
  if (problem !== undefined || !promotes(line)) return problem ?? '';
  if (!copiesSource(line)) return 'The object is taken without its source.';
  if (before === undefined || after === undefined)
    return 'The archive lacks one side, so the lines cannot be compared.';
  if (diff !== '') return '';
  return before && after?.equals(before)
    ? 'The source is unchanged.'
    : 'Its bytes differ, but it is empty, is not text, or differs only in encoding or line ends.';
}

/** The whole of what a form changes: as it would run now, or as it ran. With `backout`, what backing it out would change. */
export function compareForm(site: Site, name: FormName, { backout = false } = {}): Promise<FormChanges> {
  return steadily(site, () => {
    const form = getForm(site, name);
    if (backout && !stands(form)) throw wrongStatus(form, 'be backed out');
    const { app, level, library, status, notBefore, notAfter } = form;
    const { ccsid } = getLibrary(site, library);
    const all = form.ran === null ? pendingSides(site, form) : installedSides(site, form, backout);
    const inOrder = <Side>(sides: Side[]): Side[] => (backout ? sides.toReversed() : sides);
    const diffOf = (title: string, sides: Sides['source']): string => {
      const [before, after] = inOrder(sides);
      if (before === undefined || after === undefined) return '';
      return unifiedDiff(
        { title: before ? `a/${title}` : '/dev/null', bytes: before, ccsid },
        { title: after ? `b/${title}` : '/dev/null', bytes: after, ccsid },
      );
    };
    const lines = all.map((sides): LineChange => {
      const { line } = sides;
      const { action, method, fieldMap, preCommand, postCommand } = line;
      const [before = null, after = null] = inOrder([line.replaces, action === 'delete' ? null : line.hash]);
      const diff = diffOf(line.path, sides.source);
      const rowsDiff = diffOf(`rows of ${line.object}`, sides.rows);
      return {
        ...identityOf(line),
        action,
        method,
        fieldMap,
        preCommand,
        postCommand,
        before,
        after,
        diff,
        rowsDiff,
        note: noteOf(sides, diff),
      };
    });
    const digest = digestOf({ ...form, lines: form.ran === null ? all.map(({ line }) => line) : form.lines });
    return { form: form.form, app, level, library, status, notBefore, notAfter, digest, lines };
  });
}
