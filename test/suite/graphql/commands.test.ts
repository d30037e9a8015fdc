import { expect, test } from 'vitest';
import { apiWith, EX } from './support.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';

test('a SELECT gives rows, terms and nodes to walk on from', async () => {
  const { one } = await apiWith(':a [:e :knows] :b ; :age 30 . :e :since 2020');
  const result = await one(
    `query ($query: String!) { kgsql(query: $query, params: { least: 18 }) {
      variables rows terms boolean inserted statements { id }
      edges: nodes(variable: "e") { __typename value(predicate: ":since") } none: nodes(variable: "?__proto__") { id }
    } }`,
    { query: 'SELECT ?e ?age ?__proto__ { ?x [?e :knows] ?y ; :age ?age FILTER (?age > ?least) }' },
  );
  expect(result).toMatchObject({
    variables: ['e', 'age', '__proto__'],
    terms: [{ e: { type: 'uri', value: `${EX}e` }, age: { type: 'literal', value: '30', datatype: `${XSD}integer` } }],
    boolean: null,
    inserted: 0,
    statements: [],
    edges: [{ __typename: 'Statement', value: 2020 }],
    none: [null],
  });
  expect(JSON.stringify(result.rows)).toBe(`[{"e":"${EX}e","age":30,"__proto__":null}]`);
});

test('a parameter may be any id, and the fields of a mutation that has one see its commit', async () => {
  const { one, error } = await apiWith(':a :age 30');
  const select = 'query ($params: JSON) { kgsql(query: "SELECT ?s { ?s ?p ?o }", params: $params) { rows } }';
  expect(await one(select, { params: { p: { id: ':age' }, o: { id: '30' } } })).toEqual({ rows: [{ s: `${EX}a` }] });
  expect(await error(select, { params: { p: { id: 'no id' } } })).toMatchObject({ argument: 'params.p.id' });
  const written = await one(`mutation {
    kgsql(query: "INSERT ?s ?p ?o WHERE {}", params: { s: { id: ":a" }, p: { id: "rdfs:label" }, o: ":text" }) {
      statements { subject { label } }
    }
  }`);
  expect(written).toEqual({ statements: [{ subject: { label: ':text' } }] });
});

test('dialect and entailment reach the engine', async () => {
  const { data } = await apiWith(':a [?e :p] :b ; [?f :p] :b ; a :C . :C rdfs:subClassOf :D');
  const pairs = `SELECT ?o { ?s <${EX}p> ?o }`;
  const answer = await data(`{
    kgsql(query: "${pairs}") { rows } sparql: kgsql(query: "${pairs}", dialect: SPARQL) { rows }
    plain: kgsql(query: "ASK { :a a :D }") { boolean } rdfs: kgsql(query: "ASK { :a a :D }", entailment: RDFS) { boolean }
  }`);
  expect([answer.kgsql.rows.length, answer.sparql.rows.length]).toEqual([2, 1]);
  expect([answer.plain.boolean, answer.rdfs.boolean]).toEqual([false, true]);
});

test('constructed statements resolve their own parts, also through each other', async () => {
  const { one } = await apiWith(':a :p :b');
  const { statements } = await one(`{ kgsql(query: "CONSTRUCT { ?o [?e :q] ?s . ?e :by :me } WHERE { ?s :p ?o }") {
    statements { isStored predicate { shortId } subject { __typename ... on Statement { label } } } } }`);
  expect(statements).toHaveLength(2);
  expect(statements).toContainEqual({
    isStored: false,
    predicate: { shortId: ':by' },
    subject: { __typename: 'Statement', label: 'b q a' },
  });
});

test('each field of a mutation sees its own commit and not the next', async () => {
  const { data } = await apiWith('');
  const insert = (value: number) =>
    `kgsql(query: "INSERT DATA { :a :n ${value} }") { inserted statements { subject { values(predicate: ":n") } } }`;
  expect(await data(`mutation { first: ${insert(1)} second: ${insert(2)} }`)).toEqual({
    first: { inserted: 1, statements: [{ subject: { values: [1] } }] },
    second: { inserted: 1, statements: [{ subject: { values: [1, 2] } }] },
  });
});

test('the plan counts the rows of each operator', async () => {
  const { one } = await apiWith(':a :p 1, 2, 3');
  const { plan } = await one('{ kgsql(query: "SELECT * { :a :p ?n }") { ... on Result { plan } } }');
  expect(plan).toMatchObject({ operator: expect.any(String), actualRows: 3, children: expect.any(Array) });
});

test('errors carry their code and details', async () => {
  const { error, one } = await apiWith(':a :p "text"');
  const run = (query: string) => error('query ($query: String!) { kgsql(query: $query) { rows } }', { query });
  expect(await run('SELECT *\n{ ?s ?p }')).toMatchObject({ code: 'SYNTAX_ERROR', line: 2, column: 9 });
  expect(await run('SELECT * { ?s :p ?o FILTER (?o > 1) }')).toMatchObject({ code: 'UNDEFINED_FILTER' });
  expect(await run('INSERT DATA { :a :p 2 }')).toMatchObject({ code: 'READ_ONLY' });
  expect(await error('{ kgsql(query: "ASK {}", params: [1]) { boolean } }')).toMatchObject({ code: 'BAD_INPUT' });
  expect(await error('{ kgsql(query: "SELECT ?s { ?s ?p ?o }") { nodes(variable: "x") { id } } }')).toMatchObject({
    code: 'BAD_INPUT',
    message: 'The result has no variable "x". Its variables are s.',
  });
  expect(await one('{ statements { totalCount } }')).toEqual({ totalCount: 1 });
});
