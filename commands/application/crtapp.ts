import { createApplication } from '../../src/change/definitions';
import { defineCommand } from '../../src/cli/command';
import { name } from '../../src/cli/parameters';
import { keywords } from '../keywords';
import { emergencyLibrary, externalObjects } from './settings';

export default defineCommand({
  name: 'CRTAPP',
  summary: 'Make an application, with its development library',
  parameters: {
    app: name('Its name.').required(),
    devlib: name('The library that objects are checked out to.').required(),
    xrftbl: keywords.xrefTable,
    text: keywords.text,
    extobj: externalObjects,
    emglib: emergencyLibrary,
  },
  examples: ["crtapp AP DEV --text 'Accounts payable'"],
  authority: {
    text: '*DEFINE over every application, by a grant',
    changes: true,
    needs: () => [{ right: '*DEFINE', guarded: true }],
  },
  run: (values, { site }) =>
    createApplication(site, values.app, {
      devLibrary: values.devlib,
      xrefTable: values.xrftbl,
      text: values.text,
      externalObjects: values.extobj,
      emergencyLibrary: values.emglib,
    }),
  show: ({ app, devLibrary }) => `Application ${app} is developed in library ${devLibrary}.`,
});
