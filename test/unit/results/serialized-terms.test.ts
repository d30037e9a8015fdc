import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DictionaryCaches } from '../../../core/terms/dictionary-caches.js';
import { literal } from '../../../core/terms/term.js';
import { makeId, Tag, type TermTable, UNBOUND } from '../../../core/terms/term-id.js';
import { SPARQL_CSV, SPARQL_TSV } from '../../../formats/results/delimited.js';
import { SPARQL_JSON } from '../../../formats/results/json.js';
import type { ResultFormat } from '../../../formats/results/result-format.js';
import { writeRows } from '../../../formats/results/write-rows.js';

const budget = new Budget();

function tableOf(textOf: (id: number) => string, dictionary?: DictionaryCaches) {
  const decoded: number[] = [];
  const termOf = (id: number) => {
    decoded.push(id);
    return literal(textOf(id));
  };
  return { dictionary, idOf: () => UNBOUND, termOf, decoded };
}

function chunksOf(ids: number[], terms: TermTable, format: ResultFormat = SPARQL_JSON) {
  async function* batches() {
    yield { size: ids.length, columns: [Float64Array.from(ids), Float64Array.from(ids.toReversed())] };
  }
  return writeRows({ variables: ['a', 'é'], batches: batches(), terms }, format, budget);
}

const written = (...args: Parameters<typeof chunksOf>) => buffer(chunksOf(...args));

it('writes what it would without kept spellings, whatever the ids and formats', async () => {
  const sharingASlot = [1, 1 + 2 ** 20, 1 + 2 ** 29, 1 + 2 ** 40].map((serial) => makeId(serial, Tag.literal));
  const others = [UNBOUND, makeId(-1, Tag.literal), makeId(1, Tag.minted), makeId(1, Tag.integer), 99];
  const ids = [...sharingASlot, ...others, ...sharingASlot];
  const textOf = (id: number) => `${id} "é😀${'x'.repeat(id === 99 ? 5000 : Math.abs(id % 7))}`;
  const kept = tableOf(textOf, new DictionaryCaches());
  for (const format of [SPARQL_JSON, SPARQL_CSV, SPARQL_JSON, SPARQL_TSV, SPARQL_JSON]) {
    expect(String(await written(ids, kept, format))).toBe(String(await written(ids, tableOf(textOf), format)));
  }
});

it("decodes a store's term once, and a request's own term in each request", async () => {
  const ids = [makeId(1, Tag.literal), makeId(-1, Tag.literal)];
  const dictionary = new DictionaryCaches();
  await written(
    ids,
    tableOf(() => 'first', dictionary),
  );
  const later = tableOf((id) => (id < 0 ? 'second' : 'first'), dictionary);
  expect(String(await written(ids, later, SPARQL_JSON))).toContain('second');
  expect(later.decoded).not.toContain(ids[0]);
  expect(
    String(
      await written(
        ids,
        tableOf(() => 'other', new DictionaryCaches()),
      ),
    ),
  ).not.toContain('first');
});

it('goes on rightly after another answer has filled and emptied the kept spellings', async () => {
  const textOf = (id: number) => String(id).padEnd(1000, '.');
  const idsFrom = (first: number, length: number) => Array.from({ length }, (_, n) => makeId(first + n, Tag.literal));
  const terms = tableOf(textOf, new DictionaryCaches());
  const paused = chunksOf(idsFrom(1, 500), terms);
  const firstChunk = (await paused.next()).value as Buffer;
  for await (const _ of chunksOf(idsFrom(1000, 35_000), terms));
  const whole = Buffer.concat([firstChunk, await buffer(paused)]);
  expect(whole.equals(await written(idsFrom(1, 500), tableOf(textOf)))).toBe(true);
});
