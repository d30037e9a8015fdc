import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Term } from '../../../core/terms/term.js';
import { IdListWriter, IdSet, idsIn } from '../../../formats/reimport/id-lists.js';

const run = fc
  .tuple(fc.constantFrom('urn:a:', 'urn:a0', '_:b-', 'urn:12345678901234', 'urn:x'), fc.nat(120), fc.nat(40))
  .map(([prefix, first, count]) =>
    count ? Array.from({ length: count }, (_, at) => prefix + (first + at)) : [prefix],
  );
const ids = fc.array(run).map((runs) => runs.flat() as Term[]);

it('gives back the ids that it was given, and knows them from others', () => {
  const property = fc.property(ids, ids, (listed, others) => {
    const writer = new IdListWriter();
    for (const id of listed) writer.add(id);
    const segments = writer.take();
    expect([...idsIn(segments)]).toEqual(listed);
    const set = new IdSet(segments);
    expect([...listed, ...others].filter((id) => set.has(id) !== listed.includes(id))).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
});

it('keeps serial ids in a few bytes', () => {
  const writer = new IdListWriter();
  for (let serial = 0; serial < 100_000; serial++) writer.add(`urn:a:${serial}` as Term);
  expect(writer.take().join('').length).toBeLessThan(50);
});
