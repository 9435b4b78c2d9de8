import { defineCommand } from '../../src/cli/command';
import { addSclMapEntry } from '../../src/endevor/map';
import { entryName, entryParameters, mayMap, settingsOf, showEntry } from './settings';

export default defineCommand({
  name: 'ADDSCLMAP',
  summary: "Say what one of Endevor's names stands for",
  description:
    'A stage needs LEV, a system APP, a type OBJCODE, and a data set or DD name PATH. A name that is already that of a library, an application or an object code needs no entry.',
  parameters: { ...entryName, ...entryParameters },
  examples: [
    'addsclmap stage SMPLTEST/Q --lev 1 --stgnbr 2',
    'addsclmap system FINANCE/ACCTPAY --app AP',
    'addsclmap type COBBAT --objcode CBL --procgrp COBNBL',
    "addsclmap dsn 'PAY.*' --path /srv/datasets",
  ],
  site: 'creates',
  authority: mayMap,
  run: (values, { site }) => addSclMapEntry(site, { kind: values.kind, name: values.name, ...settingsOf(values) }),
  show: showEntry,
});
