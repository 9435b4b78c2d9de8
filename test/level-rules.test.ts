import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkedWindow, nextOpening } from '../src/change/rules/windows';
import { expectSteps, type Step } from './support/attempts';
import { brief, Shop } from './support/shop';
import { dds, parts, rpg } from './support/source';

const DAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
const [MINUTE, HOUR] = [60_000, 3_600_000];
const ran = { status: 'RAN-OK' };

/** Form 2 would take A.txt from `old` to `new` in production. */
function staged(production = '') {
  const shop = new Shop().application({ 'A.txt': 'old', 'B.txt': 'other' }, { production });
  shop.stage({ 'A.txt': 'new' });
  return shop;
}

/** A whole day that is neither today nor tomorrow, in UTC, and its date. */
function laterDay() {
  const day = new Date(Date.now() + 72 * HOUR);
  return { window: `${DAYS[day.getUTCDay()]} 00:00-24:00`, date: day.toISOString().slice(0, 10) };
}

test.each([
  ['MON-FRI 18:00-06:00', 'UTC', '2026-01-10T05:59Z', '2026-01-10T05:59Z'],
  ['MON-FRI 18:00-06:00', 'UTC', '2026-01-10T06:00Z', '2026-01-12T18:00Z'],
  ['MON-FRI 18:00-06:00', 'UTC', '2026-01-12T03:00Z', '2026-01-12T18:00Z'],
  ['sunday 23:00 - 1:00', 'UTC', '2026-01-12T00:30Z', '2026-01-12T00:30Z'],
  ['SAT-MON 22:00-00:00', 'UTC', '2026-01-13T00:00Z', '2026-01-17T22:00Z'],
  ['12:00-13:00 SAT,SUN 00:00-24:00', 'Asia/Kathmandu', '2026-01-12T00:00Z', '2026-01-12T06:15Z'],
  // The clocks go from 02:00 to 03:00, and in October from 03:00 to 02:00.
  ['SUN 02:00-02:30', 'Europe/Zurich', '2026-03-28T12:00Z', '2026-04-05T00:00Z'],
  ['SUN 02:30-04:00', 'Europe/Zurich', '2026-03-28T12:00Z', '2026-03-29T01:00Z'],
  ['SUN 02:00-02:30', 'Europe/Zurich', '2026-10-25T00:40Z', '2026-10-25T01:00Z'],
])('the window %s in %s, from %s, is next open at %s', (window, zone, from, opening) => {
  expect(new Date(nextOpening(window, zone, Date.parse(from)))).toEqual(new Date(opening));
});

test.each([
  'MON',
  '18:00-06:00 MON',
  'MO 1:00-2:00',
  '24:00-01:00',
  '1:00-24:01',
  '1:60-2:00',
  '1:00-1:00',
  '18-06',
  ',',
])("'%s' is no window", (window) => expect(() => checkedWindow(window)).toThrow(/WINDOW cannot be read/));

/** Changes of the clocks, as offsets in minutes, so that the model needs no time zone data. */
const shifts = [
  { zone: 'Europe/Zurich', at: '2025-03-30T01:00Z', before: 60, after: 120 },
  { zone: 'America/New_York', at: '2025-11-02T06:00Z', before: -240, after: -300 },
  { zone: 'America/Havana', at: '2025-03-09T05:00Z', before: -300, after: -240 },
  { zone: 'America/Santiago', at: '2025-04-06T03:00Z', before: -180, after: -240 },
  { zone: 'Australia/Lord_Howe', at: '2025-10-04T15:30Z', before: 630, after: 660 },
];

