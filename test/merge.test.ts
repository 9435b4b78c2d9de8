import fc from 'fast-check';
import { expect, test } from 'vitest';
import { charactersOf } from '../src/base/decode';
import { EncodedLines } from '../src/base/encoded-lines';
import { markedLines, mergeLines, settleMarked, type Side } from '../src/change/compare/three-way';
import { Shop } from './support/shop';
import { application, change, edit, emergency, finds, holds, refused, story } from './support/story';

type Save = (lines: string[]) => Buffer;

const ended = (lines: string[], ending = '\n') => lines.map((line) => line + ending).join('');
const padded = (lines: string[], length = 80) => lines.map((line) => line.padEnd(length)).join('');
const pages = { 37: charactersOf(37)!, 1141: charactersOf(1141)!, 1252: charactersOf(1252)! };
const inPage = (ccsid: keyof typeof pages, text: string) =>
  Buffer.from([...text].map((each) => pages[ccsid].indexOf(each)));
const wide = (text: string) => Buffer.from(text, 'utf16le');

const ways = {
  utf8: (lines) => Buffer.from(ended(lines)),
  bom: (lines) => Buffer.from(`\ufeff${ended(lines, '\r\n')}`),
  cr: (lines) => Buffer.from(ended(lines, '\r')),
  crcrlf: (lines) => Buffer.from(ended(lines, '\r\r\n')),
  nel: (lines) => Buffer.from(ended(lines, '\x85')),
  unended: (lines) => Buffer.from(lines.join('\r\n')),
  ctrlz: (lines) => Buffer.from(`${ended(lines, '\r\n')}\x1a`),
  utf16le: (lines) => wide(`\ufeff${ended(lines, '\r\n')}`),
  utf16be: (lines) => wide(`\ufeff${ended(lines)}`).swap16(),
  utf16bare: (lines) => wide(ended(lines)),
  windows: (lines) => inPage(1252, ended(lines, '\r\n')),
  records: (lines) => inPage(1252, padded(lines)),
  ebcdic: (lines) => inPage(1141, ended(lines)),
  ebcdiclf: (lines) => Buffer.from(inPage(1141, ended(lines)).map((byte) => (byte === 0x15 ? 0x25 : byte))),
  fixed: (lines) => inPage(1141, padded(lines)),
  fixed112: (lines) => inPage(1141, padded(lines, 112)),
} satisfies Record<string, Save>;

const program = (first: string[], last: string[]) => ['PGM /* Größe */', ...first, 'RCLRSC', ...last, 'ENDPGM'];
const base = program(['DLYJOB 1'], ['DLYJOB 2']);
const mine = program(['DLYJOB 5', '/* über */'], ['DLYJOB 2']);
const fix = program(['DLYJOB 1'], ['/* 5 € [Maß] */', 'DLYJOB 9']);
const merged = program(['DLYJOB 5', '/* über */'], ['/* 5 € [Maß] */', 'DLYJOB 9']);
const conflict = (own: string, old: string, other: string) => [
  '<<<<<<< YOUR CHANGE',
  own,
  '||||||| AS CHECKED OUT',
  old,
  '=======',
  other,
  '>>>>>>> PRODUCTION',
];
const inEveryWay = (lines: string[]) =>
  Object.fromEntries(Object.entries(ways).map(([name, save]) => [`${name}.clle`, save(lines)]));
const german = { library: 'CCSID(1141)' };

test('a member is merged in its own encoding, line ends and records', () => {
  story(
    new Shop(),
    [
      application(inEveryWay(base), german),
      'CHKOUT *ALL AS(AUTHOR)',
      edit('DEV', inEveryWay(mine)),
      emergency(inEveryWay(fix)),
    ],
    ['MRGOBJ *ALL AS(AUTHOR)', holds('DEV', inEveryWay(merged))],
  );
});

test('conflicts are marked and settled in that encoding too', () => {
  const saying = (...lines: string[]) => inEveryWay(program(lines, []));
  story(
    new Shop(),
    [
      application(saying('/* a */'), german),
      'CHKOUT *ALL AS(AUTHOR)',
      edit('DEV', saying('/* ä */')),
      emergency(saying('/* € */')),
    ],
    [finds('MRGOBJ *ALL AS(AUTHOR)'), holds('DEV', saying(...conflict('/* ä */', '/* a */', '/* € */')))],
    ['MRGOBJ *ALL KEEP(*PRODUCTION) AS(AUTHOR)', holds('DEV', saying('/* € */'))],
  );
});

test("where an editor has saved one side another way, the working copy's way wins", () => {
  const pairs: [keyof typeof ways, keyof typeof ways][] = [
    ['windows', 'utf8'],
    ['utf8', 'windows'],
    ['fixed', 'bom'],
    ['utf16le', 'fixed'],
    ['unended', 'ebcdic'],
  ];
  const saved = (lines: string[], side: 0 | 1) =>
    Object.fromEntries(pairs.map((pair, at) => [`P${at}.clle`, ways[pair[side]](lines)]));
  story(
    new Shop(),
    [application(saved(base, 0), german), change(saved(mine, 1)), emergency(saved(fix, 0))],
    ['MRGOBJ *ALL AS(AUTHOR)', holds('DEV', saved(merged, 1))],
  );
});

