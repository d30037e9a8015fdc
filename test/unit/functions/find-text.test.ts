import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findText } from '../../../kgsql/functions/strings/find-text.js';

it('finds a long text where indexOf does', () => {
  const runs = (count: number) =>
    fc.string({
      unit: fc.constantFrom('a'.repeat(90), 'ab'.repeat(45), `${'a'.repeat(89)}b`),
      minLength: count,
      maxLength: count,
    });
  const pairs = fc.sample(fc.tuple(runs(20), runs(3)), { seed: 1, numRuns: 200 });
  const expected = pairs.map(([text, sought]) => text.indexOf(sought));
  expect(pairs.map(([text, sought]) => findText(text, sought))).toEqual(expected);
  expect(expected).toContain(-1);
  expect(new Set(expected).size).toBeGreaterThan(10);
});
