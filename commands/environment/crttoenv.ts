import { defineCommand } from '../../src/cli/command';
import { word, yesNo } from '../../src/cli/parameters';
import { copyEnvironment } from '../../src/definitions/copy';
import { createEnvironment } from '../../src/site/environments';
import { keywords } from '../keywords';
import { sections } from './sections';
import { commandCheckIn, managesEnvironments } from './settings';

export default defineCommand({
  name: 'CRTTOENV',
  summary: 'Make an environment, such as one for training',
  description:
    "It starts with the main site's administrators, and shares no library, form, lock, row, grant or audit with any other.",
  parameters: {
    name: word('name', 'Its name.').required(),
    text: keywords.text,
    fromenv: word(
      'name',
      "Start with this environment's definitions, or with *DFT the main site's. Every library is new and empty.",
    ),
    harden: yesNo('Whether it is hardened from the start. Without it, as the main site is.'),
  },
  examples: ["crttoenv TRAINING 'For new developers'", "crttoenv REHEARSAL --fromenv '*DFT'"],
  site: 'creates',
  authority: managesEnvironments,
  run: ({ name, fromenv, ...settings }, { site }) =>
    fromenv === undefined
      ? createEnvironment(site, name, settings)
      : copyEnvironment(site, name, { ...settings, from: fromenv, sections, checkCommand: commandCheckIn(name) }),
  show: ({ environment, hardened }) =>
    `Environment ${environment} is made${hardened ? ', and hardened' : ''}. To work in it, add: --env ${environment}`,
});
