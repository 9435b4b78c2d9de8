import fs from 'node:fs';
import path from 'node:path';
import { removeIfEmpty } from '../change/install/files';
import { together } from '../change/install/lock';
import { readStoredCall } from '../cl/stored';
import { audit } from '../site/audit';
import { Site } from '../site/site';
import { changesBetween, summaryOf, type DefinitionChange } from './plan';
import type { Definitions } from './read';
import { Reconciler, tentatively } from './reconcile';
import type { ApplyScope, Fact } from './section';

export interface ApplyOptions {
  /** Remove the entries that a list in the file leaves out. */
  remove?: boolean;
  dryRun?: boolean;
  /** The dry run only asks how the site differs, so it need not spare whoever runs it. */
  comparing?: boolean;
  /** Refuses a stored command that is no valid call. Without it, only its syntax is checked. */
  checkCommand?: (text: string) => unknown;
  /** The folder that the site is going to have, if it is still being made. */
  home?: string;
}

export interface AppliedDefinitions {
  changes: DefinitionChange[];
  /** Among them, what becomes of open forms. */
  warnings: string[];
}

/**
 * Makes the site agree with the definitions, wholly or not at all. A dry run does the very same in a transaction that
 * it takes back, so it meets every refusal that the real run would.
 */
export async function applyDefinitions(
  caller: Site,
  definitions: Definitions,
  {
    remove = false,
    dryRun = false,
    comparing = false,
    checkCommand = readStoredCall,
    home = caller.home,
  }: ApplyOptions = {},
): Promise<AppliedDefinitions> {
  // This refuses to run inside another change, whose lock the second connection would wait for.
  if (caller.locked) caller.lock();
  // A connection of its own holds the warnings back, since those of a step that is taken back would be untrue.
  const warnings: string[] = [];
  const reporter = { ...caller.reporter, warn: (message: string) => void warnings.push(message) };
  const site = new Site(caller.configuration, { ...caller.options, reporter });
  const scope: ApplyScope = {
    site,
    home,
    base: definitions.base,
    newFolders: [],
    comparing: comparing && dryRun,
    async checkCommand(text = '') {
      if (!/^\s*(\*|$)/.test(text)) await checkCommand(text);
    },
  };
  const facts = (): Fact[] => definitions.sections.flatMap((section) => section.facts(scope, {}));
  const made: string[] = [];
  let changes: DefinitionChange[] = [];
  try {
    await together(site, () =>
      tentatively(site, async () => {
        const before = facts();
        const reconciler = new Reconciler(definitions, scope, warnings);
        await reconciler.run(remove);
        changes = changesBetween(before, facts(), (key) => reconciler.lineOf(key));
        if (dryRun || changes.length === 0) return false;
        const { name, digest } = definitions;
        audit(site, 'APYSITEDFN', `${name}: ${summaryOf(changes)}`, { digest });
        for (const folder of scope.newFolders) makeFolder(folder, made);
        return true;
      }),
    );
  } catch (error) {
    for (const folder of made.reverse()) removeIfEmpty(folder);
    throw error;
  } finally {
    site.close();
  }
  const effects = [...new Set(warnings)].map((warning) => (dryRun ? `If it is applied: ${warning}` : warning));
  return { changes, warnings: [...definitions.warnings, ...effects] };
}

/** Notes each folder that it makes, outermost first. */
function makeFolder(folder: string, made: string[]): void {
  if (fs.existsSync(folder)) return;
  makeFolder(path.dirname(folder), made);
  fs.mkdirSync(folder);
  made.push(folder);
}
