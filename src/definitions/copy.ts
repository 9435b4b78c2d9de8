import { some } from '../base/wording';
import { createEnvironment, requireMainSite, type EnvironmentSettings } from '../site/environments';
import { describeEnvironment } from '../site/home';
import { Site } from '../site/site';
import type { Environment } from '../site/survey';
import { applyDefinitions, type ApplyOptions } from './apply';
import { exportSections, type Row, type Section } from './section';

export interface CopyRequest extends EnvironmentSettings, Pick<ApplyOptions, 'checkCommand'> {
  from: string;
  sections: readonly Section[];
}

/** Makes an environment with another's definitions, but for those that would lead it to the other's files or systems. */
export async function copyEnvironment(
  main: Site,
  environment: string,
  { from, sections, checkCommand, ...settings }: CopyRequest,
): Promise<Environment> {
  requireMainSite(main);
  const source = new Site(main.configuration, { environment: from, as: main.options.as });
  let content: Row, left: string[];
  try {
    if (source.hardenedSince !== null) {
      source.requireIdentity();
      source.requireAdministrator(`copy ${describeEnvironment(from)}`);
    }
    content = source.database.snapshot(() => exportSections(sections, { site: source, forCopy: true }));
    left = sections
      .flatMap((section) => section.facts({ site: source }, {}))
      .filter(({ notCopied }) => notCopied)
      .map(({ name }) => name);
  } finally {
    source.close();
  }
  const made = await createEnvironment(main, environment, settings, async (site, home) => {
    const name = `From ${describeEnvironment(from)}`;
    const definitions = { name, base: home, digest: null, sections, content, warnings: [], placeOf: () => undefined };
    await applyDefinitions(site, definitions, { checkCommand, home });
  });
  if (left.length > 0) main.reporter.warn(`These reach outside the site, and so are not copied: ${some(left)}.`);
  return made;
}
