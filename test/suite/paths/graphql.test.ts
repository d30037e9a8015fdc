import { expect, test } from 'vitest';
import { apiWith, shortIds } from '../graphql/support.js';

const ROADS = `:a [:ab :road] :b . :ab :km 1 ; :trust 0.95 . :b [:bd :road] :d . :bd :km 1.5 ; :trust 0.2 .
  :a [:ac :road] :c . :ac :km 2 ; :trust 0.95 . :c [:cd :road] :d . :cd :km 2 ; :trust 0.99 .
  :a [:ad :road] :d . :ad :km 10 ; :trust 0.5 ; :toll "high" . :d [:de :ferry] :e . :ferry rdfs:subPropertyOf :road .
  :a [:a5 :size] 5 . :a5 :km 0 . :d [:d5 :size] 5 . :d5 :km 0`;
const TRUSTED = '{ predicate: ":trust", gt: 0.9 }';

test('GraphQL searches with a condition on each step, and by cost', async () => {
  const { one, error } = await apiWith(ROADS);
  const path = async (args: string, to = ':d') => {
    const statements = await one(`{ shortestPath(from: ":a", to: "${to}", ${args}) { shortId } }`);
    return statements && shortIds(statements).join(' ');
  };
  expect(await path('maxHops: 5')).toBe(':ad');
  expect(await path(`where: ${TRUSTED}`)).toBe(':ac :cd');
  expect(await path('cost: ":km"')).toBe(':ab :bd');
  expect(await path('cost: ":km"', '5')).toBe(':a5');
  expect(await path(`cost: ":km", where: ${TRUSTED}`)).toBe(':ac :cd');
  expect(await path('cost: ":km", maxHops: 1')).toBe(':ad');
  expect(await path('cost: ":km"', ':e')).toBeNull();
  expect(await path('predicates: []')).toBeNull();
  expect(await error('{ shortestPath(from: ":a", to: ":d", cost: ":toll") { id } }')).toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringContaining('costs "high"'),
  });

  const around = async (args: string) =>
    shortIds((await one(`{ node(id: ":a") { neighbours(${args}) { nodes { shortId } } } }`)).neighbours.nodes).join(
      ' ',
    );
  expect(await around(`hops: 1, via: ${TRUSTED}`)).toBe(':b :c');
  expect(await around(`hops: 9, via: ${TRUSTED}`)).toBe(':b :c :d');
  expect(await around(`hops: 9, via: ${TRUSTED}, where: { predicate: ":ferry" }`)).toBe(':d');
  expect(await around('hops: 9, predicates: ":road", entailment: RDFS')).toBe(':b :c :d');
  expect(await error('{ node(id: ":a") { neighbours(via: { is: "a b" }) { totalCount } } }')).toMatchObject({
    argument: 'via.is[0]',
  });
});

test("GraphQL gives a path's statements and nodes", async () => {
  const { one, error } = await apiWith(ROADS);
  const query = `SELECT ?end ?p { VALUES ?end { :d :nowhere } OPTIONAL {
    CHEAPEST PATH ?p FROM :a TO ?end VIA ?s ?e ?o { ?s [?e :road] ?o . ?e :km ?k } COST ?k } } ORDER BY ?end`;
  const asking = (variable: string) => `query ($query: String!) { kgsql(query: $query) {
    paths(variable: "${variable}") { length cost nodes { shortId } statements { value(predicate: ":trust") } } } }`;
  const nodes = [':a', ':b', ':d'].map((shortId) => ({ shortId }));
  expect((await one(asking('p'), { query })).paths).toEqual([
    { length: 2, cost: 2.5, nodes, statements: [{ value: 0.95 }, { value: 0.2 }] },
    null,
  ]);
  expect(await error(asking('end'), { query })).toMatchObject({ code: 'BAD_INPUT', argument: 'variable' });
});
