import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { ChangeError, reasonOf } from '../base/error';
import { audited, describeChanges, type AuditRow } from './audit';
import { environmentsFolder, homeOf, listEnvironments, MAIN } from './home';
import { Site } from './site';
import { DESCRIPTION, getEnvironment, type Environment } from './survey';
import { addAdministrator, describeOpen, hardenSite } from './users';

export interface EnvironmentSettings {
  text?: string;
  /** Without it, the environment is hardened if the main site is. */
  harden?: boolean;
}

/** Otherwise whoever administers one environment could make and delete the others. */
export function requireMainSite({ home, configuration }: Site): void {
  if (home === configuration.home) return;
  throw new ChangeError(
    'notAuthorized',
    `Environments are managed from the main site, and this is environment ${path.basename(home)}.`,
    `Run it again with --env '${MAIN}'`,
  );
}

/** A place beside the environments that none of them is, and that no list shows. */
export function hiddenHome({ configuration }: Site, purpose: 'making' | 'deleting'): string {
  return path.join(environmentsFolder(configuration.home), `.${purpose}-${randomUUID()}`);
}

/** The one rename by which an environment comes or goes. It is taken back if the audit cannot be written. */
export function moveAudited(
  main: Site,
  from: string,
  to: string,
  { action, detail, outcome }: Pick<AuditRow, 'action' | 'detail' | 'outcome'>,
): void {
  try {
    audited(main, action, detail, () => fs.renameSync(from, to), { outcome });
  } catch (error) {
    if (!fs.existsSync(from)) fs.renameSync(to, from);
    throw error;
  }
}

/** Removes what a killed command left there. The caller holds the main site's lock, so none is still at work. */
export function sweepHiddenHomes({ configuration, reporter }: Site): void {
  const folder = environmentsFolder(configuration.home);
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  for (const name of names.filter((each) => /^\.(making|deleting)-[\da-f-]{36}$/.test(each))) {
    try {
      fs.rmSync(path.join(folder, name), { recursive: true });
    } catch (error) {
      reporter.warn(`Files are left in ${path.join(folder, name)}: ${reasonOf(error)}. Remove that folder.`);
    }
  }
}

/**
 * Makes an environment with the main site's administrators. It gets its name only once it is whole, so that it is never
 * there unhardened, or half filled. `fill` is given it before that, and the folder that it is going to have.
 */
export async function createEnvironment(
  main: Site,
  environment: string,
  { text, harden = main.hardenedSince !== null }: EnvironmentSettings = {},
  fill?: (made: Site, home: string) => Promise<void>,
): Promise<Environment> {
  requireMainSite(main);
  const home = homeOf(main.home, { environment, create: true });
  const work = hiddenHome(main, 'making');
  main.lock();
  try {
    if (environment === MAIN || listEnvironments(main.home).includes(environment))
      throw new ChangeError('alreadyExists', `Environment ${environment} exists already.`, 'See it: chgctl wrktoenv');
    sweepHiddenHomes(main);
    const made = new Site({ ...main.configuration, home: work }, { create: true });
    try {
      for (const user of main.administrators) if (!made.administrators.includes(user)) addAdministrator(made, user);
      if (harden) hardenSite(made, true, 'From the start.');
      if (text) fs.writeFileSync(path.join(work, DESCRIPTION), `${text}\n`);
      await fill?.(made, home);
    } finally {
      made.close();
    }
    const open = !harden && main.hardenedSince !== null;
    const detail = `${environment} ${describeChanges({ text, harden })}`;
    moveAudited(main, work, home, { action: 'CRTTOENV', detail, outcome: open ? 'override' : 'done' });
    if (open) main.reporter.warn(describeOpen(environment));
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
    main.unlock();
  }
  return getEnvironment(main, environment);
}

export function changeEnvironment(main: Site, environment: string, { text }: { text: string }): Environment {
  requireMainSite(main);
  const file = path.join(homeOf(main.home, { environment }), DESCRIPTION);
  audited(main, 'CHGTOENV', `${environment} ${describeChanges({ text })}`, () => {
    fs.writeFileSync(`${file}.new`, `${text}\n`);
    fs.renameSync(`${file}.new`, file);
  });
  return getEnvironment(main, environment);
}
