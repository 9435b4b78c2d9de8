import { toChangeError } from '../../base/error';
import { deleteDueLibrary, planDeveloperCleanup } from '../../change/developer-libraries/deletion';
import type { Site } from '../../site/site';
import type { Step, Survey } from '../plan';

export function developerLibrarySteps({ site }: Survey): Step[] {
  return planDeveloperCleanup(site).map(({ library, user, state, obstacles, bytes }): Step => {
    const item = { rule: 'developerLibrary', subject: `library ${library} of ${user}`, bytes } as const;
    if (state !== 'due') return { ...item, action: 'keep', reason: obstacles.map(({ text }) => text).join(' ') };
    const reason = 'It has no checkout, and its last was over a day ago.';
    return { ...item, action: 'delete', reason, target: { kind: 'library', library } };
  });
}

/** Each is an install of its own, with its own row in the audit. One that is taken back stops no other. */
export async function deleteLibrary(site: Site, step: Step, library: string): Promise<Step> {
  try {
    if (await deleteDueLibrary(site, library)) return step;
    return { ...step, action: 'keep', reason: 'It was changed while MDCLEAN was running.' };
  } catch (error) {
    const { kind, message } = toChangeError(error);
    if (kind !== 'drift' && kind !== 'fileSystem') throw error;
    return { ...step, action: kind === 'drift' ? 'keep' : 'failed', reason: message };
  }
}
