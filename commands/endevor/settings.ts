import type { Context, Requirement } from '../../src/cli/definition';
import {
  badValue,
  choice,
  integer,
  name,
  Parameter,
  single,
  word,
  words,
  type ValuesOf,
} from '../../src/cli/parameters';
import { mapKinds, specialLevels, type MapEntry, type MapSettings } from '../../src/endevor/map';
import type { Package } from '../../src/endevor/packages/package';
import { canView, may } from '../authority';

/** In a hardened site it takes some grant. What it then does or shows is checked as it goes. */
export function mayEnter(text: string, changes = false): Requirement<unknown> {
  return { ...may.standing, text, changes };
}

/** The map decides where everyone's actions land, so it is never open to all. */
export const mayMap: Requirement<unknown> = {
  text: '*DEFINE over every application, by a grant',
  changes: true,
  needs: () => [{ right: '*DEFINE', guarded: true }],
};

export function canViewPackage(context: Context, { user, targets }: Package): boolean {
  return user === context.site.user || targets.every((target) => canView(context, target));
}

/** `NAME=VALUE` pairs. The name is folded, and the value kept as it is. */
export function assignments(value: string, help: string): Parameter<Record<string, string> | undefined> {
  return new Parameter({ takes: `name=${value}...`, help, list: true }, (values, keyword) => {
    const pairs = values
      .flatMap(({ text, literal }) => (literal ? [text] : text.split(/,(?=[^,=/]+=)/)))
      .map((pair): [string, string] => {
        const [, key, given] = /^([^=\s]+)=(.*)$/s.exec(pair) ?? [];
        if (key !== undefined && given !== undefined && (given !== '' || value !== 'path'))
          return [key.toUpperCase(), given];
        throw badValue(`${keyword} takes NAME=${value.toUpperCase()}, and '${pair}' is not that.`);
      });
    const twice = pairs.find(([key], at) => pairs.findIndex(([other]) => other === key) !== at);
    if (twice) throw badValue(`${keyword} gives ${twice[0]} twice.`);
    return Object.fromEntries(pairs);
  });
}

export const entryName = {
  kind: choice(mapKinds, 'What kind of name it is.').required(),
  name: word(
    'name',
    'ENVIRONMENT or ENVIRONMENT/STAGEID; SYSTEM or SYSTEM/SUBSYSTEM; a type; a data set, PREFIX.* or *; or a DD name.',
  ).required(),
};

export const entryParameters = {
  lev: integer(
    'For a stage: its level. *DEV is where work is done, and *EMERGENCY the emergency library.',
    0,
    specialLevels,
  ),
  stgnbr: integer('For a stage: its STAGE NUMBER, where that is not its id.'),
  app: name('For a system: its application.'),
  objcode: words('name', 'For a type: its object codes. New elements get the first.'),
  procgrp: words('name', 'For a type: the processor groups that do just what its object codes do, or *NONE.'),
  path: single(
    'path',
    'For a data set or DD name: its folder or file. For a subsystem: its folder within each library. For a type: the folder there for new elements. Or *NONE.',
    (given) => given.replace(/^\*NONE$/i, ''),
  ),
};

export function settingsOf({
  lev,
  stgnbr,
  app,
  objcode,
  procgrp,
  path,
}: ValuesOf<typeof entryParameters>): MapSettings {
  return { level: lev, stageNumber: stgnbr, app, objectCodes: objcode, processorGroups: procgrp, path };
}

export function meaningOf({ kind, level, stageNumber, app, objectCodes, processorGroups, path }: MapEntry): string {
  return [
    level !== undefined && `level ${level}`,
    stageNumber !== undefined && `as stage number ${stageNumber}`,
    app && `application ${app}`,
    objectCodes && `object code ${objectCodes.join(' or ')}`,
    path && (kind === '*DSN' || kind === '*DD' ? path : `in folder ${path}`),
    processorGroups && `with processor group ${processorGroups.join(' or ')}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function showEntry(entry: MapEntry): string {
  return `${entry.kind} ${entry.name} stands for ${meaningOf(entry)}.`;
}
