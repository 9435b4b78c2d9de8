import { ChangeError } from '../base/error';
import { labelOf, ObjectIndex, type Identity } from '../library/members';
import type { Site } from '../site/site';
import { librariesOf, listApplications, type Application } from './applications';

export type Action = 'add' | 'replace' | 'delete';

/** A lock, held until the object reaches production. */
export interface Checkout extends Identity {
  app: string;
  action: Action;
  user: string;
  time: string;
  /** The highest level that the change has reached, or 0. */
  level: number;
  /** The SHA-256 of production's member when it was checked out, or null if there was none. */
  base: string | null;
}

export function listCheckouts(site: Site, app?: string, user?: string): Checkout[] {
  return site.database.all(
    'SELECT object, type, path, app, action, user, time, level, base FROM checkouts WHERE app = coalesce(?, app) AND user = coalesce(?, user) ORDER BY app, object, type, path',
    app ?? null,
    user ?? null,
  );
}

/** The locks of every application that ends in the same library, since they all change the same objects. */
export function locksFor(site: Site, application: Application): ObjectIndex<Checkout> {
  const top = librariesOf(application).at(-1);
  const sharing = listApplications(site).filter((each) => librariesOf(each).at(-1) === top);
  return new ObjectIndex(sharing.flatMap(({ app }) => listCheckouts(site, app)));
}

export function saveCheckout(site: Site, checkout: Checkout): void {
  site.database.run(
    'INSERT OR REPLACE INTO checkouts VALUES (:app, :path, :object, :type, :action, :user, :time, :level, :base)',
    { ...checkout },
  );
}

export function releaseCheckout(site: Site, { app, path }: Checkout): void {
  site.database.run('DELETE FROM checkouts WHERE app = ? AND path = ?', app, path);
}

export function lockedFailure(checkout: Checkout): ChangeError {
  const { user, app, time, object } = checkout;
  return new ChangeError(
    'locked',
    `${labelOf(checkout)} has been checked out by ${user} in application ${app} since ${time.slice(0, 10)}.`,
    `Wait until it reaches production, or have ${user} or an administrator give it up: chgctl chkin ${object} ${app}`,
  );
}

/** The ways on for an object that is checked out, and whose member has gone. */
export function checkOutAgain({ object }: Identity, app: string): string {
  return `Run chgctl chkout ${object} ${app} again: with --form N for a change that was backed out, or with --action delete to delete it.`;
}
