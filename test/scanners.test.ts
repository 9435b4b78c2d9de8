import fs from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { groupBy } from '../src/base/collections';
import { languages } from '../src/scan/findings';
import { scan } from '../src/scan/scan';
import { root, Shop } from './support/shop';

const fixtures = `${root}/test/fixtures/references`;
const expected = fs
  .readFileSync(`${fixtures}/expected.tsv`, 'utf8')
  .trimEnd()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'));
const shop = new Shop(false);
let rows;
beforeAll(() => {
  shop.ok('CRTLIB', 'CASES', fixtures);
  rows = shop.ok('WRKOBJREF *ALL DIRECTION(*USES) REFRESH(*YES)');
});
afterAll(() => shop.remove());

test.each([...groupBy(expected, ([name]) => name)])('%s gives exactly its references', (_, wanted) => {
  const found = rows.filter(({ object }) => wanted.some((row) => row[1] === object));
  const invented = found.filter(
    (row) => !wanted.some(([, object, used]) => row.object === object && row.refObject === used),
  );
  expect(invented).toEqual([]);
  for (const [, object, refObject, usage] of wanted.filter((row) => !['optional', 'none'].includes(row[3]))) {
    expect(found).toContainEqual(expect.objectContaining({ object, refObject, ...(usage === 'any' ? {} : { usage }) }));
  }
});

const members = fs
  .readdirSync(fixtures, { recursive: true, withFileTypes: true })
  .filter((each) => each.isFile())
  .map((each) => fs.readFileSync(`${each.parentPath}/${each.name}`, 'latin1'))
  .sort();

test.each(languages.filter((language) => language !== 'NONE'))(
  'the %s scanner survives damaged source, and stays within its lines',
  (language) => {
    fc.assert(
      fc.property(
        fc.constantFrom(...members),
        fc.nat(),
        fc.nat(40),
        fc.string({ unit: fc.constantFrom(...'\'"()/*+-;.\n X') }),
        (text, place, cut, noise) => {
          const at = place % (text.length + 1);
          const lines = (text.slice(0, at) + noise + text.slice(at + cut)).split('\n');
          const strays = scan(language, { lines, sourceType: '' }).references.filter(
            ({ name, line }) => name === '' || !(line >= 1 && line <= lines.length),
          );
          expect(strays).toEqual([]);
        },
      ),
      { seed: 400, numRuns: 400 },
    );
  },
);