test('any window opens at the first minute that the wall clock allows, across midnight and changes of the clocks', () => {
  const clock = (minute: number) => `${Math.floor(minute / 60)}:${String(minute % 60).padStart(2, '0')}`;
  const minute = fc.oneof(fc.nat(1439), fc.nat(200), fc.constantFrom(0, 120, 180, 1380));
  const period = fc
    .record({ first: fc.nat(6), more: fc.nat(6), from: minute, to: fc.oneof(minute, fc.constant(1440)) })
    .filter(({ from, to }) => from !== to);
  const periods = fc.array(period, { minLength: 1, maxLength: 3 });
  const lead = fc.oneof(fc.integer({ min: -3000, max: 3000 }), fc.integer({ min: -150, max: 90 }));
  const property = fc.property(periods, fc.constantFrom(...shifts), lead, (all, { zone, at, before, after }, ahead) => {
    const shift = Date.parse(at);
    const isOpen = (time: number) => {
      const wall = new Date(time + (time < shift ? before : after) * MINUTE);
      const [today, now] = [wall.getUTCDay(), wall.getUTCHours() * 60 + wall.getUTCMinutes()];
      return all.some(({ first, more, from, to }) => {
        const listed = (day: number) => (day - first + 14) % 7 <= more;
        if (from < to) return listed(today) && from <= now && now < to;
        return (listed(today) && now >= from) || (listed(today - 1) && now < to);
      });
    };
    const window = all
      .map(({ first, more, from, to }) => `${DAYS[first]}-${DAYS[(first + more) % 7]} ${clock(from)}-${clock(to)}`)
      .join(' ');
    const start = shift + ahead * MINUTE;
    let expected = start;
    while (!isOpen(expected)) expected += MINUTE;
    expect(nextOpening(checkedWindow(window.toLowerCase()), zone, start)).toBe(expected);
  });
  fc.assert(property, { seed: 7, numRuns: 400 });
});

test("outside the level's window a form can be checked and backed out, and is installed only by an override", () => {
  const { window, date } = laterDay();
  const shop = staged(`WINDOW(${window})`);
  expect(shop.refused('RUNFORM 2')).toMatch(
    `CHG0410: Form 2 cannot be installed now: level 2 of APP takes forms only in the window ${window} (UTC).\nIt can next run at ${date} 00:00, your time.`,
  );
  expect(shop.run(['runform', '2', '--dry-run'])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^Warning: Form 2 cannot be installed now/),
  });
  expect(shop.tree('PROD')['A.txt']).toBe('old');
  expectSteps(shop, [
    ['CHKFORM 2', { status: 'READY', errors: [] }],
    ['RUNFORM 2 OVRWINDOW(*YES)', /OVRWINDOW needs REASON/],
    ["RUNFORM 2 OVRWINDOW(*YES) REASON('Late') AS(OPERATOR)", /takes \*DEFINE for level 2/],
    ["RUNFORM 2 OVRWINDOW(*YES) REASON('Late')", ran],
    'BCKOUTFORM 2',
    ['BCKINFORM 2', /^CHG0410/],
    "CHKOUT B EMERGENCY(*YES) REASON('Down')",
    'ADDFORM EMERGENCY(*YES)',
    ['RUNFORM 3', ran],
    ['CHGAPPLVL APP 2 WINDOW(MON-FRI 00:00-24:00 SAT,SUN 00:00-24:00)', { timeZone: 'UTC' }],
    ["BCKINFORM 2 OVRWINDOW(*YES) REASON('Not needed')", ran],
    [
      'WRKAUDIT OUTCOME(*OVERRIDE)',
      [{ action: 'OVRWINDOW', form: 2, detail: expect.stringMatching(/Overridden: Late$/) }],
    ],
    ['CHGAPPLVL APP 2 WINDOW(*NONE)', { window: '' }],
  ]);
});

