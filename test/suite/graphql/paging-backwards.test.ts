import fc from 'fast-check';
import { getNamedType, isObjectType } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '../../../schema/schema.js';
import { storeKind } from '../../support/stores.js';
import { type Api, apiWith, times } from './support.js';

const GRAPH = `${times(
  7,
  (index) => `[:n${index} :C] [:e${index} :p] "word ${index % 3}" ; :link :hub ; a :K${index % 2} .
    :e${index} :w ${index % 4} . :hub :link :n${index} . :about :link :n${index} . :n${index} :link :about, 7 .
    7 :link :n${index} . <<( :a :p 1 )>> :link :n${index} . :n${index} :link <<( :a :p 1 )>> .`,
)} :hub [:about :w] 7 ; :w 1.5, true . :n0 :k 2 . :n1 :k 2.0 . :n2 :k 1, 30 . :p a :C . :x a :p . :K0 rdfs:subClassOf :C`;

/** For each type that has connections, a query in which `%` is one of its fields. */
const PARENTS: Record<string, string[]> = {
  Query: ['%'],
  Resource: ['node(id: ":hub") { % }'],
  Statement: ['statement(id: ":about") { % }'],
  Literal: ['node(id: "7") { % }'],
  TripleTerm: ['node(id: "<<( :a :p 1 )>>") { % }'],
  Commit: ['commit(number: 2) { % }'],
  Type: [':C', ':link', ':p', 'xsd:integer'].map((id) => `type(id: "${id}") { % }`),
};

/** Each is tried on the connections that have its first argument. */
const VARIANTS = [
  'orderBy: [{ predicate: ":k", direction: DESC }, { predicate: ":p" }]',
  'where: { not: { is: ":n3" } }',
  'entailment: RDFS',
  'search: "wor"',
  'type: ":C"',
  'predicate: ":link"',
  'hops: 2',
  'kind: PROPERTY',
  'kind: DATATYPE',
];

const CONNECTIONS = Object.values(createSchema(undefined as any).getTypeMap())
  .filter(isObjectType)
  .flatMap((type) => Object.values(type.getFields()).map((field) => [type.name, field.name, field] as const))
  .filter(([, , field]) => getNamedType(field.type).name.endsWith('Connection'));

interface Arguments {
  first?: number | undefined;
  last?: number | undefined;
  after?: string | undefined;
  before?: string | undefined;
}

/** The page of the first parent. */
async function pageOf(api: Api, parent: string, field: string, variables: Arguments) {
  const node = /^(history|changes)/.test(field)
    ? 'statement { id }'
    : field.startsWith('commits')
      ? 'number'
      : 'shortId';
  const selection = `page: ${field} first: $first, last: $last, after: $after, before: $before) {
    edges { cursor node { ${node} } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }`;
  const declared = '$first: Int, $last: Int, $after: String, $before: String';
  let value = await api.data(`query (${declared}) { ${parent.replace('%', () => selection)} }`, variables);
  while (!value.edges) value = Object.values(value)[0];
  return value;
}

/** The algorithm of Relay's specification, on all the edges. */
function expectedPage(all: any[], { first, last, after, before }: Arguments) {
  const indexOf = (cursor: string) => all.findIndex((edge) => edge.cursor === cursor);
  const between = all.slice(after ? indexOf(after) + 1 : 0, before ? indexOf(before) : all.length);
  const head = between.slice(0, first);
  const edges = head.slice(Math.max(0, head.length - (last ?? head.length)));
  const pageInfo = {
    hasNextPage: first === undefined ? before !== undefined : between.length > first,
    hasPreviousPage: last === undefined ? after !== undefined : between.length > last,
    startCursor: edges[0]?.cursor ?? null,
    endCursor: edges.at(-1)?.cursor ?? null,
  };
  return { edges, pageInfo };
}

