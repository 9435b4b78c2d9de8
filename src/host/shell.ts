import { ChangeError } from '../base/error';
import { readStoredCall, shellReferences, substitute, type Variables } from '../cl/stored';
import type { Site } from '../site/site';
import { requireSuccess, runProcess, type ProcessOptions } from './process';

export interface ShellResult {
  /** What it printed, unless that passed straight through. */
  output: string;
  errors: string;
}

export async function runShell(command: string, variables: Variables, options: ProcessOptions): Promise<ShellResult> {
  const { script, environment } = shellReferences(command, variables);
  const result = await runProcess('/bin/sh', ['-c', script], { ...options, environment });
  requireSuccess('The shell command', result, 'See what it printed, and mend the command.');
  return { output: result.output, errors: result.errors };
}

/** Runs a command that a definition holds, with `&NAME` filled in. */
export async function runStoredCommand(site: Site, command: string, variables: Variables, cwd?: string): Promise<void> {
  const call = readStoredCall(command);
  const [only, more] = call.arguments;
  if (call.name === 'QSH' && !more && 'CMD'.startsWith(only?.keyword ?? '') && only?.values.length === 1) {
    await runShell(only.values[0]?.text ?? '', variables, { cwd, timeout: site.configuration.buildTimeout });
  } else if (site.options.runCall && call.name !== 'QSH') await site.options.runCall(substitute(call, variables), site);
  else {
    throw new ChangeError(
      'badDefinition',
      `The stored command cannot be run here: ${command}`,
      "Write it as QSH CMD('...'), or open the site with a runCall option.",
    );
  }
}
