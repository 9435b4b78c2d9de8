import { changeApplication } from '../../src/change/definitions';
import { defineCommand } from '../../src/cli/command';
import { name } from '../../src/cli/parameters';
import { may } from '../authority';
import { keywords } from '../keywords';
import { emergencyLibrary, externalObjects, withLibraries } from './settings';
import { showApplications } from './show';

export default defineCommand({
  name: 'CHGAPP',
  summary: 'Change an application',
  parameters: {
    app: name('The application.').required(),
    devlib: name('The library that objects are checked out to.'),
    xrftbl: name('The cross-reference table that its forms use.'),
    text: keywords.text,
    extobj: externalObjects,
    emglib: emergencyLibrary,
  },
  examples: ["chgapp AP --extobj 'GL*,TAXRATES'"],
  authority: withLibraries(may.defineApplication),
  run: (values, { site }) =>
    changeApplication(site, values.app, {
      devLibrary: values.devlib,
      xrefTable: values.xrftbl,
      text: values.text,
      externalObjects: values.extobj,
      emergencyLibrary: values.emglib,
    }),
  show: (application) => showApplications([application]),
});
