import { now } from './audit';
import type { Site } from './site';

export interface Message {
  id: number;
  time: string;
  /** Whom it is for. */
  user: string;
  sender: string;
  text: string;
  form: number | null;
}

/** Call it in the transaction of what it tells of. Nobody is told what they did themselves. */
export function tell(site: Site, users: Iterable<string>, text: string, form: number | null = null): void {
  for (const user of new Set(users)) {
    if (user !== site.user)
      site.database.run('INSERT INTO messages VALUES (NULL, ?, ?, ?, ?, ?, 0)', now(), user, site.user, text, form);
  }
}

export function listMessages(site: Site, { onlyNew = false } = {}): Message[] {
  return site.database.all(
    `SELECT id, time, user, sender, text, form FROM messages WHERE user = ? ${onlyNew ? 'AND seen = 0' : ''} ORDER BY id`,
    site.user,
  );
}

/** An administrator who acts as the user does not read the messages for them. */
export function markSeen(site: Site, messages: readonly Message[]): void {
  const last = messages.at(-1);
  if (last && site.user === site.actualUser)
    site.database.run('UPDATE messages SET seen = 1 WHERE user = ? AND seen = 0 AND id <= ?', site.user, last.id);
}
