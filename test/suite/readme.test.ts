import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EX } from './graphql/support.js';
import { typedExampleApi } from './typed/support.js';

const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');

function examplesIn(language: string): string[] {
  return [...readme.matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((fence) => fence[1] === language)
    .map((fence) => fence[2]);
}

test('the examples of the README run in order on the example graph', async () => {
  const { one } = await typedExampleApi();
  const results = [];
  for (const query of [...examplesIn('kgsql'), 'SELECT ?supplier { ?supplier :shipment :bolt } ORDER BY ?supplier']) {
    results.push(await one('mutation ($query: String!) { kgsql(query: $query) { inserted rows } }', { query }));
  }
  expect(results).toEqual([
    { inserted: 4, rows: [] },
    { inserted: 0, rows: [{ supplier: `${EX}tejo`, quantity: 750, source: `${EX}phoneLog` }] },
    { inserted: 0, rows: ['acme', 'acme', 'tejo'].map((name) => ({ supplier: EX + name })) },
  ]);

  const answers = [];
  for (const document of examplesIn('graphql')) answers.push(await one(document));
  const quantity = (value: number, source: string, confidence: number) => ({
    quantityFacts: { nodes: [{ value, source: { name: source }, confidence }] },
  });
  expect(answers).toEqual([
    {
      nodes: [
        {
          name: 'Nordic Steel',
          shipmentFacts: { nodes: [{ value: { name: 'Steel frame' }, ...quantity(40, 'Telephone log, March', 0.6) }] },
        },
      ],
    },
    { nodes: [{ outgoing: { nodes: [{ object: { value: 750 }, source: `${EX}phoneLog` }] } }] },
  ]);
});
