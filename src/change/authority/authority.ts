import { ChangeError } from '../../base/error';
import type { Site } from '../../site/site';
import { listApplications, placesOf, type Application } from '../applications';
import { grantsOf, restrictedApplications, rights, type Grant, type Right } from './grants';

/** A right over a level, an application or a library. With none of those, over the whole site. */
export interface Need {
  right: Right;
  app?: string;
  /** Without it, a grant for every level is needed. With `*ANY`, one for any level will do. */
  level?: number | '*ANY';
  library?: string;
  /** Being open to all does not give it: it takes a grant, or an administrator. */
  guarded?: boolean;
}

/** What one user may do. All authority is decided here. */
export class Authority {
  private readonly hardened: boolean;
  private readonly restricted: string[];
  private readonly administrator: boolean;
  private grants: Grant[] | undefined;
  private applications: Application[] | undefined;

  constructor(
    private readonly site: Site,
    private readonly user = site.user,
  ) {
    this.hardened = site.hardenedSince !== null;
    this.restricted = restrictedApplications(site);
    this.administrator = site.administrators.includes(user);
  }

  allows(need: Need): boolean {
    const { right, library, guarded = false } = need;
    if (this.administrator && (!this.hardened || guarded || right === '*VIEW' || right === '*DEFINE')) return true;
    if (library === undefined) return this.holds(need);
    const places = this.placesOf(library);
    if (places.length === 0) return (!this.hardened && !guarded) || this.isGranted({ right });
    // A library that applications share may be seen through any of them, but is changed for all.
    const holds = (place: Pick<Need, 'app' | 'level'>): boolean => this.holds({ right, guarded, ...place });
    return right === '*VIEW' ? places.some(holds) : places.every(holds);
  }

  require(need: Need): void {
    if (this.allows(need)) return;
    const { right, library } = need;
    const lacking =
      library === undefined
        ? undefined
        : this.placesOf(library).find((place) => !this.allows({ ...need, ...place, library: undefined }));
    const { app, level } = lacking ?? need;
    const scope =
      app === undefined ? 'every application' : `${typeof level === 'number' ? `level ${level} of ` : ''}${app}`;
    throw new ChangeError(
      'notAuthorized',
      `${this.user} may not ${rights[right]} in ${library === undefined ? scope : `library ${library}`}: that takes ${right} for ${scope}.`,
      `Ask ${this.site.administrators.join(' or ')} to run: chgctl grtappaut ${app ?? "'*ALL'"}${typeof level === 'number' ? ` --lev ${level}` : ''} --user ${this.user} --aut ${right.slice(1).toLowerCase()}`,
    );
  }

  private holds(need: Need): boolean {
    const { app, guarded } = need;
    const open = !this.hardened && !this.restricted.some((each) => app === undefined || [app, '*ALL'].includes(each));
    return (open && !guarded) || this.isGranted(need) || this.approves(need);
  }

  private isGranted({ right, app, level }: Need): boolean {
    return (this.grants ??= grantsOf(this.site, this.user)).some(
      (grant) =>
        grant.rights.includes(right) &&
        (grant.app === '*ALL' || grant.app === app) &&
        (grant.level === null || level === '*ANY' || grant.level === level),
    );
  }

  /** An approver must be able to see what is to be approved. */
  private approves({ right, app, level }: Need): boolean {
    return (
      right === '*VIEW' &&
      this.all
        .flatMap(({ levels }) => levels)
        .filter((each) => each.app === app && (level === '*ANY' || level === each.level))
        .some((each) => [each, ...each.approverGroups].some(({ approvers }) => approvers.includes(this.user)))
    );
  }

  private get all(): Application[] {
    return (this.applications ??= listApplications(this.site));
  }

  private placesOf(library: string): { app: string; level: number }[] {
    return this.all.flatMap((application) =>
      placesOf(application)
        .filter((place) => place.library === library)
        .map(({ level }) => ({ app: application.app, level })),
    );
  }
}
