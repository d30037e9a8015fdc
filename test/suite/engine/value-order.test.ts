import { expect, test } from 'vitest';
import { iri, literal, type Term } from '../../../core/terms/term.js';
import type { Engine, RequestOptions } from '../../../kgsql/api.js';
import { valueOrderOf } from '../../../kgsql/derived/value-order.js';
import { emptyEngine } from '../../support/stores.js';

const P = iri('urn:p');
const LONG = 'x'.repeat(159);
const FIRST = `1, 2.5, 1e0, true, <urn:b>, "b", "b"@en, "${LONG}😀", "${LONG}yb", "2024-01-02"^^xsd:date, "x"^^<urn:t>`;
const LATER = `0, 1.0, <urn:a>, "", "\uFFFD", "😀", "${LONG}ya", "${LONG}\uFFFD", "z"^^<urn:t>, "b"@de, 2.5`;

async function orderIn(engine: Engine, options?: RequestOptions) {
  const reader = await engine.read(options);
  try {
    const { terms } = reader.snapshot;
    const order = await valueOrderOf(P, reader.snapshot, reader.budget);
    if (!order) return undefined;
    const listed = (range = {}): Term[] => [...order.values(terms, range)].map((id) => terms.termOf(id));
    const sorted = (await reader.query('SELECT DISTINCT ?o { ?s <urn:p> ?o } ORDER BY ?o')).rows.flat() as Term[];
    expect(listed()).toEqual(sorted);
    expect(listed({ descending: true })).toEqual(sorted.toReversed());
    const isOne = (term: Term): boolean => /^"1(\.0|e0)?"/.test(term);
    for (const [place, from] of sorted.entries()) {
      const [first, last] = isOne(from) ? [sorted.findIndex(isOne), sorted.findLastIndex(isOne)] : [place, place];
      expect(listed({ from })).toEqual(sorted.slice(first));
      expect(listed({ from, descending: true })).toEqual(sorted.slice(0, last + 1).reverse());
    }
    return order;
  } finally {
    await reader.close();
  }
}

test("a predicate's values are in the order of ORDER BY, and a small write does not rebuild it", async () => {
  const engine = await emptyEngine();
  await engine.execute(`INSERT DATA { <urn:s> <urn:p> ${FIRST} ; <urn:q> 7 }`);
  const built = await orderIn(engine);
  expect(built?.size).toBe(11);
  await engine.execute(`INSERT DATA { <urn:t> <urn:p> ${LATER} ; <urn:q> 8 }`);
  expect(await orderIn(engine)).toBe(built);
  expect(built?.size).toBe(21);

  await engine.write((writer) => writer.insert([{ subject: P, predicate: P, object: literal('y'.repeat(140_000)) }]));
  const rebuilt = await orderIn(engine);
  expect(rebuilt?.size).toBe(22);
  expect(rebuilt).not.toBe(built);
});

test('a request with too little memory, or under a view, does without', async () => {
  const engine = await emptyEngine();
  await engine.execute(`INSERT DATA { <urn:s> <urn:p> ${FIRST}, ${LATER} }`);
  expect(await orderIn(engine, { limits: { maxMemory: 8000 } })).toBeUndefined();
  expect(await orderIn(engine)).toBeDefined();
  expect(await orderIn(engine, { asOf: 1 })).toBeUndefined();
});
