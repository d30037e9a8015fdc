import { expect, test, vi } from 'vitest';
import { iri, languageLiteral, literal, type Term } from '../../../core/terms/term.js';
import type { Engine } from '../../../kgsql/api.js';
import type { GraphReader } from '../../../storage/store.js';
import { comparePositions, type LogPosition } from '../../../storage/tracker.js';
import { MAX_TEXT_LENGTH, textLengthOf, wordTest } from '../../../storage/words.js';
import { reading, statement, storeWith } from '../../support/store-contract.js';
import { emptyEngine, emptyLocation, engineAt } from '../../support/stores.js';

const TEXTS = [
  ...Array.from({ length: 600 }, (_, index) => literal(`about ${index} ${'x'.repeat((index * 7) % 150)}`)),
  literal('ab'),
  literal('AB😀'),
  languageLiteral('"ab"', 'en'),
  literal(`zabc ${'y '.repeat(300)}Ábc`),
  literal(`abc ${'y '.repeat(5000)}`),
  literal(`abc ${'y '.repeat(MAX_TEXT_LENGTH)}`),
];

test('texts come by length, in batches of whole lengths, in both directions', async () => {
  const others = [literal('cab'), literal('ab', iri('urn:datatype')), iri('urn:ab')];
  const all = [...TEXTS, ...others];
  expect(all.filter(wordTest('ab'))).toEqual(TEXTS);
  expect(TEXTS.slice(-6).map(textLengthOf)).toEqual([2, 3, 4, 608, 10_004, MAX_TEXT_LENGTH]);
  const store = await storeWith(all.map((text, index) => statement('s', 'p', text, `e${index}`)));
  await reading(store, async (snapshot) => {
    for (const [prefix, descending] of [
      ['ab', false],
      ['ab', true],
      ['abc', false],
      ['abc', true],
    ] as const) {
      const matches = await snapshot.findTexts!(prefix);
      const expected = TEXTS.filter(wordTest(prefix));
      expect(matches.count).toBe(expected.length);
      for (let from: number | undefined = descending ? MAX_TEXT_LENGTH : 0, count = 1; from !== undefined; count *= 2) {
        const { ids, next } = await matches.byLength({ from, descending, count });
        const [least, greatest] = descending ? [(next ?? -1) + 1, from] : [from, (next ?? Infinity) - 1];
        const inWindow = expected.filter((text) => textLengthOf(text) >= least && textLengthOf(text) <= greatest);
        expect(new Set(Array.from(ids, (id) => snapshot.terms.termOf(id)))).toEqual(new Set(inWindow));
        if (next !== undefined) expect(ids.length).toBeGreaterThanOrEqual(count);
        expect(ids.length).toBeLessThan(count + 12);
        from = next;
      }
    }
  });
});

async function tracked<Value>(engine: Engine, work: (graph: GraphReader, position: LogPosition) => Promise<Value>) {
  return reading(engine.store, async (graph) => work(graph, (await graph.tracker!.position())!));
}

function subjectsSince(engine: Engine, from: LogPosition, limit = 10): Promise<Term[] | undefined> {
  return tracked(engine, async ({ tracker, terms }, to) => {
    const changes = await tracker!.changesBetween(from, to, limit);
    return changes?.map(({ subject }) => terms.termOf(subject)).sort();
  });
}

test('a tracker tells what has changed since a position, also within a commit that grows', async () => {
  const engine = await emptyEngine();
  const write = async (command: string, continues?: number): Promise<LogPosition> => {
    await engine.commit((writer) => writer.execute(command), { continues });
    return tracked(engine, async (_, position) => position);
  };
  const first = await write('INSERT DATA { <urn:a> <urn:p> 1 . <urn:b> <urn:p> 1 }');
  const second = await write('INSERT DATA { <urn:c> <urn:p> 1 }');
  const grown = await write('DELETE DATA { <urn:a> <urn:p> 1 }', 2);
  expect([second.commit, grown.commit]).toEqual([2, 2]);
  expect(comparePositions(second, grown)).toBeLessThan(0);
  await write('DELETE DATA { <urn:c> <urn:p> 1 }');

  expect(await subjectsSince(engine, first)).toEqual(['urn:a', 'urn:c']);
  expect(await subjectsSince(engine, second)).toEqual(['urn:a', 'urn:c']);
  expect(await subjectsSince(engine, grown)).toEqual(['urn:c']);
  expect(await subjectsSince(engine, first, 2)).toBeUndefined();
  expect(await subjectsSince(engine, { ...first, time: first.time - 1 })).toBeUndefined();
});

test('neither a transaction nor a view of the past has a tracker', async () => {
  const engine = await emptyEngine();
  await engine.execute('INSERT DATA { <urn:a> <urn:p> 1 }');
  expect(await engine.write(async ({ snapshot }) => snapshot.tracker)).toBeUndefined();
  const past = await engine.read({ asOf: 1 });
  expect(past.snapshot.tracker).toBeUndefined();
  await past.close();
});

test("another process's commits are tracked, and its open write does not hold a reader up", async () => {
  const location = await emptyLocation();
  const [ours, theirs] = [await engineAt(location), await engineAt(location)];
  const position = () => tracked(ours, async (_, own): Promise<LogPosition | undefined> => own);
  const positionAt = (commit: number) =>
    vi.waitFor(async () => {
      const own = await position();
      expect(own?.commit).toBe(commit);
      return own!;
    }, 20_000);
  await theirs.execute('INSERT DATA { <urn:a> <urn:p> 1 }');
  const first = await positionAt(1);
  await theirs.execute('INSERT DATA { <urn:b> <urn:p> 1 }');
  await theirs.write(async (writer) => {
    await writer.execute('INSERT DATA { <urn:c> <urn:p> 1 }');
    // On Neo4j the lock is taken, so nothing shows that commit 2 is whole.
    expect((await position())?.commit).toBe(ours.store.kind === 'neo4j' ? undefined : 2);
  });
  await positionAt(3);
  expect(await subjectsSince(ours, first)).toEqual(['urn:b', 'urn:c']);
});
