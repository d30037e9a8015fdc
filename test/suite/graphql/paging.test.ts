import { expect, test } from 'vitest';
import { type Api, apiWith, shortIds, times, watchStore } from './support.js';

/** Reads every page, and runs `between` after each with the last item so far. */
async function readAll(
  api: Api,
  field: string,
  args: string,
  between?: (last: string, page: number) => Promise<unknown>,
) {
  const seen: string[] = [];
  let after: string | null = null;
  for (let page = 0; ; page++) {
    const { edges, pageInfo }: any = await api.one(
      `query ($after: String) { ${field}(${args}, after: $after) {
        edges { cursor node { shortId } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`,
      { after },
    );
    expect(pageInfo).toMatchObject({
      hasPreviousPage: page > 0,
      startCursor: edges[0].cursor,
      endCursor: edges.at(-1).cursor,
    });
    seen.push(...edges.map(({ node }: any) => node.shortId));
    if (!pageInfo.hasNextPage) return seen;
    after = pageInfo.endCursor;
    await between?.(seen.at(-1)!, page);
  }
}

const ITEMS = times(
  12,
  (index) => `[:n${index} :C] [:e${index} :p] "word ${index % 3}" . :e${index} :w ${index % 4} .`,
);

test.each([
  ['statements', 'predicate: ":p"', 'e'],
  ['statements', 'predicate: ":p", orderBy: { predicate: ":w", direction: DESC }', 'e'],
  ['nodes', 'type: ":C"', 'n'],
  ['nodes', 'type: ":C", entailment: RDFS', 'n'],
  ['nodes', 'type: ":p"', 'e'],
  ['nodes', 'search: "wor"', 'n'],
  ['nodes', 'type: ":C", orderBy: { predicate: ":p" }', 'n'],
])('%s(%s) skips and repeats nothing while rows come and go', async (field, args, letter) => {
  const api = await apiWith(ITEMS);
  const seen = await readAll(api, field, `${args}, first: 4`, async (last, page) => {
    await api.data(`mutation { deleteNode(id: "${last}") { deleted } }`);
    await api.engine.execute(
      `INSERT { [:new${page} :C] [:newer${page} :p] "word" . :newer${page} :w ${page} } WHERE {}`,
    );
  });
  expect(new Set(seen).size).toBe(seen.length);
  expect(
    seen
      .filter((id) => !id.startsWith(':new'))
      .sort()
      .join(' '),
  ).toBe(
    times(12, (index) => `:${letter}${index}`)
      .split(' ')
      .sort()
      .join(' '),
  );
});

test('an order is total over ties, gaps, several values, mixed kinds and blank nodes', async () => {
  const api = await apiWith(`
    [:two :C] :k 2 . [:alsoTwo :C] :k 2.0 ; :second 1 . [:both :C] :k 1, 30 . [:text :C] :k "a" . [:link :C] :k :x .
    [:nan :C] :k "NaN"^^xsd:double . [:none :C] . [:nothing :C] . [] a :C ; :k 5 . [] a :C ; :k 5`);
  const ordered = async (orderBy: string) => {
    const seen = await readAll(api, 'nodes', `type: ":C", first: 1, orderBy: ${orderBy}`);
    expect(new Set(seen).size).toBe(10);
    return seen.map((id) => (id.startsWith('<_:') ? '_' : id.slice(1))).join(' ');
  };
  expect(await ordered('[{ predicate: ":k" }, { predicate: ":second" }]')).toBe(
    'link nan both alsoTwo two _ _ text none nothing',
  );
  expect(await ordered('{ predicate: ":k", direction: DESC }')).toMatch(
    /^text both _ _ (alsoTwo two|two alsoTwo) nan link none nothing$/,
  );
});

test('statements sort by their objects', async () => {
  const { one } = await apiWith(':a [:ten :p] 10 ; [:nine :p] 9 ; [:hundred :p] 100');
  const { outgoing } = await one('{ node(id: ":a") { outgoing(orderBy: { direction: DESC }) { nodes { shortId } } } }');
  expect(shortIds(outgoing.nodes)).toEqual([':hundred', ':ten', ':nine']);
});

test('types are listed once each, classes first', async () => {
  const api = await apiWith(':a a :C, :D, :both ; :both 1 ; :p "x"');
  const all = await readAll(api, 'types', 'first: 2');
  expect([all.slice(0, 3).sort(), all.slice(3).sort()]).toEqual([
    [':C', ':D', ':both'],
    [':p', 'rdf:type'],
  ]);
  expect((await readAll(api, 'types', 'kind: PROPERTY, first: 1')).sort()).toEqual([':both', ':p', 'rdf:type']);
  expect(await readAll(api, 'types', 'kind: DATATYPE, first: 1')).toEqual(['xsd:integer', 'xsd:string']);
  expect(await api.one('{ types { totalCount } }')).toEqual({ totalCount: 5 });
  expect(await readAll(api, 'nodes', 'type: ":both", first: 1')).toHaveLength(2);
  expect(await readAll(api, 'nodes', 'first: 1')).toEqual([':a']);
});

test('a page and its count are each read only when asked for', async () => {
  const api = await apiWith(ITEMS);
  const { calls } = watchStore(api.engine);
  await api.data('{ statements(predicate: ":p") { nodes { id } edges { cursor } pageInfo { hasNextPage } } }');
  expect(calls.splice(0).filter((name) => name !== 'settings')).toEqual(['pageStatements']);
  expect(await api.one('{ statements(predicate: ":p") { totalCount } }')).toEqual({ totalCount: 12 });
  expect(calls.filter((name) => name !== 'settings')).toEqual(['countStatements']);
});

test('an empty page, a negative size and a foreign cursor', async () => {
  const { one, error } = await apiWith(ITEMS);
  expect(await one('{ statements(first: 0) { nodes { id } pageInfo { hasNextPage endCursor } } }')).toEqual({
    nodes: [],
    pageInfo: { hasNextPage: true, endCursor: null },
  });
  expect(await error('{ nodes(first: -1) { nodes { id } } }')).toMatchObject({ code: 'BAD_INPUT', argument: 'first' });
  const { pageInfo } = await one('{ nodes(first: 1, orderBy: { predicate: ":p" }) { pageInfo { endCursor } } }');
  for (const after of ['nonsense', '', pageInfo.endCursor]) {
    for (const listing of [
      'statements(',
      'nodes(',
      'types(',
      'nodes(type: ":C", ',
      'nodes(orderBy: { predicate: ":w" }, ',
    ]) {
      const refusal = await error(`{ ${listing}after: "${after}") { pageInfo { hasNextPage } } }`);
      expect(refusal, listing).toMatchObject({ code: 'BAD_INPUT', argument: 'after' });
    }
  }
});
