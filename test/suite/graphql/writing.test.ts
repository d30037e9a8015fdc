import { expect, test } from 'vitest';
import { emptyEngine } from '../../support/stores.js';
import { apiOf, apiWith, EX, shortIds } from './support.js';

const ADD = `mutation ($statements: [StatementInput!]!) { addStatements(statements: $statements) {
  inserted updated statements { id graph { shortId } object { shortId } } } }`;
const COUNT = '{ statements { totalCount } }';

test('adds statements with nested annotations, in the graph of their statement', async () => {
  const { one } = await apiWith('');
  const added = await one(`mutation { addStatements(statements: {
    subject: ":acme", predicate: ":ships", object: ":bolt", graph: ":g",
    annotations: { predicate: ":quantity", value: 500, annotations: { predicate: ":source", object: ":note" } }
  }) { inserted statements { label outgoing { nodes { object { value } outgoing { nodes { graph { shortId } object { label } } } } } } } }`);
  const source = { graph: { shortId: ':g' }, object: { label: 'note' } };
  expect(added).toEqual({
    inserted: 3,
    statements: [
      { label: 'acme ships bolt', outgoing: { nodes: [{ object: { value: 500 }, outgoing: { nodes: [source] } }] } },
    ],
  });
});

test('a bare triple is added once; one that is parallel or annotated is always new; an id replaces', async () => {
  const { one } = await apiWith('GRAPH :g { :a [:e :p] 1 }');
  const triple = { subject: ':a', predicate: ':p', object: ':b' };
  const first = await one(ADD, { statements: [triple, triple] });
  expect(first).toMatchObject({ inserted: 1, statements: [first.statements[0], first.statements[0]] });
  expect(await one(ADD, { statements: triple })).toMatchObject({ inserted: 0, statements: [first.statements[0]] });
  const annotations = [{ predicate: ':q', value: true }];
  const more = await one(ADD, {
    statements: [
      { ...triple, parallel: true },
      { ...triple, annotations },
    ],
  });
  expect(more.inserted).toBe(3);
  expect(await one(ADD, { statements: { ...triple, id: ':e', annotations } })).toEqual({
    inserted: 1,
    updated: 1,
    statements: [{ id: `${EX}e`, graph: { shortId: ':g' }, object: { shortId: ':b' } }],
  });
  expect(await one('{ statements(graph: ":g") { totalCount } }')).toEqual({ totalCount: 2 });
});

test('values keep their kind, and text stays text', async () => {
  const { one } = await apiWith('');
  const objects = [
    { value: ':b' },
    { value: '" } ; DROP ALL #' },
    { value: 2.5 },
    { value: false },
    { value: 'chat', language: 'FR' },
    { value: '2024-05-01', datatype: 'xsd:date' },
    { value: 7, datatype: 'xsd:byte' },
    { value: { type: 'uri', value: `${EX}b` } },
  ];
  const { statements } = await one(ADD, {
    statements: objects.map((each) => ({ subject: ':a', predicate: ':p', ...each })),
  });
  expect(shortIds(statements.map(({ object }: any) => object))).toEqual([
    '":b"',
    String.raw`"\" } ; DROP ALL #"`,
    '2.5',
    'false',
    '"chat"@fr',
    '"2024-05-01"^^xsd:date',
    '"7"^^xsd:byte',
    ':b',
  ]);
});

test('a bad input is named, and nothing is written', async () => {
  const { one, error } = await apiWith('');
  const good = { subject: ':a', predicate: ':p', value: 1 };
  const cases: [object, string][] = [
    [{ predicate: '5' }, 'predicate'],
    [{ value: null }, 'object'],
    [{ object: ':b' }, 'value'],
    [{ id: '"text"' }, 'id'],
    [{ graph: '5' }, 'graph'],
    [{ language: 'en' }, 'value'],
    [{ value: 'x', language: 'not a tag' }, 'value'],
    [{ annotations: [{ predicate: ':q', value: [1] }] }, 'annotations[0].value'],
  ];
  for (const [change, path] of cases) {
    const refusal = await error(ADD, { statements: [good, { ...good, ...change }] });
    expect(refusal).toMatchObject({ code: 'BAD_INPUT', argument: `statements[1].${path}` });
  }
  const twice = [good, { ...good, value: 2 }].map((each) => ({ ...each, id: ':e' }));
  expect(await error(ADD, { statements: twice })).toMatchObject({ code: 'BAD_INPUT' });
  expect(await one(COUNT)).toEqual({ totalCount: 0 });
});

test('a statement changes in place and keeps its annotations', async () => {
  const { one, error } = await apiWith('GRAPH :g { :a [:e :p] 1 } :e :by :kim');
  const update = (args: string) =>
    one(`mutation { updateStatement(id: ":e", ${args}) { label graph { shortId } value(predicate: ":by") } }`);
  expect(await update('value: 2')).toEqual({ label: 'a p 2', graph: { shortId: ':g' }, value: `${EX}kim` });
  expect(await update('subject: ":b", predicate: ":q", graph: null')).toMatchObject({ label: 'b q 2', graph: null });
  expect(await one('{ statement(id: ":e") { label graph { id } } }')).toEqual({ label: 'b q 2', graph: null });
  expect(await error('mutation { updateStatement(id: ":a", value: 1) { id } }')).toMatchObject({ code: 'BAD_INPUT' });
  expect(await one(COUNT)).toEqual({ totalCount: 2 });
});

