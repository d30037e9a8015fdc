import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DerivedCache } from '../../../kgsql/derived/cache.js';
import { createEngine } from '../../../kgsql/engine.js';
import { Members } from '../../../resolvers/listings/members.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { storeKind } from '../../support/stores.js';
import { setShapes, typedApiOf } from '../typed/support.js';
import { graphText, ITEMS, itemText, randomNumbers, SHAPES, withoutIndexes } from './indexed-support.js';
import { type Api, apiOf, apiWith, times } from './support.js';

const { seed = 1, numRuns = 0 } = fuzzParameters({ embedded: 60, neo4j: 12 });

const FILTERS = [
  '{ predicate: ":stars", gte: 2 }',
  '{ predicate: ":stars", gt: 24 }',
  '{ predicate: ":stars", eq: 99 }',
  '{ predicate: ":shop", is: ":s0" }',
  '[{ predicate: ":shop", and: { predicate: ":size", gt: 3 } }, { predicate: ":stars", lt: 4 }]',
  '{ predicate: ":mixed", eq: 1 }',
  '{ predicate: ":title", contains: "bo" }',
  '{ not: { predicate: ":shop" } }',
];
const ORDERS = [
  '{ predicate: ":stars" }',
  '{ predicate: ":title", direction: DESC }',
  '{ predicate: ":mixed" }',
  '[{ predicate: ":mixed", direction: DESC }, { predicate: ":stars" }]',
  '{ direction: DESC }',
];
const TYPED_FILTERS = [
  '{ stars: { gte: 2 } }',
  '{ stars: { gt: 24 } }',
  '{ shop: { size: { gt: 3 } } }',
  '{ title: { isNull: true } }',
];
const TYPED_ORDERS = [
  '{ title: ASC }',
  '{ note: DESC }',
  '[{ stars: DESC }, { title: ASC }]',
  '{ shop: { size: ASC } }',
];
const SEARCHES = ['ab', 'b', 'ab bo', 'ca zi b', 'zinc 1', 'nothing', '?'];
const FACETS = 'facets { predicate { iri } count values(first: 4) { count node { id } } }';

afterEach(() => vi.restoreAllMocks());

async function apisOn(random: (bound: number) => number) {
  const { engine } = await apiWith(graphText(random));
  await setShapes(engine, SHAPES);
  return { engine, fast: await typedApiOf(engine), general: await typedApiOf(withoutIndexes(engine)) };
}

function replacement(items: readonly number[], random: (bound: number) => number): string {
  const written = items.filter(() => random(4) > 0).map((item) => itemText(item, random));
  return `DELETE { ?s ?p ?o } WHERE { VALUES ?s { ${items.map((item) => `:i${item}`).join(' ')} } ?s ?p ?o } ;
    INSERT { ${written.join(' ')} } WHERE {}`;
}

function randomListing(random: (bound: number) => number): { field: string; isTyped: boolean } {
  const option = (name: string, choices: readonly string[], oneIn: number): string =>
    random(oneIn) === 0 ? `${name}: ${choices[random(choices.length)]}` : '';
  const search = option(
    'search',
    SEARCHES.map((text) => `"${text}"`),
    3,
  );
  const kind = random(8);
  if (kind < 3) {
    const field = `itemList(${search} ${option('where', TYPED_FILTERS, 2)} ${option('orderBy', TYPED_ORDERS, 2)}`;
    return { field, isTyped: true };
  }
  const rest = `${option('where', FILTERS, 2)} ${option('orderBy', ORDERS, 2)}`;
  if (kind < 7) return { field: `nodes(${kind < 6 ? 'type: ":Item"' : ''} ${search} ${rest}`, isTyped: false };
  return {
    field: `statements(predicate: ":stars" orderBy: {} ${option('where', ['{ object: { lt: 3 } }'], 2)}`,
    isTyped: false,
  };
}

