import { expect, test } from 'vitest';
import { iri } from '../../core/terms/term.js';
import { KnownTerms } from '../../storage/embedded/dictionary/known-terms.js';

test('terms whose hashes collide keep their own ids as the table grows', () => {
  const known = new KnownTerms();
  const numbers = Array.from({ length: 1000 }, (_, n) => n);
  const hashOf = (n: number) => 2 ** 47 + (n % 100);
  for (const n of numbers) known.add(iri(`urn:${n}`), hashOf(n), n);
  expect(numbers.map((n) => known.idOf(iri(`urn:${n}`), hashOf(n)))).toEqual(numbers);
  expect(known.idOf(iri('urn:other'), hashOf(0))).toBeUndefined();
});
