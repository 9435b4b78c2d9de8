import fs from 'node:fs';
import os from 'node:os';

/**
 * The person behind the process. A team shares a site through the account that owns it, and only there
 * do the variables that sudo and an SSH forced command set count for anything.
 */
export function actualUserOf(home: string, environment: NodeJS.ProcessEnv): string {
  const owner = fs.statSync(home, { throwIfNoEntry: false })?.uid;
  const ownsSite = owner === undefined || owner === (process.getuid?.() ?? owner);
  return ((ownsSite && (environment.SUDO_USER || environment.CHGCTL_USER)) || accountName()).toUpperCase();
}

function accountName(): string {
  try {
    return os.userInfo().username;
  } catch {
    // A container may run under a user id that has no account.
    return `UID${process.getuid?.() ?? ''}`;
  }
}
