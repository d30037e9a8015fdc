import { expect, test } from 'vitest';
import { EX, typedApi } from './support.js';

test('a violation gives the field of the input that caused it, and nothing is written', async () => {
  const { error, one } = await typedApi();
  const before = await one('{ commit { number } }');
  const create = (fields: string) => `{ createSupplier(input: { name: "Acme", ${fields} }) { id } }`;
  const cases: [string, string | null][] = [
    [create('city: ":bolt"'), 'city'],
    [
      create('shipmentFacts: [{ value: ":nut", quantityFacts: { value: 0, source: "x" } }]'),
      'shipmentFacts[0].quantityFacts[0].value',
    ],
    [create('shipmentFacts: [{ value: ":lyon", quantityFacts: { value: 1, source: "x" } }]'), 'shipmentFacts[0].value'],
    [create('shipmentFacts: [{ value: ":nut" }]'), 'shipmentFacts[0].quantity'],
    [create('shipmentFacts: [{ value: ":nut", quantity: 5 }]'), 'shipmentFacts[0].quantity'],
    [create('shipment: [":nut"]'), 'shipment[0]'],
    ['{ updateSupplier(id: ":bosch", patch: { name: null }) { id } }', 'name'],
    ['{ updateSupplier(id: ":bosch", patch: { nameFacts: [{ value: "a" }, { value: "b" }] }) { id } }', 'nameFacts'],
    // An old source never vouches for a new value.
    ['{ updateQuantityFact(id: ":q4", patch: { value: 7 }) { id } }', 'source'],
    ['{ createQuantityFact(input: { subject: ":s4", value: 7, source: "x" }) { id } }', 'value'],
    [
      `@commit { createCity(input: { name: "Oslo" }) { id } updateSupplier(id: ":bosch", patch: { city: ":nut" }) { id } }`,
      'city',
    ],
  ];
  for (const [mutation, field] of cases) {
    expect(await error(`mutation ${mutation}`), mutation).toMatchObject({
      code: 'INVALID',
      violations: [{ field, message: expect.any(String) }],
    });
  }
  expect(await error('mutation { deleteQuantityFact(id: ":q4") { id } }')).toMatchObject({
    violations: [{ node: `${EX}s4`, path: `${EX}quantity` }],
  });
  expect(await one('{ commit { number } }')).toEqual(before);
});
