import { copyForm, levelOfCopy } from '../../src/change/forms/create';
import { getFormHeader } from '../../src/change/forms/form';
import { defineCommand } from '../../src/cli/command';
import { integer, yesNo } from '../../src/cli/parameters';
import { checkXref, formName, headerParameters, headerSettingsOf } from './settings';
import { linesOf, showForm } from './show';

export default defineCommand({
  name: 'CPYFORMI',
  summary: 'Copy a form to the next level, picking up what was forgotten',
  parameters: {
    form: formName,
    lev: integer('The level of the copy. Without it, the next if the form ran, and else the same.'),
    chkxref: checkXref.default('*YES'),
    dropcoprs: yesNo(
      'Leave the recompile lines behind, so that only those needed at the new level are on the copy.',
    ).default('*YES'),
    ...headerParameters,
  },
  examples: ['cpyformi 1', "'CPYFORMI FORM(1) LEV(2) DROPCOPRS(*NO)'"],
  authority: {
    text: '*ADD at the level of the copy; if that is an emergency, *CHKOUT there too',
    changes: true,
    needs: ({ form, lev }, { site }) => {
      const original = getFormHeader(site, form);
      const place = { app: original.app, level: lev ?? levelOfCopy(site, original) };
      const emergency = original.emergency && place.level === original.level;
      return [{ right: '*ADD', ...place }, emergency && { right: '*CHKOUT', ...place }];
    },
  },
  run: (values, { site }) =>
    copyForm(site, values.form, {
      level: values.lev,
      checkXref: values.chkxref,
      dropRecompiles: values.dropcoprs,
      ...headerSettingsOf(values),
    }),
  rows: linesOf,
  show: showForm,
});
