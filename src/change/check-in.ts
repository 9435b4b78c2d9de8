import { labelOf } from '../library/members';
import { selectExactly, type Selector } from '../library/selection';
import { audited } from '../site/audit';
import type { Site } from '../site/site';
import { getApplication } from './applications';
import { exclusively } from './install/lock';
import { listCheckouts, lockedFailure, releaseCheckout, type Checkout } from './locks';

/** Gives up locks. Every member stays where it is. */
export function checkIn(site: Site, app: string | undefined, objects: readonly Selector[]): Promise<Checkout[]> {
  return exclusively(site, () => {
    const application = getApplication(site, app);
    const name = application.app;
    const own = (selector: Selector): boolean => selector.name.endsWith('*') || selector.name.toUpperCase() === '*ALL';
    const place = { where: `what is checked out in ${name}`, listCommand: `wrkchkout ${name}` };
    // A generic name never reaches for someone else's lock.
    const chosen = [
      ...new Set(
        objects.flatMap((selector) =>
          selectExactly(listCheckouts(site, name, own(selector) ? site.user : undefined), [selector], place),
        ),
      ),
    ];
    if (chosen.length === 0) return [];
    const foreign = chosen.find(({ user }) => user !== site.user);
    if (foreign && !site.administrators.includes(site.user)) throw lockedFailure(foreign);
    audited(
      site,
      'CHKIN',
      `${name}: ${chosen.map((checkout) => `${labelOf(checkout)} of ${checkout.user}`).join(', ')}`,
      () => {
        for (const checkout of chosen) releaseCheckout(site, checkout);
      },
    );
    for (const checkout of chosen.filter(({ level }) => level > 0)) {
      site.reporter.warn(
        `The change to ${labelOf(checkout)} still stands at level ${checkout.level}. To take it out, back out its form: chgctl wrkform ${name}`,
      );
    }
    return chosen;
  });
}
