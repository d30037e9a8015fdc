import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { iri, literal, type Term } from '../../core/terms/term.js';
import type { Engine } from '../../kgsql/api.js';
import { ByteStrings, NOT_FOUND } from '../../storage/embedded/dictionary/byte-strings.js';
import { Postings } from '../../storage/embedded/dictionary/postings.js';
import { bucketKeyOf, changedBuckets, serialsIn } from '../../storage/embedded/dictionary/term-buckets.js';
import { encodeTerm, seedOf } from '../../storage/embedded/dictionary/term-hash.js';
import { compactStore } from '../../storage/open.js';
import { wordsOf } from '../../storage/words.js';
import { lines, run } from '../support/commands.js';
import { folderOfFormat1 } from '../support/format-1.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

const numbers = (length: number) => Array.from({ length }, (_, n) => n);

function insert(engine: Engine, objects: readonly Term[]) {
  const statements = objects.map((object) => ({ subject: iri('urn:s'), predicate: iri('urn:p'), object }));
  return engine.write((writer) => writer.insert(statements));
}

async function expectSound(engine: Engine, terms: readonly Term[]) {
  expect((await engine.store.check(new Budget())).faults).toEqual([]);
  const snapshot = await engine.store.read(new Budget());
  const ids = terms.map((term) => snapshot.terms.idOf(term));
  expect(terms.filter((_, index) => ids[index] < 0)).toEqual([]);
  expect(ids.map((id) => snapshot.terms.termOf(id))).toEqual(terms);
  await snapshot.close();
}

test('strings whose hashes collide keep their own numbers, as the set grows and is cut back', () => {
  const set = new ByteStrings();
  const textOf = (n: number) => `${n}:`.repeat(n % 400 === 399 ? 300_000 : (n % 40) + 1);
  const keyOf = (n: number) => Object.assign(encodeTerm(iri(textOf(n)), 0), { hash: -1 - (n % 100) });
  for (const n of numbers(1000)) set.add(keyOf(n));
  expect(numbers(1001).map((n) => set.numberOf(keyOf(n)))).toEqual([...numbers(1000), NOT_FOUND]);
  for (const size of [799, 500, 0]) {
    set.truncate(size);
    expect(set.add(keyOf(999))).toBe(size);
    expect([499, size, 999].map((n) => set.numberOf(keyOf(n)))).toEqual([size ? 499 : NOT_FOUND, NOT_FOUND, size]);
    expect(`${set.bytesOf(size)}`).toBe(textOf(999));
  }
});

test('the hash of a term, which stores hold, stays as it is', () => {
  const seed = seedOf('kgsql:e0db881764c950e6d23f7d41:');
  expect(['urn:a', '"Crème"@fr', 'x'.repeat(100_000)].map((term) => encodeTerm(iri(term), seed).hash)).toEqual([
    1426990639, 1061997083, -75123826,
  ]);
});

test('each term is in its bucket, once, however the table grows', () => {
  const hash = fc.oneof(fc.integer(), fc.integer({ min: -2, max: 9 }));
  const commit = fc.record({ hashes: fc.array(hash), growth: fc.nat(9) });
  fc.assert(
    fc.property(fc.array(commit), (commits) => {
      const table = new Map<number, Buffer>();
      const all: number[] = [];
      let count = 1;
      for (const { hashes, growth } of commits) {
        const serials = Float64Array.from(hashes, (hash) => 2 ** 33 + all.push(hash) - 1);
        const counts = { before: count, after: count + growth };
        const added = { hashes: Float64Array.from(hashes), serials };
        for (const [key, bucket] of changedBuckets(added, counts, (key) => table.get(key))) table.set(key, bucket);
        count += growth;
      }
      for (const hash of all) {
        expect(serialsIn(table.get(bucketKeyOf(hash, count)) as Buffer, hash)).toEqual(
          all.flatMap((other, index) => (other === hash ? [2 ** 33 + index] : [])),
        );
      }
      expect(Buffer.concat([...table.values()]).length).toBe(all.length * 9);
    }),
    { seed: 1 },
  );
});

