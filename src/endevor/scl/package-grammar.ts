import { readTime } from '../../base/time';
import { refused, type Clauses, type Cursor } from './cursor';
import { fileClauses } from './element-grammar';
import {
  packageStatuses,
  type PackageAction,
  type PackageOptions,
  type PackageStatus,
  type PackageVerb,
} from './syntax';

const months = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];

/** Endevor writes an open end as 31DEC79, so two digits reach from 1980 to 2079. The time is local. */
function readMoment(cursor: Cursor): string {
  const date = cursor.name('a date such as 31DEC26', /^\d\d?[A-Z]{3}\d\d$/);
  const clock = cursor.name('a time such as 18:00', /^\d\d?:\d\d$/);
  const [day, month, year] = [date.slice(0, -5), months.indexOf(date.slice(-5, -2)) + 1, Number(date.slice(-2))];
  const padded = (part: string | number): string => String(part).padStart(2, '0');
  const time = readTime(`${year + (year < 80 ? 2000 : 1900)}-${padded(month)}-${padded(day)} ${clock}`);
  if (time === undefined) throw cursor.failure(`There is no such time as ${date} ${clock}.`, 'Correct it.');
  return time;
}

const window: Clauses<PackageOptions> = {
  'EXECUTion WINdow': (cursor) => {
    const notBefore = cursor.accept('FROm') ? readMoment(cursor) : null;
    const notAfter = cursor.accept('TO') ? readMoment(cursor) : null;
    if (notBefore === null && notAfter === null) throw cursor.unexpected('FROM or TO');
    if (notBefore !== null && notAfter !== null && notBefore >= notAfter)
      throw cursor.failure('The window would close before it opens.', 'Give a TO that is later than its FROM.');
    return { window: { notBefore, notAfter } };
  },
};
const notes: Clauses<PackageOptions> = {
  'NOTe [=]': (cursor) => ({ notes: cursor.list(() => cursor.text('a note').trim()).filter(Boolean) }),
};
const backout: Clauses<PackageOptions> = {
  'BACKOut [IS] NOT ENAbled': () => ({ backoutEnabled: false }),
  'BACKOut [IS] ENAbled': () => ({ backoutEnabled: true }),
};

const statusWords: Clauses<PackageStatus[]> = {
  ALLstate: () => [...packageStatuses],
  INEdit: () => ['IN-EDIT'],
  INApproval: () => ['IN-APPROVAL'],
  DENied: () => ['DENIED'],
  APPROVED: () => ['APPROVED'],
  INEXecution: () => ['IN-EXECUTION'],
  EXECUTED: () => ['EXECUTED'],
  EXECFailed: () => ['EXEC-FAILED'],
  COMMITTEd: () => ['COMMITTED'],
};
const status: Clauses<PackageOptions> = {
  '[WHEre] PACkage STATus [IS]': (cursor) => {
    const statuses = cursor.choose(statusWords);
    while (cursor.accept('OR')) statuses.push(...cursor.choose(statusWords));
    return { statuses };
  },
};
const age: Clauses<PackageOptions> = {
  '[WHEre] OLDer THAn': (cursor) => {
    const olderThanDays = cursor.number('a number of days');
    cursor.expect('DAY');
    return { olderThanDays };
  },
};

const content: Clauses<PackageOptions> = {
  'COPy [FROm] PACkage': (cursor) => ({ copyFrom: cursor.name('a package id') }),
  'IMPort [SCL] [FROm]': (cursor) => {
    const importFrom = cursor.gather(fileClauses, {});
    if (!importFrom.file) throw cursor.unexpected('DDNAME or DSNAME');
    return { importFrom };
  },
  'DO NOT APPEnd': () => ({ append: false }),
  APPEnd: () => ({ append: true }),
  DEScription: (cursor) => ({ description: cursor.text('a description').trim() }),
};

const inPart = refused(
  'STATEment|ELEment',
  'A form is backed out whole. Leave it out, or undo the part with a new change.',
);

const optionsOf: Record<PackageVerb, Clauses<PackageOptions>> = {
  DEFINE: {
    ...content,
    'STANdard [PACkage]': () => ({ emergency: false }),
    'EMErgency [PACkage]': () => ({ emergency: true }),
    'SHArable|SHAREABLE [PACkage]': () => ({ sharable: true }),
    'NONsharable|NONSHAREABLE [PACkage]': () => ({ sharable: false }),
    'PROMotion [PACkage]': () => ({ promotion: true }),
    'NONPromotion [PACkage]': () => ({ promotion: false }),
    ...backout,
    ...window,
    ...notes,
    ...refused('DO NOT VALidate SCL', 'Leave it out. SCL is always checked before it is kept.'),
  },
  CAST: {
    'DO NOT VALidate COMPonent': () => ({ validate: 'no' }),
    'VALidate COMPonent WITh WARning': () => ({ validate: 'warn' }),
    'VALidate COMPonent': () => ({ validate: 'yes' }),
    ...backout,
    ...window,
    ...notes,
  },
  APPROVE: notes,
  DENY: notes,
  EXECUTE: {
    ...window,
    ...status,
    ...refused('CONCurrent', 'Leave it out. A form is built in order, and installed as one.'),
  },
  BACKOUT: inPart,
  BACKIN: inPart,
  COMMIT: { ...age, 'DELete PROMotion HIStory': () => ({ keepHistory: false }) },
  RESET: { 'RETain PROMotion HIStory': () => ({ keepHistory: true }) },
  DELETE: { ...age, ...status },
};

const takesMask: PackageVerb[] = ['CAST', 'APPROVE', 'DENY', 'EXECUTE', 'COMMIT', 'DELETE'];

/** Reads on from the word PACKAGE. */
export function readPackageAction(
  cursor: Cursor,
  verb: PackageVerb,
): Omit<PackageAction, 'file' | 'line' | 'stopCode'> {
  const name = cursor.mask('a package id');
  if (/[*%]/.test(name) && !takesMask.includes(verb))
    throw cursor.failure(`${verb} takes one package, and ${name} is a mask.`, 'Name the package in full.', 2);
  const clauses = { OPTion: () => ({}), ...optionsOf[verb] };
  const options = cursor.gather<PackageOptions>(clauses, {});
  cursor.end(`a clause of ${verb} or the period`, clauses);
  if (options.copyFrom !== undefined && options.importFrom)
    throw cursor.failure('The statement has both COPY and IMPORT.', 'Use two, the second with APPEND.', 0);
  return { subject: 'PACKAGE', verb, name, options };
}
