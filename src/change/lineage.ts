import { keyOf, labelOf, ObjectIndex, type Identity, type Member } from '../library/members';
import type { Shelf } from '../library/shelf';
import { tell } from '../site/messages';
import type { Site } from '../site/site';
import { librariesOf, listApplications, productionOf, type Application } from './applications';
import { recordedHash } from './inventory';
import { listCheckouts, type Checkout } from './locks';

/** The production version that a promoted content was made from. Undefined if no form has carried it. */
export function baseOf(site: Site, app: string, object: Identity, hash: string | null): string | null | undefined {
  return site.database.column<string | null>(
    'SELECT base FROM lineages WHERE app = ? AND object = ? AND hash = ?',
    app,
    keyOf(object),
    hash,
  )[0];
}

export function recordBase(site: Site, app: string, object: Identity, hash: string, base: string | null): void {
  site.database.run('INSERT OR REPLACE INTO lineages VALUES (?, ?, ?, ?)', app, keyOf(object), hash, base);
}

/** An application's production members, against which work is current or overtaken. */
export class Production {
  readonly library: string | undefined;
  private readonly members: ObjectIndex<Member>;

  constructor(
    private readonly shelf: Shelf,
    application: Application,
  ) {
    this.library = productionOf(application)?.library;
    this.members = new ObjectIndex(this.library === undefined ? [] : shelf.membersOf(this.library));
  }

  find(object: Identity): Member | undefined {
    return this.members.find(object);
  }

  /** An edit made outside chgctl overtakes nothing until it is accepted. */
  isAt(object: Identity, hash: string | null): boolean {
    if (this.library === undefined) return true;
    const member = this.members.find(object);
    if ((member?.hash ?? null) === hash) return true;
    const controlled = this.shelf.catalog(this.library).library.controlledSince !== null;
    return (
      (controlled || hash !== null) && recordedHash(this.shelf.site, this.library, (member ?? object).path) === hash
    );
  }
}

export function mergeCommand({ object, app, emergency }: Checkout): string {
  return `chgctl mrgobj ${object} ${app}${emergency ? ' --emergency' : ''}`;
}

/** The locks on any of these objects, in every application whose production is this library. */
export function locksOver(site: Site, library: string, objects: readonly Identity[]): Checkout[] {
  const index = new ObjectIndex(objects);
  return listApplications(site)
    .filter((application) => librariesOf(application).at(-1) === library)
    .flatMap(({ app }) => listCheckouts(site, app))
    .filter((lock) => index.has(lock));
}

export function describeOvertaken(lock: Checkout): string {
  return `${labelOf(lock)} is checked out to ${lock.user}, who must merge this change: ${mergeCommand(lock)}`;
}

/** Call it in the transaction that changes production. `cause` completes `… changed it`. */
export function tellOvertaken(site: Site, locks: readonly Checkout[], cause: string, form: number | null = null): void {
  for (const lock of locks) {
    const text = `${cause} changed ${labelOf(lock)} in production while you have it checked out. Merge that before you promote: ${mergeCommand(lock)}`;
    tell(site, [lock.user], text, form);
  }
}
