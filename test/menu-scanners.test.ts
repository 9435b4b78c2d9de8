import { expect, test } from 'vitest';
import { findingsOf, named } from './support/findings';

test('a panel group names its imports, message files and actions, but nothing in its text', () => {
  expect(
    named(
      'UIM',
      ':pnlgrp submsgf=BAKEMSG.',
      ".* :import name='*' pnlgrp=OLDHELP.",
      '.im KEYS',
      ":import name='*'",
      "   pnlgrp='OVEN/BAKEHELP'.",
      ":menui option=1 action='cmd ?call pgm(KNEAD)'.Try action='cmd call TEXT'",
      ":listact enter='CMD CALL '",
      "   enter='PROVE PARM(&LOAF.)' usrexit='call exitpgm'.",
      ":keyi action='menu PASTRY'.&msg(BAK0001,WORDS).",
      ":link perform='dsphelp crust CRUSTHELP'.",
      ':epnlgrp.',
    ),
  ).toEqual([
    '1 *MSGF BAKEMSG Input',
    '3 *SRC KEYS COPY',
    '5 *PNLGRP OVEN/BAKEHELP Input',
    '6 *PGM KNEAD PGM-CALL',
    '7 *PGM PROVE PGM-CALL',
    '9 *MENU PASTRY PGM-CALL',
    '9 *MSGF WORDS Input',
    '10 *PNLGRP CRUSTHELP Input',
    '8 *PGM ?EXITPGM',
  ]);
});

test('menu command source answers to its menu, and names what each option runs', () => {
  const lines = ['BAKERYQQ,1', '0001 CALL PGM(KNEAD)', '0002 SBMJOB CMD(CALL +', '     PROVE)', '0010 GO PASTRY'];
  expect(named('MNUCMD', ...lines)).toEqual([
    '2 *PGM KNEAD PGM-CALL',
    '3 *PGM PROVE PGM-CALL',
    '5 *MENU PASTRY PGM-CALL',
  ]);
  expect(findingsOf('MNUCMD', lines).aliases).toEqual(['BAKERY']);
});
