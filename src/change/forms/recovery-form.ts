import { ChangeError } from '../../base/error';
import { reversed } from '../../data/convert';
import { ObjectIndex } from '../../library/members';
import { isPlainSource } from '../../library/object-codes';
import { Shelf } from '../../library/shelf';
import type { Site } from '../../site/site';
import { routeTo } from '../applications';
import { exclusively } from '../install/lock';
import type { FormSettings } from './complete';
import { createForm } from './create';
import { getForm, promotes, type Form, type FormLine, type FormName } from './form';
import { lineFor } from './lines';
import { recordOf, type InstallRecord } from './record';
import { stands, wrongStatus } from './status';

export interface RecoveryRequest extends FormSettings {
  /** It goes to the emergency approvers, and waits for no window. */
  emergency?: boolean;
}

function linesUndoing(site: Site, original: Form, { members, rows }: InstallRecord): FormLine[] {
  const [lines, carried] = [new ObjectIndex(original.lines), new ObjectIndex(rows)];
  const returning = new ObjectIndex(members.filter(({ before }) => before));
  const settingsOf = (member: FormLine | InstallRecord['members'][number]): Partial<FormLine> => {
    const [fieldMap, rowsHash] = [lines.find(member)?.fieldMap, carried.find(member)?.before ?? null];
    return {
      addedBy: site.user,
      fieldMap: fieldMap ? reversed(fieldMap) : null,
      rows: rowsHash ? '*REPLACE' : '*KEEP',
      rowsHash,
    };
  };
  const sourced = members
    // A member that only moved goes back with the line for its old path.
    .filter((member) => member.before ?? !returning.has(member))
    .map((member) => {
      const method = isPlainSource(member.type) || lines.find(member)?.method === 'CS' ? 'CS' : 'CSCO';
      const subject = { ...member, attribute: lines.find(member)?.attribute };
      return member.before
        ? lineFor(subject, { ...settingsOf(member), action: 'replace', method })
        : lineFor(subject, { addedBy: site.user, action: 'delete', method });
    });
  const listed = new ObjectIndex(sourced);
  // An object that came without its source is built again from the source that stayed.
  const rebuilt = original.lines
    .filter((line) => (promotes(line) || line.fieldMap) && line.action === 'replace' && !listed.has(line))
    .map((line) => lineFor(line, { ...settingsOf(line), action: 'replace', method: 'COPR' }));
  return [...sourced, ...rebuilt];
}

/** Makes a new form whose members are those that a production form replaced. It is approved and run like any other. */
export function addRecoveryForm(
  site: Site,
  name: FormName,
  { emergency = false, ...settings }: RecoveryRequest = {},
): Promise<Form> {
  return exclusively(site, () => {
    const original = getForm(site, name);
    if (!stands(original)) throw wrongStatus(original, 'be recovered');
    const route = routeTo(site, { app: original.app, level: original.level, recovers: original.form });
    if (route.level.levelType !== '*PRD') {
      throw new ChangeError(
        'wrongStatus',
        `Form ${original.form} is of a test level, and a recovery form is only for production.`,
        `Send it back to development instead: chgctl rjtform ${original.form} REASON`,
      );
    }
    const lines = linesUndoing(site, original, recordOf(site, original.form));
    if (lines.length === 0)
      throw new ChangeError(
        'emptyForm',
        `Form ${original.form} replaced nothing that could be put back.`,
        `See it: chgctl dspform ${original.form}`,
      );
    const text = settings.text ?? `Recovery of form ${original.form}`;
    return createForm(new Shelf(site), { ...route, emergency }, 'ADDRCYFORM', {
      ...settings,
      text,
      ticket: settings.ticket ?? original.ticket,
      lines,
    });
  });
}
