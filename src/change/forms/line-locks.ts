import { ChangeError } from '../../base/error';
import { labelOf, type ObjectIndex } from '../../library/members';
import type { Site } from '../../site/site';
import type { Route } from '../applications';
import { recordedHash } from '../inventory';
import { lockedFailure, type Checkout } from '../locks';
import type { FormLine } from './form';

/** The line's lock. It must be the one that the line was listed under, and its change must have reached the level below. */
export function requireLock(
  site: Site,
  locks: ObjectIndex<Checkout>,
  { application: { app }, from, level }: Route,
  line: FormLine,
): Checkout {
  const lock = locks.find(line);
  if (!lock) {
    throw new ChangeError(
      'notCheckedOut',
      `${labelOf(line)} is not checked out in application ${app}.`,
      `Check it out: chgctl chkout ${line.object} ${app}`,
    );
  }
  if (lock.app !== app || lock.user !== line.checkedOutBy) throw lockedFailure(lock);
  if ((lock.action === 'delete') !== (line.action === 'delete')) {
    throw new ChangeError(
      'notCheckedOut',
      `${labelOf(line)} is listed to ${line.action}, but is now checked out to ${lock.action}.`,
      `Make a new form: chgctl addform ${app}`,
    );
  }
  if (lock.level < from.level && (line.action === 'delete' || recordedHash(site, from.library, line.path) === null)) {
    throw new ChangeError(
      'wrongStatus',
      `No form has taken the change to ${labelOf(line)} into ${from.library}, from which ${level.library} takes its changes.`,
      `Promote it to level ${from.level} first: chgctl addform ${app} ${from.level}`,
    );
  }
  return lock;
}
