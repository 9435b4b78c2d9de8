import { refused, spelledOut, type Clauses, type Cursor } from './cursor';
import type { CcidTest, ElementAction, ElementOptions, ElementVerb, Location } from './syntax';

/** What SET statements have said so far. */
export type Defaults = Pick<ElementAction, 'from' | 'to' | 'where' | 'options'>;

const exactly = /^[^\s/\\.&*%]{1,128}$/;
export const dataSetName = /^[\w#@$£§-]+(\.[\w#@$£§-]+)*$/;

const withMember = new RegExp(`${dataSetName.source.slice(0, -1)}(\\([\\w#@$£§]+\\))?$`);

/** The member may follow in parentheses, as in JCL. */
function readDataSet(cursor: Cursor): Location {
  const [name = '', member] = cursor.name('a data set name', withMember).split(/[()]/);
  return { file: { kind: 'DSN', name }, ...(member && { member }) };
}

export const fileClauses: Clauses<Location> = {
  'FILe|DDName': (cursor) => ({ file: { kind: 'DD', name: cursor.name('a DD name', exactly) } }),
  DSName: readDataSet,
  MEMber: (cursor) => ({ member: cursor.name('a member name', /^[^\s/\\.&*%][^\s/\\&*%]{0,254}$/) }),
};

const unixClauses: Clauses<Location> = {
  PATH: (cursor) => ({ file: { kind: 'PATH', name: cursor.text('a path') } }),
  'USSFILE|HFSFILE': (cursor) => {
    const member = cursor.text('a file name');
    if (/^\.*$|[/*%]/.test(member)) throw cursor.failure(`'${member}' is not a file name.`, 'Put its folder in PATH.');
    return { member };
  },
};

const inventoryClauses: Clauses<Location> = {
  ENVironment: (cursor) => ({ environment: cursor.name('the name of one environment', exactly) }),
  SYStem: (cursor) => ({ system: cursor.mask('a system') }),
  SUBsystem: (cursor) => ({ subsystem: cursor.mask('a subsystem') }),
  TYPe: (cursor) => ({ type: cursor.mask('a type') }),
  'STAge NUMber': (cursor) => ({ stage: Number(cursor.name('stage number 1 or 2', /^[12]$/)) }),
  STAge: (cursor) => ({ stage: cursor.name('the id of one stage', exactly) }),
  ...refused('SITe', 'There is one site. Leave it out, and choose an environment of chgctl with --env.'),
};

const outside = { ...fileClauses, ...unixClauses };
const renamed: Clauses<Location> = { ELEment: (cursor) => ({ element: cursor.name('an element name') }) };
const archive = refused('ARChive|FILe|DDName|DSName', 'There are no archive data sets. Use RETRIEVE and ADD.');

const always: Clauses<ElementOptions> = {
  CCId: (cursor) => ({ ccid: cursor.text('a CCID').trim().toUpperCase() }),
  COMment: (cursor) => ({ comment: cursor.text('a comment').trim() }),
};
const override: Clauses<ElementOptions> = { 'OVErride [SIGNOut]': () => ({ overrideSignout: true }) };
const search: Clauses<ElementOptions> = { SEArch: () => ({ search: true }), NOSearch: () => ({ search: false }) };
const signoutTo: Clauses<ElementOptions> = {
  'SIGNOut TO': (cursor) => ({ signout: { to: cursor.name('a user', /^[^\s&*%,]+$/) } }),
};
const processor: Clauses<ElementOptions> = {
  'PROcessor GROup [EQual|=]': (cursor) => ({ processorGroup: cursor.name('a processor group') }),
  ...refused('AUTogen', 'Leave it out. Each MOVE rebuilds all that depends on its elements.'),
};
const bypassGenerate: Clauses<ElementOptions> = { 'BYPass GENerate [PROcessor]': () => ({ bypassGenerate: true }) };
const storing: Clauses<ElementOptions> = {
  ...always,
  ...override,
  ...processor,
  ...bypassGenerate,
  'DELete [INPut] [SOUrce]': () => ({ deleteInput: true }),
};
const moving: Clauses<ElementOptions> = {
  ...always,
  ...signoutTo,
  SYNchronize: () => ({ synchronize: true }),
  'WITh HIStory': () => ({ withHistory: true }),
  'BYPass ELEment [DELete]': () => ({ bypassDelete: true }),
  'RETAin [SIGNOut]': () => ({ signout: 'retain' }),
  SIGnin: () => ({ signout: 'release' }),
  JUMp: () => ({ jump: true }),
  ...refused('BYPass DELete [PROcessor]', 'Leave it out. What was built from a member goes with it.'),
};

interface Shape {
  from: Clauses<Location>;
  to?: Clauses<Location>;
  options: Clauses<ElementOptions>;
  /** The options that it takes from SET OPTIONS. The rest are meant for other actions. */
  inherits: (keyof ElementOptions)[];
}

const stored = ['overrideSignout', 'processorGroup', 'bypassGenerate'] as const;
const moved = ['signout', 'synchronize', 'withHistory', 'bypassDelete', 'jump'] as const;

const shapes: Record<ElementVerb, Shape> = {
  ADD: {
    from: outside,
    to: inventoryClauses,
    options: {
      ...storing,
      'UPDate [IF] [PREsent]': () => ({ updateIfPresent: true }),
      ...refused('NEW VERsion', 'Leave it out. Each library numbers the versions of an object itself.'),
    },
    inherits: [...stored, 'deleteInput', 'updateIfPresent'],
  },
  UPDATE: { from: outside, to: inventoryClauses, options: storing, inherits: [...stored, 'deleteInput'] },
  RETRIEVE: {
    from: inventoryClauses,
    to: outside,
    options: {
      ...always,
      ...override,
      ...search,
      'REPlace [MEMber]': () => ({ replace: true }),
      'NO SIGNOut': () => ({ noSignout: true }),
      NOSIGNOut: () => ({ noSignout: true }),
      ...refused('EXPand [INClude]', 'Leave it out. A member is retrieved byte for byte.'),
    },
    inherits: ['overrideSignout', 'search', 'replace', 'noSignout'],
  },
  MOVE: { from: inventoryClauses, options: moving, inherits: [...moved] },
  GENERATE: {
    from: inventoryClauses,
    options: {
      ...always,
      ...override,
      ...search,
      ...processor,
      COPyback: () => ({ source: 'copyBack' }),
      NOSOurce: () => ({ source: 'none' }),
    },
    inherits: ['overrideSignout', 'search', 'processorGroup', 'source'],
  },
  DELETE: {
    from: inventoryClauses,
    options: {
      ...always,
      ...override,
      ...refused('ONLy COMPonent', 'There are no component lists. To forget references: chgctl rmvobjref'),
    },
    inherits: ['overrideSignout'],
  },
  SIGNIN: {
    from: inventoryClauses,
    options: { ...always, ...override, ...search, ...signoutTo },
    inherits: ['overrideSignout', 'search', 'signout'],
  },
  TRANSFER: {
    from: { ...inventoryClauses, ...archive },
    to: { ...inventoryClauses, ...renamed, ...archive },
    options: {
      ...moving,
      ...override,
      ...processor,
      ...bypassGenerate,
      ...refused('IGNore [GENerate] [FAIled]', 'Leave it out. What does not build is not installed.'),
      ...refused('NEW VERsion', 'Leave it out. Each library numbers the versions of an object itself.'),
    },
    inherits: [...moved, ...stored],
  },
};

const everyOption = Object.values(shapes).reduce<Clauses<ElementOptions>>(
  (all, { options }) => ({ ...all, ...options }),
  {},
);

function readWhere(cursor: Cursor): CcidTest {
  const other = Object.assign(
    {},
    ...['PROcessor GROup', 'GENerate', 'ARChive', 'TEXt', 'ACM', 'USEr'].map((phrase): Clauses<never> => ({
      [phrase]: () => {
        throw cursor.refusal(`WHERE ${spelledOut(phrase)}`, 'Choose by name, TYPE or WHERE CCID.');
      },
    })),
  ) as Clauses<never>;
  const test = cursor.choose<CcidTest>({
    CCId: () => ({
      of: cursor.accept('OF')
        ? cursor.choose({ CURrent: () => 'CURRENT', ALL: () => 'ALL', RETrieve: () => 'RETRIEVE' } as const)
        : 'CURRENT',
      masks: cursor.accept('[EQual|=]') ? cursor.list(() => cursor.text('a CCID').trim().toUpperCase()) : [],
    }),
    ...other,
  });
  cursor.take(other);
  return test;
}

/** A member or a file's name that SET gave belongs to the file that SET gave. */
function overlaid(usual: Location, own: Location): Location {
  return { ...usual, ...(own.file && { member: undefined }), ...own };
}

/** Reads on from the word SET. False if it sets nothing that is known here. */
export function readSet(cursor: Cursor, defaults: Defaults): boolean {
  const anywhere = { ...inventoryClauses, ...outside };
  if (cursor.accept('FROm')) defaults.from = overlaid(defaults.from, cursor.gather(anywhere, {}));
  else if (cursor.accept('TO')) defaults.to = overlaid(defaults.to, cursor.gather(anywhere, {}));
  else if (cursor.accept('WHEre')) defaults.where = readWhere(cursor);
  else if (cursor.accept('OPTion')) defaults.options = { ...defaults.options, ...cursor.gather(everyOption, {}) };
  else return false;
  cursor.end('a clause or the period', { ...anywhere, ...everyOption });
  return true;
}

type Parts = Omit<ElementAction, 'file' | 'line' | 'stopCode'>;

/** Reads on from the word ELEMENT. */
export function readElementAction(cursor: Cursor, verb: ElementVerb, defaults: Defaults): Parts {
  const shape = shapes[verb];
  const name = cursor.mask('an element name');
  const own: Partial<Parts> & Omit<Defaults, 'where'> = { from: {}, to: {}, options: {} };
  const takesFile = shape.from === outside;
  const clauses: Clauses<unknown> = {
    'THRough|THRu': () => (own.through = cursor.mask('an element name')),
    FROm: () => cursor.gather(shape.from, own.from),
    ...(shape.to && { TO: () => cursor.gather(shape.to ?? {}, own.to) }),
    ...(!takesFile && { WHEre: () => (own.where = readWhere(cursor)) }),
    OPTion: () => cursor.gather(shape.options, own.options),
    ...refused('VERsion|LEVel', 'Versions are numbered in each library. Take an old one with: chgctl rtvobjvsn'),
  };
  while (cursor.take(clauses) !== undefined);
  cursor.end(`a clause of ${verb} or the period`, { ...clauses, ...shape.from, ...shape.to, ...shape.options });

  const inherited = (['ccid', 'comment', ...shape.inherits] as const).filter((key) => key in defaults.options);
  const action: Parts = {
    subject: 'ELEMENT',
    verb,
    name,
    through: own.through,
    from: overlaid(defaults.from, own.from),
    to: shape.to ? overlaid(defaults.to, own.to) : {},
    where: takesFile ? undefined : (own.where ?? defaults.where),
    options: { ...Object.fromEntries(inherited.map((key) => [key, defaults.options[key]])), ...own.options },
  };
  // What the TO of a TRANSFER leaves unsaid stays as it was.
  if (verb === 'TRANSFER') action.to = { ...action.from, stage: undefined, ...action.to };
  requireParts(cursor, action, 'from', takesFile);
  if (shape.to) requireParts(cursor, action, 'to', shape.to === outside);
  return action;
}

function requireParts(cursor: Cursor, action: Parts, side: 'from' | 'to', isFile: boolean): void {
  const { verb, name, through, [side]: location } = action;
  const word = side.toUpperCase();
  const missing = isFile
    ? location.file
      ? []
      : ['DDNAME, DSNAME or PATH']
    : (['environment', 'system', 'type'] as const).filter((part) => !location[part]).map((part) => part.toUpperCase());
  if (missing.length > 0)
    throw cursor.failure(`${verb} lacks ${word} ${missing.join(' and ')}.`, `Give it here, or in SET ${word}.`, 0);
  const single = isFile ? location.member : location.element;
  if (single !== undefined && (through !== undefined || /[*%]/.test(name)))
    throw cursor.failure(`${word} names ${single} alone, but ${name} may be several elements.`, 'Leave that out.', 0);
}