test(
  'derived indexes give the pages, cursors, counts and facets of the general query, across writes',
  FUZZ_OPTIONS,
  async () => {
    const random = randomNumbers(seed);
    const { engine, fast, general } = await apisOn(random);
    const cursors = new Map<string, string>();
    for (let round = 0; round < numRuns; round++) {
      const { field, isTyped } = randomListing(random);
      const [size, from] = random(2) === 0 ? ['first', 'after'] : ['last', 'before'];
      const order = field.replace(/where: .*?(?= orderBy|$)/, '');
      const extras = random(3) > 0 ? '' : `totalCount ${isTyped ? '' : FACETS}`;
      // The first page starts from any cursor of this order, and the second follows it.
      for (let page = 0, cursor = field.includes('where') ? undefined : cursors.get(order); page < 2; page++) {
        const query = `{ ${field} ${size}: ${1 + random(page === 0 ? 30 : 5)} ${cursor ? `${from}: "${cursor}"` : ''}) {
        edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage } ${page === 0 ? extras : ''} } }`;
        const [answer, expected] = await Promise.all([fast.one(query), general.one(query)]);
        expect(answer, query).toEqual(expected);
        cursor = expected.edges.at(size === 'first' ? -1 : 0)?.cursor;
        if (cursor && !field.includes('where')) cursors.set(order, cursor);
        if (random(5) > 0) continue;
        await engine.execute(replacement([...new Set([0, 1, 2, 3].map(() => random(ITEMS + 40)))], random));
      }
    }
  },
);

/** The names of the indexes that are built, and the number of items that the general query is given. */
function watchWork() {
  const seen = { built: [] as string[], tested: 0 };
  const { obtain } = DerivedCache.prototype;
  vi.spyOn(DerivedCache.prototype, 'obtain').mockImplementation(function (this: DerivedCache, key, budget, build) {
    return obtain.call(this, key, budget, (own) => {
      seen.built.push(/^(?:.*\n\d+ )?(\w+)/.exec(key)![1]);
      return build(own);
    });
  });
  const { among } = Members.prototype;
  vi.spyOn(Members.prototype, 'among').mockImplementation(function (this: Members, items, reader) {
    seen.tested += items.length;
    return among.call(this, items, reader);
  });
  return async (api: Pick<Api, 'one'>, query: string) => {
    Object.assign(seen, { built: [], tested: 0 });
    return { answer: await api.one(`{ ${query} }`), built: seen.built, tested: seen.tested };
  };
}

const LINE = times(
  ITEMS,
  (item) => `[:i${item} :Item] :n ${item} ; :tenth ${Math.floor(item / 40)} ; :name "item ${'x'.repeat(item)}" .`,
);
const NUMBERS = 'nodes { value(predicate: ":n") }';
const numbersIn = ({ nodes }: any): number[] => nodes.map(({ value }: any) => value);

test('a page tests few members, and no write makes it build an index again until many have changed', async () => {
  const api = await apiWith(LINE, { limits: { timeout: 120_000 } });
  const run = watchWork();
  const page = `nodes(type: ":Item", first: 3, orderBy: { predicate: ":n", direction: DESC }) { totalCount ${NUMBERS} }`;
  const first = await run(api, page);
  expect(first.built.sort()).toEqual(['count', 'extent', 'order', 'order']);
  expect(first).toMatchObject({ tested: 16, answer: { totalCount: ITEMS } });

  await api.engine.execute(
    'DELETE WHERE { :i399 ?p ?o } ; INSERT DATA { :i5 :n 1000 . :new a :Item ; :n 397.5 . :newer a :Item }',
  );
  const second = await run(api, page);
  expect(numbersIn(second.answer)).toEqual([5, 398, 397.5]);
  expect(second).toMatchObject({ built: [], tested: 17, answer: { totalCount: ITEMS + 1 } });

  await api.engine.execute('INSERT { ?item :seen true } WHERE { ?item :n ?n FILTER (?n < 200) }');
  expect(await run(api, page)).toMatchObject({ answer: second.answer, built: expect.arrayContaining(['extent']) });

  const searched = await run(api, `nodes(type: ":Item", search: "item", first: 3) { ${NUMBERS} }`);
  expect(numbersIn(searched.answer)).toEqual([0, 1, 2]);
  expect(searched).toMatchObject({ built: [], tested: 5 });
  await api.engine.execute('INSERT DATA { :i7 :name "item" . :i8 :name "items, x" . :i9 :name "no" }');
  const newer = await run(api, `nodes(type: ":Item", search: "item", first: 3) { ${NUMBERS} }`);
  expect(numbersIn(newer.answer)).toEqual([7, 0, 1]);
  const twoWords = await run(api, `nodes(type: ":Item", search: "x item", first: 3) { ${NUMBERS} }`);
  expect(numbersIn(twoWords.answer)).toEqual([1, 2, 3]);
  expect(twoWords.tested).toBeLessThan(40);
  const withRareWord = await run(api, `nodes(search: "item no") { ${NUMBERS} }`);
  expect(withRareWord).toMatchObject({ answer: { nodes: [{ value: 9 }] }, tested: 1 });

  // No early member passes, so the filter is tested on the ten values in place of the members.
  const late = await run(
    api,
    `nodes(type: ":Item", first: 3, where: { predicate: ":tenth", gte: 9 }, orderBy: { predicate: ":n" }) { ${NUMBERS} }`,
  );
  expect(numbersIn(late.answer)).toEqual([360, 361, 362]);
  expect(late.built).toEqual(['order', 'column']);
  expect(late.tested).toBeLessThan(ITEMS / 2);

  // Nothing tells that few pass here, until the walk gives up.
  const rare = await run(api, `nodes(type: ":Item", first: 3, where: { predicate: ":n", eq: 398 }) { ${NUMBERS} }`);
  expect(numbersIn(rare.answer)).toEqual([398]);
  expect(rare.tested).toBeLessThan(ITEMS / 2);

  const facets = await run(
    api,
    'nodes(type: ":Item") { facets(predicates: ":n") { count values(first: 2) { node { value } } } }',
  );
  expect(facets.answer.facets).toEqual([{ count: ITEMS, values: [{ node: { value: 0 } }, { node: { value: 1 } }] }]);
  expect(facets.built).toEqual(['column', 'values']);
});

