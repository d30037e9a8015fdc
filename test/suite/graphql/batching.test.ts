import { graphql } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '../../../schema/schema.js';
import { storeKind } from '../../support/stores.js';
import { apiOf, apiWith, times, watchStore } from './support.js';

const PEOPLE = times(
  40,
  (index) => `[:n${index} :Person] rdfs:label "Person ${index}" ; :age ${index} ; :likes [(1 2) :item] ;
    [:e${index} :knows] :n${(index + 1) % 40} . :e${index} [:f${index} :since] ${index} . :f${index} :source :n0 .`,
);

const DEEP_PAGE = `query ($first: Int) { nodes(type: ":Person", first: $first) { nodes {
  label value(predicate: ":age") types { label supertypes { iri } } related(predicate: ":likes") { items { id } }
  outgoing { totalCount nodes {
    predicate { label } object { label ... on Resource { incoming { totalCount } } }
    outgoing { nodes { object { value } outgoing { edges { cursor node { object { label } } } } } }
  } }
} } }`;

const REFINED_PAGE = `query ($first: Int) { nodes(type: ":Person", first: $first) { nodes {
  outgoing(where: { predicate: ":since", gte: 0 }, orderBy: { predicate: ":since" }) { totalCount nodes { id } }
  neighbours(hops: 2, predicates: ":knows") { nodes { label } } types(entailment: RDFS) { iri }
} } }`;

test('store calls follow the document, not the rows', async () => {
  const api = await apiWith(PEOPLE);
  const store = watchStore(api.engine);
  const callsFor = async (query: string, first: number) => {
    expect((await api.one(query, { first })).nodes).toHaveLength(first);
    return store.calls.splice(0).length;
  };
  // Fields run side by side, so one may or may not find that another has looked its nodes up already.
  expect(await callsFor(DEEP_PAGE, 40)).toBeLessThanOrEqual((await callsFor(DEEP_PAGE, 2)) + 2);
  expect(await callsFor(DEEP_PAGE, 40)).toBeLessThan(30);
  // The planner may choose differently for more rows, but makes no call for each.
  expect(await callsFor(REFINED_PAGE, 40)).toBeLessThan((await callsFor(REFINED_PAGE, 2)) + 10);
  expect(store).toMatchObject({ opened: 5, closed: 5 });
});

test('the root fields of a query share one snapshot', async () => {
  const api = await apiWith(':a :n 1');
  const read = api.engine.store.read.bind(api.engine.store);
  api.engine.store.read = async (...options) => {
    const snapshot = await read(...options);
    await api.engine.execute('INSERT DATA { :a :n 2 }');
    return snapshot;
  };
  const store = watchStore(api.engine);
  const data = await api.data(`{
    statements { totalCount } node(id: ":a") { values(predicate: ":n") } kgsql(query: "ASK { :a :n 2 }") { boolean } }`);
  expect(store).toMatchObject({ opened: 1, closed: 1 });
  const unchanged = { statements: { totalCount: 1 }, node: { values: [1] }, kgsql: { boolean: false } };
  if (storeKind === 'embedded') expect(data).toEqual(unchanged);
});

test('the schema works in plain graphql-js, with no context or a shared one, and leaves no snapshot open', async () => {
  const { engine } = await apiWith(':a :n 1');
  const store = watchStore(engine);
  const schema = createSchema(engine);
  const source = '{ node(id: ":a") { values(predicate: ":n") } }';
  const contextValue = Object.freeze({});
  expect(await graphql({ schema, source })).toEqual({ data: { node: { values: [1] } } });
  expect(await graphql({ schema, source, contextValue })).toEqual({ data: { node: { values: [1] } } });
  await graphql({ schema, contextValue, source: 'mutation { kgsql(query: "INSERT DATA { :a :n 2 }") { inserted } }' });
  expect(await graphql({ schema, source, contextValue })).toEqual({ data: { node: { values: [1, 2] } } });

  const failed = await graphql({ schema, source: '{ node(id: ":a") { label value(predicate: "?") } }' });
  expect(failed.errors?.[0]).toMatchObject({ extensions: { code: 'BAD_INPUT' }, locations: [{ column: 26 }] });
  expect(store).toMatchObject({ opened: 4, closed: 4 });
});

test('with the plugins or without, a response is the same, keys in the order of the document', async () => {
  const { engine, data } = await apiWith(PEOPLE);
  const source = `query ($direction: Direction = OUTGOING) {
    slow: nodes(search: "person", first: 3) { nodes { label neighbours(direction: $direction) { totalCount } id } }
    quick: prefixes { prefix } none: node(id: ":nobody") { id } ...Root
  } fragment Root on Query {
    type(id: ":knows") { kinds instances(first: 2) { nodes { __typename items { id } ... on Statement { graph { id } } } } }
    kgsql(query: "SELECT ?a ?b { :n1 :age ?a }") { rows terms boolean nodes(variable: "b") { id } }
  }`;
  const plain = await graphql({ schema: createSchema(engine), source });
  expect(JSON.stringify({ data: await data(source) })).toBe(JSON.stringify(plain));
});

test('a resolver that the host has wrapped is not bypassed', async () => {
  const { engine } = await apiWith(':a :secret 1');
  const schema = createSchema(engine);
  const field = (schema.getType('Resource') as any).getFields().values;
  const { resolve } = field;
  field.resolve = (source: unknown, args: any, ...rest: unknown[]) =>
    args.predicate === ':secret' ? [] : resolve(source, args, ...rest);
  expect(await apiOf(engine, schema).one('{ node(id: ":a") { label values(predicate: ":secret") } }')).toEqual({
    label: 'a',
    values: [],
  });
});

test('the context can forbid writing and cancel the work', async () => {
  const { engine } = await apiWith(':a :n 1');
  const schema = createSchema(engine);
  const codeOf = async (source: string, kgsql: object) =>
    (await graphql({ schema, source, contextValue: { kgsql } })).errors?.[0].extensions.code;
  const mutations = {
    kgsql: '(query: "INSERT DATA { :a :n 2 }") { inserted }',
    addStatements: '(statements: { subject: ":a", predicate: ":n", value: 2 }) { inserted }',
    updateStatement: '(id: ":e", value: 2) { id }',
    deleteStatements: '(ids: ":e") { deleted }',
    deleteNode: '(id: ":a") { deleted }',
    setPrefix: '(prefix: "a", namespace: "urn:a:") { prefix }',
    deletePrefix: '(prefix: "")',
    revert: '(commit: 1) { number }',
  };
  expect(Object.keys(mutations).sort()).toEqual(Object.keys(schema.getMutationType()!.getFields()).sort());
  for (const [name, rest] of Object.entries(mutations)) {
    expect(await codeOf(`mutation { ${name}${rest} }`, { readOnly: true }), name).toBe('READ_ONLY');
  }
  expect(await codeOf('{ statements { nodes { id } } }', { signal: AbortSignal.abort() })).toBe('CANCELLED');
});
