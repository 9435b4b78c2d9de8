import { ChangeError, isFailure } from '../../base/error';
import { readClear } from './clear-grammar';
import { Cursor, refused, type Clauses } from './cursor';
import { readElementAction, readSet, type Defaults } from './element-grammar';
import { readPackageAction } from './package-grammar';
import type { ElementVerb, Line, PackageVerb, SclAction } from './syntax';
import { statementsIn, type Token } from './tokens';

const DEFAULT_STOP_CODE = 16;
const MOST_FAULTS = 20;

const elementVerbs: Record<string, ElementVerb> = {
  ADD: 'ADD',
  UPDate: 'UPDATE',
  RETrieve: 'RETRIEVE',
  MOVe: 'MOVE',
  GENerate: 'GENERATE',
  DELete: 'DELETE',
  SIGnin: 'SIGNIN',
  TRAnsfer: 'TRANSFER',
};

const packageVerbs: Record<string, PackageVerb> = {
  DEFine: 'DEFINE',
  CASt: 'CAST',
  APPRove: 'APPROVE',
  DENY: 'DENY',
  EXECute: 'EXECUTE',
  BACKOut: 'BACKOUT',
  BACKIn: 'BACKIN',
  COMMit: 'COMMIT',
  RESet: 'RESET',
  DELete: 'DELETE',
};

const definitions = 'ENVironment|SYStem|SUBsystem|TYPe|PROcessor|APPRover|DEStination|MAPping';

const otherStatements: Clauses<never> = {
  ...refused('LISt', 'List with chgctl wrkobj, wrkchkout or wrkpkg, which all take --csv.'),
  ...refused('PRInt', 'Use chgctl rtvobjvsn, wrkobjhst or cmpobjvsn.'),
  ...refused('ARChive', 'Every version is archived as it is replaced. For a backup: chgctl savsite'),
  ...refused('REStore|COPy', 'There are no archive data sets. Take an old version with: chgctl rtvobjvsn'),
  ...refused('SUBmit', 'Use EXECUTE PACKAGE. To run that on a queue, give RUNSCL to SBMJOB.'),
  ...refused('INSpect|VALidate', "Check a package's forms with: chgctl chkform"),
  ...refused('EXPort', 'See its SCL with: chgctl dsppkg'),
  ...refused('ALTer|SHIp|BUIld|&&ACTion', 'It has no counterpart. Take the statement out.'),
  ...refused('SET ACTion', 'Write each action out.'),
  ...refused('SET BUIld', 'It only shapes the output of LIST. Take the statement out.'),
  [`DEFine|DELete ${definitions}`]: (cursor) => {
    throw cursor.refusal('SCL that defines the inventory', 'Use chgctl crtapp, addapplvl, addobjcde and addsclmap.');
  },
};

/** One failure that tells of them all. */
function combined([first, ...rest]: readonly [ChangeError, ...ChangeError[]]): ChangeError {
  const more = rest.flatMap(({ message, details, hint }) => [
    '',
    message,
    ...details,
    ...(hint === first.hint ? [] : [hint]),
  ]);
  return new ChangeError(first.kind, first.message, first.hint, [...first.details, ...more]);
}

/** Does the work for each item, and then fails with every fault that it met, up to a limit. */
export function forAll<Item>(items: Iterable<Item>, work: (item: Item) => 'stop' | void): void {
  const faults: ChangeError[] = [];
  for (const item of items) {
    try {
      if (work(item) === 'stop') break;
    } catch (error) {
      if (!(error instanceof ChangeError) || isFailure(error, 'siteDamaged', 'busy')) throw error;
      if (faults.push(error) === MOST_FAULTS) break;
    }
  }
  const [first, ...rest] = faults;
  if (first) throw rest.length === 0 ? first : combined([first, ...rest]);
}

/** Whether to run it or to pass over it, either guess could do harm. */
function refuseSecondStatement([first, ...rest]: readonly Token[]): void {
  if (!first) return;
  const cursor = new Cursor([first, ...rest]);
  const starts = [
    `${Object.keys(elementVerbs).join('|')} ELEment`,
    `${Object.keys(packageVerbs).join('|')} PACkage`,
    'SET|CLEar FROm|TO|OPTion|WHEre|STOprc|ALL',
  ];
  if (starts.some((phrase) => cursor.accept(phrase)))
    throw cursor.failure(
      'What follows a period is a remark, but this reads as a statement.',
      'Start it on a line of its own, or make it a comment with * in column 1.',
      0,
    );
}

/** All the actions of some SCL, each with what SET says filled in. Any fault refuses the whole. */
export function parseScl(lines: readonly Line[]): SclAction[] {
  const actions: SclAction[] = [];
  const defaults: Defaults = { from: {}, to: {}, options: {} };
  let stopCode = DEFAULT_STOP_CODE;
  forAll(statementsIn(lines), ({ tokens: [first, ...rest], remark }) => {
    if (!first) return;
    const cursor = new Cursor([first, ...rest]);
    if (cursor.accept('EOF|EOJ')) return 'stop';
    const common = { file: first.at.file, line: first.at.line, stopCode };
    const [, onElement] = Object.entries(elementVerbs).find(([word]) => cursor.accept(`${word} ELEment`)) ?? [];
    const [, onPackage] =
      (!onElement && Object.entries(packageVerbs).find(([word]) => cursor.accept(`${word} PACkage`))) || [];
    if (onElement) actions.push({ ...common, ...readElementAction(cursor, onElement, defaults) });
    else if (onPackage) actions.push({ ...common, ...readPackageAction(cursor, onPackage) });
    else if (cursor.accept('SET STOprc')) {
      stopCode = Number(cursor.name('a return code from 4 to 99', /^0*([4-9]|[1-9]\d)$/));
      cursor.end('the period');
    } else if (cursor.accept('CLEar')) readClear(cursor, defaults);
    else if (!cursor.atEnd) readOther(cursor, defaults);
    refuseSecondStatement(remark);
    return undefined;
  });
  return actions;
}

function readOther(cursor: Cursor, defaults: Defaults): void {
  cursor.take(otherStatements);
  if (cursor.accept('SET')) {
    if (!readSet(cursor, defaults)) throw cursor.unexpected('FROM, TO, WHERE, OPTIONS or STOPRC');
    return;
  }
  const verbs = Object.keys({ ...elementVerbs, ...packageVerbs, SET: '', CLEar: '' });
  if (cursor.accept(verbs.join('|'))) throw cursor.unexpected('ELEMENT or PACKAGE');
  throw cursor.unexpected('an action', Object.fromEntries(verbs.map((verb) => [verb, () => verb])));
}