test.each(CONNECTIONS)(
  '%s.%s pages backwards as it does forwards',
  { timeout: 120_000 },
  async (type, name, { args }) => {
    const api = await apiWith(GRAPH);
    if (type === 'Commit' || name === 'commits' || name === 'history')
      for (const values of ['1, 2, 3, 4, 5', '6', '7', '8'])
        await api.engine.execute(`INSERT DATA { :hub :later ${values} }`);
    const variants = VARIANTS.filter((variant) => args.some((arg) => variant.startsWith(`${arg.name}:`)));
    const optional = (max: number) => fc.option(fc.nat(max), { nil: undefined, freq: 2 });
    const samples = fc
      .tuple(optional(4), optional(4), optional(99), optional(99))
      .filter(([first, last]) => (first ?? last) !== undefined);
    let seed = 0;
    for (const parent of PARENTS[type]) {
      for (const field of ['', ...variants].map((variant) => `${name}(${variant}`)) {
        const { edges: all } = await pageOf(api, parent, field, { first: 1000 });
        if (field.endsWith('(')) expect(all.length, parent).toBeGreaterThan(1);

        const backwards: unknown[] = [];
        for (let before: string | undefined, isDone = false; !isDone; ) {
          const { edges, pageInfo } = await pageOf(api, parent, field, { last: Math.ceil(all.length / 3) + 1, before });
          backwards.unshift(...edges);
          [before, isDone] = [pageInfo.startCursor, !pageInfo.hasPreviousPage];
        }
        expect(backwards, `${parent} ${field}`).toEqual(all);

        for (const [first, last, from, to] of fc.sample(samples, {
          seed: ++seed,
          numRuns: storeKind === 'neo4j' ? 1 : 4,
        })) {
          const [low, high] = [from ?? 0, to ?? all.length - 1]
            .map((index) => index % all.length)
            .sort((a, b) => a - b);
          const [after, before] = [from === undefined ? undefined : all[low], to === undefined ? undefined : all[high]];
          const variables = { first, last, after: after?.cursor, before: before?.cursor };
          expect(await pageOf(api, parent, field, variables), `${parent} ${field}`).toEqual(
            expectedPage(all, variables),
          );
        }
      }
    }
  },
);

test.each(['', 'orderBy: { predicate: ":w" }'])(
  'a cursor still bounds a page after its row is deleted (%s)',
  async (order) => {
    const api = await apiWith(GRAPH);
    const page = (variables: Arguments) => pageOf(api, '%', `statements(predicate: ":p", ${order}`, variables);
    const { edges } = await page({});
    const { cursor, node } = edges[3];
    await api.data(`mutation { deleteStatements(ids: "${node.shortId}") { deleted } }`);
    expect((await page({ before: cursor })).edges).toEqual(edges.slice(0, 3));
    expect((await page({ first: 5, before: cursor })).edges).toEqual(edges.slice(0, 3));
    expect((await page({ last: 5, after: cursor })).edges).toEqual(edges.slice(4));
  },
);

test('each parent in a list gets its own last page', async () => {
  const { one } = await apiWith(GRAPH);
  for (const order of ['', 'orderBy: { direction: DESC }']) {
    const { nodes } = await one(`{ nodes(type: ":C") { nodes {
      all: outgoing(first: 100, ${order}) { nodes { id } } end: outgoing(last: 2, ${order}) { nodes { id } } } } }`);
    expect(nodes).toHaveLength(8);
    for (const { all, end } of nodes) expect(end.nodes).toEqual(all.nodes.slice(-2));
  }
});

test('`last` and `before` are checked and limited as `first` and `after` are', async () => {
  const { error } = await apiWith(GRAPH, { limits: { maxPageSize: 1000, maxCost: 20_000 } });
  expect(await error('{ nodes(last: -1) { nodes { id } } }')).toMatchObject({ code: 'BAD_INPUT', argument: 'last' });
  expect(await error('{ nodes(before: "x") { nodes { id } } }')).toMatchObject({
    code: 'BAD_INPUT',
    argument: 'before',
  });
  expect(await error('{ nodes(last: 1001) { nodes { id } } }')).toMatchObject({ limit: 'maxPageSize' });
  const nested = '{ nodes(last: 1000) { nodes { outgoing(first: 1, last: 1000) { nodes { id } } } } }';
  expect(await error(nested)).toMatchObject({ limit: 'maxCost' });
});