test('sequence numbers are no change to source, but in any other file they are data', () => {
  const numbered = (lines: string[], step: number) =>
    lines.map((line, at) => `${String(step * (at + 1)).padStart(6, '0')}240131${line}`);
  const cards = (lines: string[], step: number) =>
    lines.map((line, at) => line.padEnd(72) + String(step * (at + 1)).padStart(8, '0'));
  const files = (source: string[], deck: string[], prices: string) => ({
    'SEU.clle': ended(source),
    'DECK.clle': inPage(37, padded(deck)),
    'prices.txt': prices,
  });
  const plain = (lines: string[]) => lines.map((line) => line.replace('€', 'E'));
  const [old, renumbered] = [numbered(base, 100), numbered(fix, 50)];
  const typed = old.toSpliced(1, 1, '/* typed without a number */');
  const [own, theirs] = [cards(mine, 10), cards(plain(fix), 100)];
  story(
    new Shop(),
    application(files(old, cards(base, 1), '1000.00 A\n2000.00 B\n3000.00 C\n')),
    change(files(typed, own, '1000.00 AA\n2000.00 B\n3000.00 C\n')),
    emergency(files(renumbered, theirs, '1000.00 A\n2000.00 B\n3999.00 C\n')),
    'MRGOBJ *ALL AS(AUTHOR)',
    holds(
      'DEV',
      files(
        typed.toSpliced(3, 1, ...renumbered.slice(3, 5)),
        own.toSpliced(4, 1, ...theirs.slice(3, 5)),
        '1000.00 AA\n2000.00 B\n3999.00 C\n',
      ),
    ),
  );
});

test('the numbers in the first columns of COBOL and DDS are no change either', () => {
  const files = (step: number, cobol: string[], fields: string[]) => ({
    'WORK.cpy': ended(cobol.map((line, at) => `${String(step * (at + 1)).padStart(6, '0')} ${line}`)),
    'SCREEN.dspf': ended(fields.map((line, at) => `${String(step * (at + 1)).padStart(5, '0')}A* ${line}`)),
  });
  const saved = (step: number, ...names: string[]) =>
    files(
      step,
      names.map((name) => `01 ${name} PIC X.`),
      names,
    );
  story(
    new Shop(),
    [
      application(saved(10, 'A', 'B', 'C')),
      change(saved(100, 'MINE', 'B', 'C')),
      emergency(saved(50, 'A', 'B', 'FIX')),
    ],
    'MRGOBJ *ALL AS(AUTHOR)',
    holds('DEV', {
      'WORK.cpy': '000100 01 MINE PIC X.\n000200 01 B PIC X.\n000150 01 FIX PIC X.\n',
      'SCREEN.dspf': '00100A* MINE\n00200A* B\n00150A* FIX\n',
    }),
  );
});

test("an editor's trailing blanks cause no conflict, and a fix of nothing else arrives", () => {
  const spaced = (lines: string[]) => lines.map((line) => `${line} `);
  const files = (stripped: string[], joined: string[]) => ({
    'STRIP.clle': ended(stripped),
    'JOIN.clle': ended(joined),
  });
  const [broken, mended] = [
    ['CALL X + ', "PARM('A')"],
    ['CALL X +', "PARM('A')"],
  ];
  story(
    new Shop(),
    application(files(spaced(base), program(['DLYJOB 1'], broken))),
    change(files(mine, program(['DLYJOB 5'], broken))),
    emergency(files(spaced(fix), program(['DLYJOB 1'], mended))),
    'MRGOBJ *ALL AS(AUTHOR)',
    holds(
      'DEV',
      files(
        program(['DLYJOB 5', '/* über */'], spaced(['/* 5 € [Maß] */', 'DLYJOB 9'])),
        program(['DLYJOB 5'], mended),
      ),
    ),
  );
});