test("a window keeps the zone that it was given, whatever the installer's own", () => {
  const shop = staged();
  // These zones are 25 hours apart, so never on the same day. In the second, the window is open for hours yet.
  const day = new Date(Date.now() - 11 * HOUR);
  const from = `${day.getUTCHours()}:00`;
  const window = `${DAYS[day.getUTCDay()]} ${from}-${(day.getUTCHours() + 6) % 24}:00`;
  shop.env.TZ = '';
  expect(shop.failure(2, `CHGAPPLVL APP 2 WINDOW(${window})`)).toMatch(/time zone has no name.*--timezone/s);
  shop.env.TZ = 'Pacific/Kiritimati';
  expect(shop.ok('CHGAPPLVL APP 2', '--window', window).timeZone).toBe('Pacific/Kiritimati');
  shop.env.TZ = 'Pacific/Pago_Pago';
  expectSteps(shop, [
    ['RUNFORM 2', /^CHG0410/],
    ["CHGAPPLVL APP 2 TIMEZONE('Mars/Base')", /There is no time zone Mars\/Base/],
    ["CHGAPPLVL APP 2 TIMEZONE('Asia/Kolkata')", { timeZone: 'Asia/Kolkata' }],
    ["CHGAPPLVL APP 2 TIMEZONE('pacific/pago_pago')", { timeZone: 'Pacific/Pago_Pago' }],
    ['RUNFORM 2', ran],
  ]);
});

test("a form's own window holds beside the level's, and for an emergency too", () => {
  const shop = staged('WINDOW(SAT 10:00-12:00)');
  shop.ok('CHGFORM 2', '--notbefore', '2999-01-01');
  expect(shop.refused('RUNFORM 2')).toMatch(
    /own window opens at 2999-01-01 00:00.\nIt can next run at 2999-01-05 10:00/,
  );
  shop.ok('CHGFORM 2', '--notafter', '2999-01-04');
  expect(shop.refused('RUNFORM 2')).toMatch(/Give it another window/);
  expectSteps(shop, [
    'CHGAPPLVL APP 2 WINDOW(*NONE)',
    ["CHGFORM 2 NOTAFTER('2998-01-01')", /would close before it opens/],
    ["CHGFORM 2 NOTBEFORE(*NONE) NOTAFTER('2001-02-03')", { notBefore: null, notAfter: '2001-02-04T00:00:00.000Z' }],
    ['RUNFORM 2', /its own window closed at 2001-02-04 00:00/],
    "CHGFORM 2 NOTBEFORE('2001-02-03 18:00') NOTAFTER('2999-01-01')",
    ['RUNFORM 2', ran],
    "CHKOUT B EMERGENCY(*YES) REASON('Down')",
    "ADDFORM EMERGENCY(*YES) NOTAFTER('2001-02-03')",
    ['RUNFORM 3', /its own window closed/],
    "RUNFORM 3 OVRWINDOW(*YES) REASON('Late')",
    'BCKOUTFORM 3',
  ]);
  expect(shop.refused('BCKINFORM 3')).toMatch(/A form that has run keeps its window/);
});

test('a checkout is required, unless the level lets a form take the lock as it runs', () => {
  const shop = new Shop().application({ 'A.txt': 'old', 'B.txt': 'old' });
  shop.write('DEV', { 'A.txt': 'new', 'B.txt': 'new' });
  expectSteps(shop, [
    ['ADDFORM OBJ(A)', /^CHG0402/],
    'CHGAPPLVL APP 1 CHKOUT(*OPTIONAL)',
    'CHKOUT B AS(OTHER)',
    ['ADDFORM OBJ(B)', /^CHG0401/],
    'ADDFORM OBJ(A)',
    'CHGAPPLVL APP 1 CHKOUT(*REQUIRED)',
    ['RUNFORM 1', /^CHG0402/],
    'CHGAPPLVL APP 1 CHKOUT(*OPTIONAL)',
    ['RUNFORM 1', ran],
    ['WRKCHKOUT USER(DEVELOPER)', [{ object: 'A', level: 1 }]],
    'CPYFORMI 1',
    ['RUNFORM 2', ran],
  ]);
  expect(shop.tree('PROD')).toEqual({ 'A.txt': 'new', 'B.txt': 'old' });
});

