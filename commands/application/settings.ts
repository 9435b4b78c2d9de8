import type { LevelSettings } from '../../src/change/definitions';
import { choice, integer, words, yesNo, type ValuesOf } from '../../src/cli/parameters';

export const externalObjects = words(
  'name',
  'Objects, perhaps generic, that are on the host without source here. Their absence fails no build.',
);

export const levelParameters = {
  lvltype: choice(
    ['*QAC', '*PRD'],
    'A test level, or production, which comes last and frees the locks. At first *QAC.',
  ),
  approvers: words('user', 'Who may approve its forms. At first *NONE, so that they need no approval.'),
  quorum: integer('How many of them must. At first 1.'),
  dltfrom: yesNo(
    'Whether a form takes its members out of the library below, unless that is a git work tree. At first *YES.',
  ),
  compile: choice(['*OPTIONAL', '*REQUIRED'], '*REQUIRED fails a line that can only be verified. At first *OPTIONAL.'),
};

export function levelSettingsOf({
  lvltype,
  approvers,
  quorum,
  dltfrom,
  compile,
}: ValuesOf<typeof levelParameters>): LevelSettings {
  return {
    levelType: lvltype,
    approvers,
    quorum,
    deleteFrom: dltfrom,
    compileRequired: compile && compile === '*REQUIRED',
  };
}
