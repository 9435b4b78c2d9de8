import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readCall } from '../src/cl/call';
import { parseCommand } from '../src/cl/parse';
import { printCommand } from '../src/cl/print';
import { splitStatements } from '../src/cl/statements';
import { shellReferences } from '../src/cl/stored';
import { ClSyntaxError } from '../src/cl/syntax';

const seeded = { seed: 400, numRuns: 500 };
const name = fc.stringMatching(/^[A-WYZ][A-Z0-9]{0,9}$/);
const { node } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 4 },
    fc.record({
      kind: fc.constant('word'),
      text: fc.stringMatching(
        /^([A-Z$#@][\w$#@]{0,5}\/)?([A-W$#@][\w$#@]{0,8}\*?|\*[A-Z]{2,5}|&[A-Z]{1,4}|-?\d{1,4}(\.\d{1,2})?)$/,
      ),
    }),
    fc.record({ kind: fc.constant('string'), text: fc.string({ unit: fc.constantFrom(..."ab '()/*+-&é,") }) }),
    fc.record({ kind: fc.constant('hex'), text: fc.stringMatching(/^([0-9A-F]{2}){0,3}$/) }),
    fc.record({
      kind: fc.constant('list'),
      keyword: fc.option(name, { nil: undefined }),
      items: fc.array(tie('node'), { maxLength: 4 }),
    }),
  ),
}));
const command = fc.record({
  label: fc.option(name, { nil: undefined }),
  name,
  parameters: fc.array(node, { maxLength: 5 }),
});
const withoutOffsets = (value) =>
  JSON.parse(JSON.stringify(value, (key, field) => (key === 'offset' ? undefined : field)));

test('a printed command parses to itself', () => {
  fc.assert(
    fc.property(
      command,
      (each) => void expect(withoutOffsets(parseCommand(printCommand(each)))).toEqual(withoutOffsets(each)),
    ),
    seeded,
  );
});

test('a command that is continued at any point is the same command', () => {
  fc.assert(
    fc.property(command, fc.nat(), fc.boolean(), (each, place, plus) => {
      const text = printCommand(each);
      const at = 1 + (place % text.length);
      fc.pre(!'/*'.includes(text[at - 1]) && (!plus || text[at] !== ' '));
      const [statement] = splitStatements([
        text.slice(0, at) + (plus ? '+' : '-'),
        (plus ? '    ' : '') + text.slice(at),
      ]);
      expect(withoutOffsets(parseCommand(statement.text))).toEqual(withoutOffsets(each));
    }),
    seeded,
  );
});

test('any text parses, or fails at a place within it', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."aX1 '()/*:,?&") }), (text) => {
      try {
        expect(parseCommand(text).name).toBeTypeOf('string');
      } catch (error) {
        expect(error).toBeInstanceOf(ClSyntaxError);
        expect(error.offset).toBeLessThan(text.length);
      }
    }),
    seeded,
  );
});

test.each([
  ['WRKOBJ LIB(PROD', 'This parenthesis is never closed, at column 11.'],
  ["CRTLIB A TEXT('it's')", 'This apostrophe is never closed, at column 20.'],
  ['WRKOBJ PROD)', 'This parenthesis closes nothing, at column 12.'],
  ['WRKOBJ /* PROD', 'This comment is never closed, at column 8.'],
  [`A ${'('.repeat(100_000)}`, 'Lists are nested more than 200 deep, at column 203.'],
])('error %# points at its column', (text, message) => {
  expect(() => readCall(text)).toThrow(message);
});

test('LIB/*ALL opens no comment', () => {
  expect(readCall('A OBJ(PROD/*ALL) /* why */ B').arguments.map(({ values }) => values[0].text)).toEqual([
    'PROD/*ALL',
    'B',
  ]);
});

test('a value in a shell command is one argument, whatever it holds and however it is quoted', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a \'"$`\\;*(&\n') }), (value) => {
      const { script, environment } = shellReferences(
        `printf '[%s]' &V "&V" '&V' "$(printf '%s.' &V)"`,
        new Map([['V', value]]),
      );
      expect(execFileSync('/bin/sh', ['-c', script], { env: environment, encoding: 'utf8' })).toBe(
        `[${value}][${value}][${value}][${value}.]`,
      );
    }),
    { ...seeded, numRuns: 60 },
  );
});
