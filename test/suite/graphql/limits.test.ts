import { buildClientSchema, getIntrospectionQuery, graphql } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '../../../schema/schema.js';
import { apiWith, times, watchStore } from './support.js';

const exceeded = (limit: string) => ({ code: 'LIMIT_EXCEEDED', limit, flag: expect.stringMatching(/^--max-/) });
const walk = (hops: number, args = '') => `${`outgoing${args} { nodes { `.repeat(hops)}id${' } }'.repeat(hops)}`;

test('introspection and ordinary nested pages pass', async () => {
  const { data } = await apiWith(':a :p :b');
  expect(buildClientSchema(await data(getIntrospectionQuery())).getType('Statement')).toBeDefined();
  const parts = 'id label predicate { iri } object { id label types { label } }';
  await data(
    `{ nodes(first: 100) { nodes { outgoing(first: 50) { nodes { ${parts} outgoing { nodes { ${parts} } } } } } } }`,
  );
  await data(`{ node(id: ":a") { ${walk(8)} } }`);
  await data(`{ node(id: ":a") { ${times(100, (index) => `...F${index}`)} } }
    ${times(100, (index) => `fragment F${index} on Node { __typename id label v${index}: value(predicate: ":p") }`)}`);
});

test('oversized documents are refused before the store is touched', async () => {
  const { engine, error } = await apiWith(':a :p :b');
  const store = watchStore(engine);
  const chain = (count: number, body: (next: string) => string, type = 'Node') =>
    `${times(count, (index) => `fragment F${index} on ${type} { ${body(`...F${index + 1}`)} }`)} fragment F${count} on ${type} { __typename }`;
  const onNode = (selection: string) => `{ node(id: ":a") { ${selection} } }`;
  const cases: [string, string][] = [
    ['maxNesting', '{ a '.repeat(20_000)],
    ['maxNesting', `{ kgsql(params: ${'['.repeat(20_000)}`],
    ['maxNesting', onNode('...F0') + chain(2_000, (next) => next)],
    ['maxDepth', onNode(walk(16, '(first: 1)'))],
    ['maxDepth', onNode('...F0') + chain(16, (next) => `outgoing(first: 1) { nodes { ${next} } }`)],
    ['maxPageSize', '{ nodes(first: 10001) { nodes { id } } }'],
    ['maxCost', onNode(walk(3, '(first: 200)'))],
    ['maxCost', `query ($n: Int = 200) ${onNode(walk(3, '(first: $n)'))}`],
    ['maxCost', `{ ${times(60, (index) => `a${index}: nodes(first: 10000) { nodes { id } }`)} }`],
    ['maxCost', onNode('...F0') + chain(60, (next) => `${next} ${next}`)],
    ['maxCost', `{ __schema { ...F0 } } ${chain(60, (next) => `${next} ${next}`, '__Schema')}`],
    ['maxCost', `{ __typename } ${chain(14, (next) => times(4, (index) => `a${index}: items { ${next} }`))}`],
    ['maxCost', onNode('id '.repeat(5_000))],
    [
      'maxCost',
      onNode(times(1_500, (index) => `...F${index}`)) +
        times(1_500, (index) => `fragment F${index} on Node { a${index}: id }`),
    ],
    ['maxCost', `{ ${times(900, (index) => `a${index}: __schema { types { fields { args { name } } } }`)} }`],
    ['maxCost', `{ __typename(a: [${'1 '.repeat(200_000)}]) }`],
    ['maxCost', `${'#\n'.repeat(1_100_000)}{ __typename }`],
  ];
  for (const [limit, document] of cases)
    expect(await error(document), document.slice(0, 80)).toMatchObject(exceeded(limit));

  expect(await error(`query ($n: Int) ${onNode(walk(3, '(first: $n)'))}`, { n: 200 })).toMatchObject(
    exceeded('maxCost'),
  );
  const operations = times(1_000, (index) => `query Q${index} { ...F }`);
  const shared = `fragment F on Query { graphs(a: [${'$v '.repeat(5_000)}]) }`;
  expect(await error(operations + shared, {}, 'Q0')).toMatchObject(exceeded('maxCost'));
  const where = JSON.parse(`${'{"not":'.repeat(1_000)}{}${'}'.repeat(1_000)}`);
  expect(await error('query ($where: [Filter!]) { nodes(where: $where) { totalCount } }', { where })).toMatchObject(
    exceeded('maxNesting'),
  );
  expect((await error(`${onNode('...A')} fragment A on Node { items { ...A } }`)).message).toContain('within itself');
  expect((await error('{ node(id: "unclosed) }')).message).toContain('Syntax Error');
  expect(store.opened).toBe(0);
});

test('a response that outgrows the estimate is stopped', async () => {
  const { error, one } = await apiWith(
    times(30, (index) => `:hub :p :n${index} . :n${index} :p :hub .`),
    {
      limits: { maxCost: 2_000, maxPageSize: 25 },
    },
  );
  const hops = (count: number) =>
    `{ node(id: ":hub") { ${'related(predicate: ":p") { '.repeat(count)}id${' }'.repeat(count)} } }`;
  expect((await one(hops(2))).related).toHaveLength(30);
  expect(await error(hops(4))).toMatchObject(exceeded('maxCost'));
  expect((await one('{ statements { nodes { id } } }')).nodes).toHaveLength(25);
});

test('a large response is complete and in order, with the plugins or without', async () => {
  const { engine, data } = await apiWith(times(30, (index) => `:hub :p ${index} . ${index} :p :hub .`));
  const step = (inner: string) => `related(predicate: ":p") { value ${inner} }`;
  const source = `{ node(id: ":hub") { ${step(step(step(step(step('')))))} } }`;
  const leaves = (parent: any): unknown[] => parent.related?.flatMap(leaves) ?? [parent.value];
  for (const { node } of [await data(source), (await graphql({ schema: createSchema(engine), source })).data]) {
    expect(leaves(node).join(' ')).toBe(times(30 ** 3, (index) => String(index % 30)));
  }
});

test('large arguments count each time they are used', async () => {
  const { one, error } = await apiWith(':a :p :b ; rdfs:label "A"', { limits: { maxCost: 10_000 } });
  const ids = times(300, (index) => `:n${index}`).split(' ');
  const uses = (count: number) =>
    `query ($ids: [ID!]) { ${times(count, (index) => `a${index}: nodes(where: { is: $ids }) { totalCount }`)} }`;
  expect(await one(uses(1), { ids })).toEqual({ totalCount: 0 });
  expect(await error(uses(4), { ids })).toMatchObject(exceeded('maxCost'));
  for (const [argument, type, item, selection] of [
    ['where', 'Filter', {}, 'nodes(where: $list) { totalCount }'],
    ['orderBy', 'Ordering', {}, 'nodes(orderBy: $list) { nodes { id } }'],
    ['language', 'String', 'en', 'node(id: ":a") { label(language: $list) }'],
  ]) {
    const refusal = await error(`query ($list: [${type}!]) { ${selection} }`, { list: Array(300).fill(item) });
    expect(refusal).toMatchObject({ code: 'BAD_INPUT', argument });
  }
});

test('what is read in one go is bounded', async () => {
  const { error } = await apiWith(':a :p :b');
  const ids = (count: number) => Array.from({ length: count }, (_, index) => `:n${index}`);
  const filtered = 'query ($where: [Filter!]) { nodes(where: $where) { totalCount } }';
  expect(await error(`{ ${times(7_000, (index) => `a${index}: __typename`)} }`)).toMatchObject(exceeded('maxCost'));
  expect(await error(filtered, { where: { is: ids(100_001) } })).toMatchObject(exceeded('maxCost'));
  expect(await error(filtered, { where: [{ is: ids(6_000) }, { in: ids(6_000) }] })).toMatchObject({
    argument: 'where',
  });
  expect(
    await error('mutation ($ids: [ID!]!) { deleteStatements(ids: $ids) { deleted } }', { ids: ids(10_001) }),
  ).toMatchObject({ message: 'In ids: There may be 10000 ids at most.' });
});

test('one timeout covers all the fields of an operation', async () => {
  const { engine } = await apiWith('');
  const write = engine.store.write.bind(engine.store);
  engine.store.write = async (budget, work) => {
    await new Promise((resolve) => setTimeout(resolve, 100));
    return write(budget, work);
  };
  const insert = (index: number) => `a${index}: kgsql(query: "INSERT DATA { :a :p ${index} }") { inserted }`;
  const { errors } = await graphql({
    schema: createSchema(engine),
    source: `mutation { ${times(6, insert)} }`,
    contextValue: { kgsql: { limits: { timeout: 400 } } },
  });
  expect(errors?.[0].extensions).toMatchObject({ code: 'TIMEOUT', value: 400 });
});
