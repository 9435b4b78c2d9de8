import { defineCommand } from '../../src/cli/command';
import { word } from '../../src/cli/parameters';
import { changeEnvironment } from '../../src/site/environments';
import { keywords } from '../keywords';
import { managesEnvironments } from './settings';

export default defineCommand({
  name: 'CHGTOENV',
  summary: "Change an environment's description",
  parameters: { name: word('name', 'The environment, or *DFT.').required(), text: keywords.text.required() },
  examples: ["chgtoenv TRAINING 'For the spring course'"],
  authority: managesEnvironments,
  run: ({ name, text }, { site }) => changeEnvironment(site, name, { text }),
  show: ({ environment }) => `Environment ${environment} is changed.`,
});
