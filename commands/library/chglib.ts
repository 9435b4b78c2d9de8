import { redefineLibrary } from '../../src/change/definitions';
import { defineCommand } from '../../src/cli/command';
import { integer, path } from '../../src/cli/parameters';
import { getLibrary } from '../../src/library/libraries';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'CHGLIB',
  summary: "Change a library's folder, text or encoding",
  parameters: {
    lib: keywords.library,
    dir: path('Where its folder is now. Nothing is moved.'),
    text: keywords.text,
    ccsid: integer('The encoding of members that do not show their own. *AUTO tells it from each.', 1, ['*AUTO']),
  },
  examples: ['chglib PROD --dir /srv/source/payables', 'chglib PROD --ccsid 273'],
  site: 'unsettled',
  authority: {
    text: '*DEFINE over the library; for DIR, over every application, and by a grant if it is under change control',
    changes: true,
    needs: ({ lib, dir }, { site }) => [
      { right: '*DEFINE', library: lib, guarded: dir !== undefined && getLibrary(site, lib).controlledSince !== null },
      // As with CRTLIB, the folder could be any other library's.
      dir !== undefined && { right: '*DEFINE' },
    ],
  },
  run: ({ lib, ccsid, ...settings }, { site }) =>
    redefineLibrary(site, lib, { ...settings, ccsid: ccsid === '*AUTO' ? null : ccsid }),
  show: ({ library }) => `Library ${library} is changed.`,
});
