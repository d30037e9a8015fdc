import { expect, test } from 'vitest';
import { iri, literal } from '../../core/terms/term.js';
import { apiWith, EX } from '../suite/graphql/support.js';

test('a facet may have more values than a result may have rows', async () => {
  const { engine, one } = await apiWith(':n0 :name "shared" ; :rare 1 . :n1 :name "shared"', {
    limits: { maxRows: 1_000 },
  });
  const names = Array.from({ length: 11_000 }, (_, index) => {
    return { subject: iri(`${EX}n${index}`), predicate: iri(`${EX}name`), object: literal(`name ${index}`) };
  });
  await engine.write((writer) => writer.insert(names));
  const { facets } = await one('{ nodes { facets { count values(first: 2) { count node { value } } } } }');
  const value = (text: unknown, count: number) => ({ count, node: { value: text } });
  expect(facets).toEqual([
    { count: 11_000, values: [value('shared', 2), value('name 0', 1)] },
    { count: 1, values: [value(1, 1)] },
  ]);
});
