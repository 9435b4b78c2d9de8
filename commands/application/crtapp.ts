import { createApplication } from '../../src/change/definitions';
import { defineCommand } from '../../src/cli/command';
import { name } from '../../src/cli/parameters';
import { keywords } from '../keywords';
import { externalObjects } from './settings';

export default defineCommand({
  name: 'CRTAPP',
  summary: 'Make an application, with its development library',
  parameters: {
    app: name('Its name.').required(),
    devlib: name('The library that objects are checked out to.').required(),
    xrftbl: keywords.xrefTable,
    text: keywords.text,
    extobj: externalObjects,
  },
  examples: ["crtapp AP DEV --text 'Accounts payable'"],
  run: (values, { site }) =>
    createApplication(site, values.app, {
      devLibrary: values.devlib,
      xrefTable: values.xrftbl,
      text: values.text,
      externalObjects: values.extobj,
    }),
  show: ({ app, devLibrary }) => `Application ${app} is developed in library ${devLibrary}.`,
});