test('a merge that would damage the member is refused, and says why', () => {
  const odd = (lines: string[]) => inPage(1141, padded(lines, 71));
  const files = (lines: string[], one: string[]) => ({ 'ODD.clle': odd(lines), 'ONE.clle': ways.fixed(one) });
  const before = { 'WIDE.clle': ways.fixed(mine), 'GREEK.clle': ways.windows(mine), ...files(mine, ['PGM']) };
  story(
    new Shop(),
    application(
      { 'WIDE.clle': ways.fixed(base), 'GREEK.clle': ways.windows(base), ...files(base, ['PGM', 'RCLRSC']) },
      german,
    ),
    change(before),
    emergency({
      'WIDE.clle': ways.utf8([...base, `/* ${'x'.repeat(80)} */`]),
      'GREEK.clle': ways.utf8([...base, '/* Ω */']),
      ...files(fix, ['/* fix */', 'PGM', 'RCLRSC']),
    }),
    refused('MRGOBJ WIDE AS(AUTHOR)', /^CHG0409.*is longer than its records of 80/),
    refused('MRGOBJ GREEK AS(AUTHOR)', /^CHG0409.*CCSID 1252 lacks a character of the line '\/\* Ω \*\/'/),
    refused('MRGOBJ ODD AS(AUTHOR)', /^CHG0409.*no line ends, nor records of a known length/),
    // A single record is a record still.
    ['MRGOBJ ONE AS(AUTHOR)', holds('DEV', { ...before, 'ONE.clle': ways.fixed(['/* fix */', 'PGM']) })],
  );
});

const seeded = { seed: 400, numRuns: 300 };
const way = fc.constantFrom<Save>(...Object.values(ways));
const read = (bytes: Buffer) => EncodedLines.read(bytes, 1141)!;

function merge(save: Save, sides: string[][], keep?: Side) {
  const [base, mine, production] = sides.map((lines) => read(save(lines)));
  const result = mergeLines({ base, mine, production }, keep);
  if ('problem' in result) throw new Error(result.problem);
  return result;
}

test('any edits of separate stretches all arrive, and each clash is one conflict', () => {
  const stretch = fc.record({
    by: fc.constantFrom('nobody', 'mine', 'production', 'both alike', 'both'),
    sizes: fc.tuple(fc.nat(3), fc.nat(3), fc.integer({ min: 1, max: 3 })),
  });
  fc.assert(
    fc.property(way, fc.array(stretch, { minLength: 1, maxLength: 6 }), (save, stretches) => {
      const parts = stretches.map(({ by, sizes }, at) => {
        const [old, own, other] = sizes.map((size, side) =>
          Array.from({ length: size }, (_, line) => `Zeile ${at} ${side} ${line} für 5 €`),
        );
        const sides = {
          nobody: [old, old],
          mine: [own, old],
          production: [old, other],
          'both alike': [own, own],
          both: [[...own, `OWN ${at}`], other],
        }[by];
        return { by, old, own: sides[0], other: sides[1], shared: `SHARED ${at}` };
      });
      const member = (choose: (part: (typeof parts)[number]) => string[]) => [
        'BEGIN PROGRAM',
        ...parts.flatMap((part) => [...choose(part), part.shared]),
      ];
      const sides = [member(({ old }) => old), member(({ own }) => own), member(({ other }) => other)];
      const { bytes, conflicts } = merge(save, sides);
      expect(conflicts).toHaveLength(parts.filter(({ by }) => by === 'both').length);
      expect(markedLines(read(bytes))).toEqual(conflicts);
      for (const keep of ['mine', 'production'] as const) {
        const wanted = save(
          member(({ by, own, other }) => ((by === 'both' ? keep : by) === 'production' ? other : own)),
        );
        for (const result of [merge(save, sides, keep).bytes, settleMarked(read(bytes), keep)])
          expect(result.toString('latin1')).toBe(wanted.toString('latin1'));
      }
    }),
    seeded,
  );
});

test('with lines that repeat, a side that alone changed is the result, and no new line is lost', () => {
  const lines = (...own: string[]) =>
    fc
      .array(fc.constantFrom('', 'ENDDO', 'ELSE', '=======', ...own), { maxLength: 12 })
      .map((middle) => ['BEGIN PROGRAM', ...middle, 'END PROGRAM']);
  fc.assert(
    fc.property(way, lines(), lines('MINE'), lines('FIX'), (save, old, own, other) => {
      for (const sides of [
        [old, old, own],
        [old, own, old],
        [old, own, own],
      ])
        expect(merge(save, sides).bytes.toString('latin1')).toBe(save(own).toString('latin1'));
      const result = read(merge(save, [old, own, other]).bytes).lines.map(({ text }) => text.trimEnd());
      const only = (all: string[], word: string) => all.filter((line) => line === word);
      expect([only(result, 'MINE'), only(result, 'FIX')]).toEqual([only(own, 'MINE'), only(other, 'FIX')]);
    }),
    seeded,
  );
});

test('any bytes that pass for text are put together again as they were', () => {
  const byte = fc.oneof(
    fc.constantFrom(0x0a, 0x0d, 0x15, 0x1a, 0x25, 0x3f, 0x40, 0x85, 0xc2, 0xfe, 0xff),
    fc.integer({ min: 1, max: 255 }),
  );
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 40 }), fc.constantFrom(null, 37, 943, 1252), (values, ccsid) => {
      const bytes = Buffer.from(values);
      const member = EncodedLines.read(bytes, ccsid);
      fc.pre(member !== undefined);
      expect(member.join(member.lines)).toEqual(bytes);
    }),
    seeded,
  );
});