test('deleting with and without a cascade', async () => {
  const { one, error } = await apiWith(':a [:e :p] :b . :e [:f :q] :g . :c [:g :r] :f . :x [:h :p] :y . :h :q 1');
  expect(await error('mutation { deleteStatements(ids: [":e", ":a"]) { deleted } }')).toMatchObject({
    code: 'BAD_INPUT',
  });
  expect(await one('mutation { deleteStatements(ids: [":h", ":h"]) { deleted } }')).toEqual({ deleted: 1 });
  const { deleted, statements } = await one(`mutation { deleteStatements(ids: ":e", cascade: true) {
    deleted statements { shortId isStored subject { __typename label } } } }`);
  expect([deleted, ...shortIds(statements)]).toEqual([3, ':e', ':f', ':g']);
  expect(statements[1]).toMatchObject({ isStored: false, subject: { __typename: 'Statement', label: 'a p b' } });
  expect(await one(COUNT)).toEqual({ totalCount: 1 });
});

test('deleting a node takes its links and, unless told not to, their annotations', async () => {
  const { one } = await apiWith(
    ':a [:e :p] :b ; :p :a . :c :p :a . :e :q 1 . :x [:f :p] :y . :f :q 1 . :z [:g :p] 1 . :g :q 1',
  );
  expect(await one('mutation { deleteNode(id: ":a") { deleted } }')).toEqual({ deleted: 4 });
  expect(await one('mutation { deleteNode(id: ":x", cascade: false) { deleted } }')).toEqual({ deleted: 1 });
  expect(await one('mutation { deleteNode(id: ":g", cascade: false) { deleted } }')).toEqual({ deleted: 2 });
  expect(await one('mutation { deleteNode(id: ":nobody") { deleted } }')).toEqual({ deleted: 0 });
  expect(await one(COUNT)).toEqual({ totalCount: 1 });
});

test('a minted id stays a Statement after its statement is deleted', async () => {
  const { one } = await apiWith(':a [?e :p] :b . ?e :by :kim');
  const [{ id }] = (await one('{ statements(predicate: ":p") { nodes { id } } }')).nodes;
  await one(`mutation { deleteStatements(ids: "${id}") { deleted } }`);
  expect(await one(`{ statement(id: "${id}") { id } }`)).toBeNull();
  const { nodes } = await one(
    `{ statements { nodes { subject { __typename id ... on Statement { isStored object { shortId } } } } } }`,
  );
  expect(nodes).toEqual([
    { subject: { __typename: 'Statement', id, isStored: false, object: { shortId: 'kgsql:deleted' } } },
  ]);
});

test('prefixes are set, used and removed; the first write fixes the empty one', async () => {
  const { one, error } = apiOf(await emptyEngine());
  const stored = async () =>
    (await one('{ prefixes { prefix namespace isStored } }')).filter(({ isStored }: any) => isStored);
  await one('mutation { setPrefix(prefix: "ex:", namespace: "http://example.org/") { prefix } }');
  const { statements } = await one(ADD, { statements: { subject: ':a', predicate: 'ex:p', object: `${EX}b` } });
  expect(statements[0].object).toEqual({ shortId: 'ex:b' });
  expect(await stored()).toEqual([
    { prefix: '', namespace: 'urn:kgsql:default:', isStored: true },
    { prefix: 'ex', namespace: EX, isStored: true },
  ]);
  expect(await one('mutation { deletePrefix(prefix: "ex") }')).toBe(true);
  expect(await one('mutation { deletePrefix(prefix: "ex") }')).toBe(false);
  expect(await stored()).toHaveLength(1);
  expect(await error('mutation { setPrefix(prefix: "1 a", namespace: "urn:a") { prefix } }')).toMatchObject({
    argument: 'prefix',
  });
  expect(await error('mutation { setPrefix(prefix: "a", namespace: "a b") { prefix } }')).toMatchObject({
    argument: 'namespace',
  });
});

test('a number in the document keeps every digit', async () => {
  const { one } = await apiWith('');
  const { statements } = await one(`mutation { addStatements(statements: [
    { subject: ":a", predicate: ":p", value: 12345678901234567890 }
    { subject: ":a", predicate: ":p", value: 3.14159265358979323846 }
    { subject: ":a", predicate: ":p", value: 9007199254740993, datatype: "xsd:long" }
  ]) { statements { object { shortId } } } }`);
  expect(shortIds(statements.map(({ object }: any) => object))).toEqual([
    '12345678901234567890',
    '3.14159265358979323846',
    '"9007199254740993"^^xsd:long',
  ]);
  const ask = '{ kgsql(query: "ASK { :a :p ?n }", params: { n: 12345678901234567890 }) { boolean } }';
  expect(await one(ask)).toEqual({ boolean: true });
});

test('an unknown prefix is not written as a predicate or a datatype', async () => {
  const { one, error } = await apiWith('');
  const statement = { subject: 'tel:123', predicate: ':p', value: 'x' };
  for (const part of ['predicate', 'datatype']) {
    expect(await error(ADD, { statements: { ...statement, [part]: 'schema:name' } })).toMatchObject({
      argument: `statements[0].${part}`,
      message: expect.stringContaining('setPrefix'),
    });
  }
  const statements = ['<schema:name>', 'urn:name', 'https://schema.org/name'].map((predicate) => ({
    ...statement,
    predicate,
  }));
  expect(await one(ADD, { statements })).toMatchObject({ inserted: 3 });
});
