import { toChangeError } from '../base/error';
import { claimAutoStart } from '../cleanup/auto-start';
import { cleanupCall, getCleanupService } from '../cleanup/settings';
import { post } from '../site/messages';
import type { Site } from '../site/site';
import { enqueue } from './submit';
import { tendJobs } from './tend';

/** Submits MDCLEAN with the day's first form, as the administrator who turned that on. A fault never touches the form. */
export async function autoStartCleanup(site: Site): Promise<void> {
  try {
    if (getCleanupService(site).autoStartUser === null) return;
    site.database.transaction(() => {
      const claim = claimAutoStart(site);
      if (!claim) return;
      const { user, ...queue } = claim;
      if (!site.administrators.includes(user)) {
        const text = `MDCLEAN no longer starts by itself, as ${user} is no administrator. Take it over: chgctl chgclnup --autostart yes`;
        return void post(site, site.administrators, { sender: 'MDCLEAN', text, form: null });
      }
      enqueue(site, { ...queue, call: cleanupCall, folder: site.home }, { user, actualUser: user });
    });
    await tendJobs(site);
  } catch (error) {
    site.reporter.warn(`MDCLEAN was not started. ${toChangeError(error).message}`);
  }
}