test('a new object must fit the masks for its type, or else the general ones; old names and plain files need not', () => {
  const shop = new Shop().application(parts, { test: 'NAMES(AP* GL* *PGM=AP%%% DSPF=*ALL)' });
  const [file, screen] = [dds('R REC', 'CODE 1A'), dds('R SCREEN')];
  const fitting = { 'AP100.pgm.rpgle': rpg(), 'GLFILE.pf': file, 'ANY.dspf': screen, 'NOTES.txt': '' };
  shop.change({ ...fitting, 'AP1000.pgm.rpgle': rpg(), 'GL100.pgm.rpgle': rpg(), 'XFILE.pf': file });
  expectSteps(shop, [
    'CHKOUT MENU',
    ['ADDFORM OBJ(AP1000)', /^CHG0412: AP1000.* is new, and level 1 of APP takes only names like AP%%%\./],
    ['ADDFORM OBJ(GL100)', /like AP%%%\./],
    ['ADDFORM OBJ(XFILE)', /like AP\* or GL\*\./],
    ['ADDFORM OBJ(AP100 GLFILE ANY NOTES MENU)', { form: 1 }],
    ['ADDFORML 1 XFILE', /^CHG0412/],
    ["CHGAPPLVL APP 1 NAMES('A=B=C')", /is not a naming rule/],
    'CHGAPPLVL APP 1 NAMES(PF=AP*)',
    ['RUNFORM 1', /^CHG0412.*GLFILE/],
    'CHGAPPLVL APP 1 NAMES(*NONE)',
    ['RUNFORM 1', ran],
  ]);
  expect(shop.run(['chgapplvl', 'app', '1', '--names', 'pgm=ap*,pgn=ap*,lf=*l%']).stderr).toBe(
    'Warning: No object code has the type or attribute PGN. See them: chgctl wrkobjcde\n',
  );
});

test('with INSTALLER(*OTHER), no author runs a form or backs it in, but any may back it out', () => {
  const barred = (command: string): Step[] => [
    [command, /^CHG0205: DEVELOPER checked out or listed .* may not install it/],
    [`${command} AS(CLERK)`, /^CHG0205: CLERK made form 3/],
    [`${command} AS(OPERATOR)`, { ...ran, ranBy: 'OPERATOR' }],
  ];
  expectSteps(staged('INSTALLER(*OTHER)'), [
    'CPYFORMI 2 AS(CLERK)',
    ...barred('RUNFORM 3'),
    ['BCKOUTFORM 3', { status: 'BACKOUT' }],
    ...barred('BCKINFORM 3'),
  ]);
});

test('a locked level takes no run, emergency, backout, backin, rejection or build, and no override opens it', () => {
  const shop = staged();
  const locked = (level: number, ...commands: string[]): Step[] => [
    `CHGAPPLVL APP ${level} LOCKED(*YES)`,
    ...commands.map((command): Step => [command, new RegExp(`^CHG0411: Level ${level} of APP is locked`)]),
    `CHGAPPLVL APP ${level} LOCKED(*NO)`,
  ];
  expectSteps(shop, [
    "CHKOUT B EMERGENCY(*YES) REASON('Down')",
    'ADDFORM EMERGENCY(*YES)',
    ...locked(1, "RJTFORM 1 'Wrong'"),
    ...locked(2, 'RUNFORM 2', "RUNFORM 2 OVRWINDOW(*YES) REASON('Late')", 'RUNFORM 3'),
    'RUNFORM 2',
    ...locked(2, 'BCKOUTFORM 2', 'BLDLIB PROD'),
    'BCKOUTFORM 2',
    ...locked(2, 'BCKINFORM 2'),
  ]);
  expect(brief(shop.ok('WRKFORM'), 'status')).toEqual(['RAN-OK', 'BACKOUT', 'READY']);
  expect(shop.tree('PROD')['A.txt']).toBe('old');
});
