import fs from 'node:fs';
import { expect } from 'vitest';
import { brief, type Files, type Shop } from './shop';

interface Outcome {
  result?: unknown;
  monitored?: { id: string; message: string };
}

interface Checked {
  /** `keep` stores files beside the script, and returns their folder. */
  command: string | ((keep: (files: Files) => string) => string);
  check?: (outcome: Outcome, kept: () => Record<string, string>) => void;
  fails?: boolean;
}

export type Step = string | Checked | Step[];

/** Runs the steps as one script, which is far quicker than a process for each. Returns its warnings. */
export function story(shop: Shop, ...nested: Step[]): string {
  const flat = (step: Step): Checked[] =>
    Array.isArray(step) ? step.flatMap(flat) : [typeof step === 'string' ? { command: step } : step];
  const steps = flat(nested);
  const folder = fs.mkdtempSync(shop.path('story-')).slice(shop.folder.length + 1);
  const lines = steps.flatMap(({ command, fails }, at) => {
    const keep = (files: Files) => {
      fs.mkdirSync(shop.path(folder, String(at)));
      shop.write(`${folder}/${at}`, files);
      return `${folder}/${at}`;
    };
    return [typeof command === 'string' ? command : command(keep), ...(fails ? ['MONMSG CHG0000'] : [])];
  });
  shop.write(folder, { 'steps.clp': lines.join('\n') });
  const { status, stdout, stderr } = shop.run(['runscript', `${folder}/steps.clp`, '--json']);
  const stoppedAt = status === 0 ? '' : lines[Number(/steps\.clp:(\d+)/.exec(stdout)?.[1]) - 1];
  expect(status, `${stoppedAt}\n${status === 0 ? '' : stdout}`).toBe(0);
  const outcomes: Outcome[] = JSON.parse(stdout);
  expect(outcomes).toHaveLength(steps.length);
  steps.forEach(({ check }, at) => check?.(outcomes[at], () => shop.tree(`${folder}/${at}`)));
  return stderr;
}

/** The failure is matched as `CHG0000: message`. */
export const refused = (command: string, failure: RegExp): Step => ({
  command,
  fails: true,
  check: ({ monitored }) => expect(`${monitored?.id}: ${monitored?.message}`, command).toMatch(failure),
});

/** The command exits 3. */
export const finds = (command: string): Step => refused(command, /^CHG0602/);

export const gives = (command: string, expected: object): Step => ({
  command,
  check: ({ result }) => expect(result, command).toMatchObject(expected),
});

/** The rows of a list, or the lines of a form, each as these fields joined by blanks. */
export const lists = (command: string, fields: string, ...expected: unknown[]): Step => ({
  command,
  check: ({ result }) =>
    expect(brief(Array.isArray(result) ? result : Object(result).lines, ...fields.split(' ')), command).toEqual(
      expected,
    ),
});

export const sql = (library: string, statement: string) => `RUNSQL '${statement.replaceAll("'", "''")}' ${library}`;

/** The file's rows, in the order in which it gives them. */
export const rows = (library: string, file: string, ...expected: unknown[][]): Step => ({
  command: sql(library, `SELECT * FROM ${file}`),
  check: ({ result }) => expect((result as object[]).map(Object.values), `${library}/${file}`).toEqual(expected),
});

/** Writes members as an editor would. Null deletes one. */
export const edit = (folder: string, files: Files): Step => ({
  command: (keep) => {
    const gone = Object.keys(files).filter((name) => files[name] === null);
    const written = keep(Object.fromEntries(Object.entries(files).filter(([name]) => !gone.includes(name))));
    return `QSH CMD('cp -R ${written}/. ${folder}${gone.map((name) => ` && rm ${folder}/${name}`).join('')}')`;
  },
});

/** At this point the folder holds just these members, byte for byte. */
export const holds = (folder: string, files: Record<string, string | Buffer>): Step => ({
  command: (keep) => `QSH CMD('cp -R ${folder}/. ${keep({})}')`,
  check: (_, kept) =>
    expect(kept(), folder).toEqual(
      Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString('latin1')])),
    ),
});

/** The steps of `Shop.application`, with an emergency library EMG. The shop's user is its administrator. */
export const application = (files: Files, { test = '', production = '', library = '' } = {}): Step => [
  ...['DEV', 'TEST', 'PROD', 'EMG'].map((name) => `CRTLIB ${name} '${name}' ${library}`),
  edit('PROD', files),
  'CRTAPP APP DEV EMGLIB(EMG)',
  `ADDAPPLVL APP 1 TEST ${test}`,
  `ADDAPPLVL APP 2 PROD *PRD ${production}`,
  'STRCHGCTL PROD',
  'BLDLIB PROD',
];

/** Checks the members out as AUTHOR and edits them. Null checks one out to delete it. */
export const change = (files: Files): Step => [
  edit('DEV', Object.fromEntries(Object.entries(files).filter(([, content]) => content !== null))),
  Object.entries(files).map(
    ([name, content]) => `CHKOUT '${name}' AS(AUTHOR) ${content === null ? 'ACTION(*DELETE)' : ''}`,
  ),
];

/** Makes two forms: one that has run into TEST, and its copy for PROD. */
export const throughTest = (settings = ''): Step => [
  `ADDFORM AS(AUTHOR) ${settings}`,
  'RUNFORM *LAST AS(AUTHOR)',
  'CPYFORMI *LAST AS(AUTHOR)',
];

export const promote = (files: Files, settings = ''): Step => [
  change(files),
  throughTest(settings),
  'RUNFORM *LAST AS(AUTHOR)',
];

/** Makes one emergency form, as ONCALL, and runs it. Null deletes a member. */
export const emergency = (files: Files): Step => [
  Object.entries(files).map(
    ([name, content]) =>
      `CHKOUT '${name}' EMERGENCY(*YES) REASON('It fails') AS(ONCALL) ${content === null ? 'ACTION(*DELETE)' : ''}`,
  ),
  edit('EMG', Object.fromEntries(Object.entries(files).filter(([, content]) => content !== null))),
  'ADDFORM EMERGENCY(*YES) AS(ONCALL)',
  'RUNFORM *LAST AS(ONCALL)',
];
