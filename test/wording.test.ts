import { expect, test } from 'vitest';
import { nearest } from '../src/base/wording';

test('a name cut short is offered before one with a wrong letter', () => {
  expect(nearest('VNNAM', ['VNNUM', 'VNNAME'])).toBe('VNNAME');
  expect(nearest('VNNAM', ['VNNAME', 'VNNUM'])).toBe('VNNAME');
});
