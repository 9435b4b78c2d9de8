import path from 'node:path';
import { ChangeError } from '../base/error';
import { liesIn, realTarget } from '../base/paths';
import { describeEnvironment, listEnvironments, MAIN } from '../site/home';
import type { Site } from '../site/site';
import { surveyEnvironments, type Environment, type SurveyedEnvironment } from '../site/survey';

export interface EnvironmentRow extends Environment {
  libraries: number;
}

/** Whether a library in the outer folder has the inner one's files as members. It passes over hidden folders, and the site's. */
function reaches({ configuration: { home } }: Site, outer: string, inner: string): boolean {
  const steps = path.relative(realTarget(outer), realTarget(inner)).split(path.sep);
  if (steps.some((step) => step.startsWith('.'))) return false;
  return !(liesIn(inner, home) && !liesIn(outer, home));
}

/** Whose the folder is already, among these environments. */
function claimOn(site: Site, dir: string, others: readonly SurveyedEnvironment[]): string | undefined {
  for (const { environment, home, folders } of others) {
    const owner = describeEnvironment(environment);
    const [library, folder] = [...folders].find(([, own]) => reaches(site, own, dir) || reaches(site, dir, own)) ?? [];
    if (library !== undefined) return `overlaps library ${library} of ${owner}, in ${folder}`;
    if (environment !== MAIN && liesIn(dir, home)) return `is inside ${owner}`;
  }
  return undefined;
}

const ownFolders = ['logs', 'run', 'receipts', '.chgctl-work'];

/** Each environment has its own locks and history, so a form in one would change the other's members unseen. */
export function requireOwnFolder(site: Site, dir: string): void {
  if (realTarget(dir) === realTarget(site.home) || ownFolders.some((name) => liesIn(dir, path.join(site.home, name))))
    throw new ChangeError(
      'inUse',
      `The folder ${dir} is where the site keeps files of its own.`,
      'Give the library another folder.',
    );
  if (listEnvironments(site.configuration.home).length === 0) return;
  const others = surveyEnvironments(site).filter(({ current }) => !current);
  const claim = claimOn(site, path.resolve(dir), others);
  if (claim === undefined) return;
  throw new ChangeError(
    'inUse',
    `The folder ${dir} ${claim}, and environments share nothing.`,
    'Copy the folder, and give the library that copy.',
  );
}

/** It warns of folders that have come to be shared since they were adopted, as by a link. */
export function listEnvironmentRows(site: Site): EnvironmentRow[] {
  const all = surveyEnvironments(site);
  return all.map(({ folders, ...row }, index) => {
    for (const [library, dir] of folders) {
      const claim = claimOn(site, dir, all.slice(0, index));
      if (claim !== undefined)
        site.reporter.warn(
          `Library ${library} of environment ${row.environment} ${claim}. Give it a copy: chgctl chglib ${library} --dir FOLDER --env ${row.environment}`,
        );
    }
    return { ...row, libraries: folders.size };
  });
}