/** An API whose requests all read the store as it is now. */
async function heldApi({ engine: { store } }: Api): Promise<Api> {
  const snapshot = await store.read(new Budget());
  onTestFinished(snapshot.close.bind(snapshot));
  snapshot.close = async () => {};
  return apiOf(createEngine(Object.assign(Object.create(store), { read: async () => snapshot })));
}

test.runIf(storeKind === 'embedded')('a reader keeps its snapshot while later ones move the indexes on', async () => {
  const api = await apiWith(LINE);
  const query = `{ nodes(type: ":Item", first: 2, orderBy: { predicate: ":n" }) { totalCount ${NUMBERS}
    facets(predicates: ":tenth") { values(first: 1) { count } } } }`;
  await api.one('{ nodes(type: ":Item") { totalCount } }');
  const reference = apiOf(withoutIndexes(api.engine));
  const held: [Api, unknown][] = [];
  for (const write of [
    'INSERT DATA { :i9 :n -1 }',
    'DELETE WHERE { :i9 ?p ?o }',
    'INSERT DATA { :new a :Item ; :n -2 ; :tenth 3 }',
    'DELETE DATA { :new a :Item }',
  ]) {
    held.push([await heldApi(api), await reference.one(query)]);
    await api.engine.execute(write);
  }
  expect(await api.one(query)).toEqual(await reference.one(query));
  for (const [earlier, expected] of held) expect(await earlier.one(query)).toEqual(expected);
});

test.runIf(storeKind === 'embedded')('a reader can filter by an index that a later one built', async () => {
  const api = await apiWith(LINE);
  await api.one('{ nodes(type: ":Item") { totalCount } }');
  const earlier = await heldApi(api);
  await api.engine.execute('INSERT DATA { :i0 :tenth 9.5 }');
  await api.one('{ nodes(type: ":Item") { facets(predicates: ":tenth") { count } } }');
  const query = '{ nodes(type: ":Item", where: { predicate: ":tenth", gte: 9 }) { totalCount } }';
  expect(await earlier.one(query)).toEqual({ totalCount: 40 });
  expect(await api.one(query)).toEqual({ totalCount: 41 });
});

test.runIf(storeKind === 'embedded')('the past, and a request with little memory, do without the indexes', async () => {
  const api = await apiWith(LINE);
  const run = watchWork();
  const page = `nodes(type: ":Item", first: 2, orderBy: { predicate: ":n" }) { totalCount ${NUMBERS} }`;
  const before = await run(apiOf(createEngine(api.engine.store, { limits: { maxMemory: 250_000 } })), page);
  expect(before).toMatchObject({ tested: 0, answer: { totalCount: ITEMS, nodes: [{ value: 0 }, { value: 1 }] } });
  await api.engine.execute('DELETE WHERE { :i0 ?p ?o }');
  expect(numbersIn((await run(api, page)).answer)).toEqual([1, 2]);
  const past = { one: (query: string) => api.one(`query @asOf(commit: 1) ${query}`) };
  expect(await run(past, page)).toEqual({ answer: before.answer, built: [], tested: 0 });
});
