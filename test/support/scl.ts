import type { Shop } from './shop';

interface Row {
  action: string;
  name: string;
  outcome: string;
  returnCode: number | null;
  id: string | null;
  messages: string[];
  forms: number[];
}

/** A location in application APP. */
export const at = (environment: string, type = "'*'") => `ENV ${environment} SYS APP SUB APP TYPE ${type}`;

export const lines = (...statements: string[]) => statements.map((statement) => `${statement}\n`).join('');

/** Runs SCL that must end with the exit status. Each row is `VERB NAME RC`, with the id of a failure. */
export function runScl(shop: Shop, status: 0 | 3, statements: string[], ...flags: string[]) {
  shop.write('.', { 'batch.scl': lines(...statements) });
  const { actions }: { actions: Row[] } = shop.exits(status, 'RUNSCL', 'batch.scl', ...flags);
  return { actions, rows: actions.map(briefly), said: actions.flatMap(({ messages }) => messages).join('\n') };
}

export function briefly({ action, name, outcome, returnCode, id }: Row) {
  const shown = ['skipped', 'unchecked'].includes(outcome) ? outcome : returnCode;
  return [action.split(' ')[0], name, shown, id].filter((part) => part !== null).join(' ');
}

/** The failure of SCL that is refused as a whole. */
export function refusal(shop: Shop, status: 1 | 2 | 4, statements: string[], ...flags: string[]) {
  shop.write('.', { 'batch.scl': lines(...statements) });
  return shop.failure(status, 'RUNSCL', 'batch.scl', ...flags);
}

/** SCL that defines a package of these statements. They are in a file, for which a DD name is stored. */
export function define(shop: Shop, name: string, statements: string[], options = '') {
  shop.write('scl', { [`${name}.scl`]: lines(...statements) });
  return `DEFINE PACKAGE ${name} IMPORT SCL FROM DDNAME PKGSCL MEMBER ${name}\n ${options} .`;
}

export const folders = ["ADDSCLMAP DD PKGSCL PATH('scl')", "ADDSCLMAP DD WORK PATH('work')"];