test('the words that are cut from bytes are those of wordsOf', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary-ascii' }),
    fc.string({ unit: 'grapheme' }),
    fc.constantFrom(' ', 'Ab'.repeat(24), 'é'.repeat(47), '𐐀'.repeat(49), '東京', 'long '.repeat(5000)),
  );
  const text = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(fc.array(text), (texts) => {
      const postings = new Postings();
      const expected = new Map<string, number[]>();
      for (const [serial, text] of texts.entries()) {
        postings.add(text, serial);
        for (const word of new Set(wordsOf(text))) expected.set(word, [...(expected.get(word) ?? []), serial]);
      }
      const found: [string, readonly number[]][] = [];
      postings.forEachWord((word, serials) => found.push([`${word}`, [...serials]]));
      expect(found).toEqual([...expected].sort(([left], [right]) => Buffer.from(left).compare(Buffer.from(right))));
    }),
    { seed: 1 },
  );
});

test('terms of any length and likeness come back from commits of any size, and from a compaction', async () => {
  const part = fc.constantFrom('', 'a', 'aaaaaaaaa', 'é', 'è', '😀😀😀', '\0', 'b'.repeat(120), 'c'.repeat(250));
  const text = fc.tuple(part, part, fc.nat(30), part).map((parts) => parts.join(''));
  const term = fc.oneof(
    text.map((text) => literal(text)),
    text.map((text) => literal(text, iri('http://example.org/type'))),
    text.map((text) => iri(`urn:${text.replaceAll('\0', '')}`)),
  );
  const unlike = numbers(100).map((n) => literal(`${n} `.repeat(70)));
  const commits = [unlike, ...[1, 31, 32, 33, 2, 700, 64].map((numRuns, seed) => fc.sample(term, { numRuns, seed }))];
  const data = temporaryFolder();
  let engine = await engineAt({ data });
  for (const terms of commits) await insert(engine, terms);
  await expectSound(engine, commits.flat());

  await run(engine, 'DELETE { ?s ?p ?o } WHERE { ?s ?p ?o FILTER isIRI(?o) }');
  await engine.close();
  await compactStore({ data }, commits.length + 1, new Budget());
  engine = await engineAt({ data });
  await expectSound(
    engine,
    commits.flat().filter((term) => term.startsWith('"')),
  );
});

test('words are found in their order, among segments and single entries', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  const filled = (start: string) =>
    numbers(1000).map((n) => literal(`common ${numbers(21).map((word) => `${start}${n}x${word}`)}`));
  await insert(engine, [literal('needleb')]);
  await insert(engine, [...filled('a'), literal('needled'), iri('urn:needleName'), literal('needlea 𐐀')]);
  await insert(engine, [literal('needlee')]);
  await insert(engine, [...filled('z'), literal('needlec')]);
  await expectSound(engine, []);

  const snapshot = await engine.store.read(new Budget());
  const found = async (index: 'text' | 'name', prefix: string) => {
    const terms: Term[] = [];
    for await (const ids of snapshot.findByWord(index, prefix))
      for (const id of ids) terms.push(snapshot.terms.termOf(id));
    return terms;
  };
  expect(await found('text', 'needle')).toEqual(['"needlea 𐐀"', '"needleb"', '"needlec"', '"needled"', '"needlee"']);
  expect(await found('text', '𐐨')).toEqual(['"needlea 𐐀"']);
  expect(await found('name', 'nam')).toEqual(['urn:needleName']);
  expect(await found('text', 'common')).toEqual([...filled('a'), ...filled('z')]);
  expect(await found('text', 'z')).toHaveLength(21_000);
  for (const prefix of ['0', 'b', 'commons', 'nam', 'zz']) expect(await found('text', prefix)).toEqual([]);
  await snapshot.close();
});

test('the terms of format 1 are found beside later ones, before and after a compaction', async () => {
  const data = folderOfFormat1();
  let engine = await engineAt({ data });
  const terms = [...numbers(300).map((n) => literal(`later ${n}`)), iri('http://example.org/acme')];
  await insert(engine, terms);
  await expectSound(engine, terms);
  await engine.close();
  await compactStore({ data }, 1, new Budget());
  engine = await engineAt({ data });
  await expectSound(engine, terms);
  expect(await lines(engine, 'SELECT ?o { <urn:s> <urn:p> ?s . ?s :ships ?o }')).toEqual([':bolt', ':bolt']);
});
