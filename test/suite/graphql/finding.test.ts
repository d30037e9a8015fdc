import { expect, test } from 'vitest';
import { apiWith, EX, exampleApi, shortIds } from './support.js';

test('search goes by word and prefix, blind to case and accents, and follows writes', async () => {
  const { one, engine } = await exampleApi();
  const found = async (args: string) => shortIds((await one(`{ nodes(${args}) { nodes { shortId } } }`)).nodes);
  expect(await found('search: "MULLER praz"')).toEqual([':mueller']);
  expect(await found('search: "zür"')).toEqual([':zurich']);
  expect(await found('search: "ller"')).toEqual([]);
  expect(await found('search: "?!"')).toEqual([]);
  expect(await found('search: "touring"')).toEqual([':tyre', ':bicycle']);
  expect(await found('search: "red steel"')).toEqual([':frame', ':bicycle']);
  expect(await found('search: "steel", type: ":Supplier"')).toEqual([':nordic']);
  expect(await found('search: "pallet"')).toEqual([':dispute1']);
  await engine.execute(
    'DELETE DATA { :nordic rdfs:label "Nordic Steel" } ; INSERT DATA { :tejo :motto "Nordic grip" }',
  );
  expect(await found('search: "nordic"')).toEqual([':tejo']);
});

test('facets count the members of a whole listing', async () => {
  const { one } = await exampleApi();
  const facets = async (listing: string, args: string) => {
    const connection = await one(`{ ${listing} { facets(${args}) {
      predicate { shortId } count values(first: 2) { node { label } count } } } }`);
    return connection.facets.map(({ predicate, count, values }: any) =>
      [predicate.shortId, count, ...values.flatMap((value: any) => [value.node.label, value.count])].join(' '),
    );
  };
  expect(await facets('nodes(type: ":Part", first: 1)', 'predicates: [":colour", ":weighs"]')).toEqual([
    ':colour 5 black 3 red 1',
    ':weighs 2 2.4 1 887 1',
  ]);
  // Acme's two shipments of bolts make it count once.
  expect(await facets('nodes(where: { is: ":acme" })', 'predicates: ":shipment"')).toEqual([
    ':shipment 1 Hex bolt 1 Lock nut 1',
  ]);
  expect(await facets('statements(predicate: ":rail")', 'first: 1')).toEqual([':carrier 4 Blue Rail 4']);

  const { subtypes } = await one(`{ type(id: ":Part") { subtypes {
    instances { facets(predicates: ":material") { values { node { value } count } } } } } }`);
  expect(subtypes.map(({ instances }: any) => instances.facets[0].values)).toEqual([
    [{ node: { value: 'aluminium' }, count: 1 }],
    [{ node: { value: 'steel' }, count: 2 }],
  ]);
});

test('completion goes by names, labels and prefixed names that are still in use', async () => {
  const { one, engine } = await exampleApi();
  const complete = async (args: string) => shortIds(await one(`{ completions(${args}) { shortId } }`));
  expect(await complete('text: "car"')).toEqual([':Carrier', ':carrier']);
  expect(await complete('text: "car", kind: PROPERTY')).toEqual([':carrier']);
  expect(await complete('text: "hex b"')).toEqual([':bolt']);
  expect(await complete('text: "freight"')).toEqual([':swiftFreight']);
  expect(await complete('text: ":shipm", first: 2')).toEqual([':shipment', ':shipment1']);
  expect(await complete('text: "rdfs:sub"')).toEqual(['rdfs:subClassOf', 'rdfs:subPropertyOf']);
  expect(await complete('text: "rdfs:", first: 2')).toEqual(['rdfs:Class', 'rdfs:label']);
  expect(await complete(`text: "${EX}velo"`)).toEqual([':veloWorks']);
  await engine.execute('DELETE WHERE { ?s :reason ?o }');
  expect(await complete('text: "reas"')).toEqual([]);
});

const ROADS = `:a [:ab :road] :b . :b [:bc :road] :c . :c [:cd :road] :d . :d [:da :ferry] :a . :e [:eb :road] :b .
  :a [:size :size] 5 . :far :size 5`;

test('neighbours come nearest first, and no walk passes through a literal', async () => {
  const { one } = await apiWith(ROADS);
  const around = async (args: string, id = ':a') =>
    shortIds((await one(`{ node(id: "${id}") { neighbours(${args}) { nodes { shortId } } } }`)).neighbours.nodes).join(
      ' ',
    );
  expect(await around('hops: 1')).toBe(':b :d 5');
  expect(await around('hops: 1000')).toBe(':b :d 5 :c :e');
  expect(await around('hops: 2, direction: INCOMING')).toBe(':d :c');
  expect(await around('hops: 9, direction: OUTGOING, predicates: ":road"')).toBe(':b :c :d');
  expect(await around('hops: 2, where: { predicate: ":road", is: ":b" }')).toBe(':e');
  expect(await around('hops: 0')).toBe('');
  expect(await around('hops: 1', '5')).toBe(':a :far');
});

test('the shortest path is given as statements', async () => {
  const { one, error } = await apiWith(ROADS);
  const path = async (args: string) => {
    const statements = await one(`{ shortestPath(${args}) { shortId } }`);
    return statements && shortIds(statements).join(' ');
  };
  expect(await path('from: ":a", to: ":d"')).toBe(':da');
  expect(await path('from: ":a", to: ":d", direction: OUTGOING')).toBe(':ab :bc :cd');
  expect(await path('from: ":d", to: ":e", predicates: ":road"')).toBe(':cd :bc :eb');
  expect(await path('from: ":e", to: "5"')).toBe(':eb :ab :size');
  expect(await path('from: ":a", to: ":a"')).toBe('');
  expect(await path('from: ":a", to: ":d", direction: OUTGOING, maxHops: 2')).toBeNull();
  expect(await path('from: ":a", to: ":e", direction: OUTGOING')).toBeNull();
  expect(await path('from: ":a", to: ":far"')).toBeNull();
  expect(await error('{ shortestPath(from: ":a", to: ":b", maxHops: -1) { id } }')).toMatchObject({
    argument: 'maxHops',
  });
});

const BY_EXAMPLE =
  'query ($wanted: [ID!]!, $unwanted: [ID!]) { queryByExample(wanted: $wanted, unwanted: $unwanted) { query reason } }';

test('a query by example separates the examples', async () => {
  const { one, engine } = await exampleApi();
  const cases = [
    ['lyon paris', 'madrid acme', ':country "France"'],
    ['acme rhone', '', 'rdf:type :Supplier'],
    ['acme nordic', 'tejo', '<= 1987'],
    ['shipment1 shipment5', 'shipment4 leg1', '>= 500'],
    ['spoke rim', 'frame tyre bolt', 'NOT EXISTS'],
  ];
  for (const [wantedNames, unwantedNames, expected] of cases) {
    const [wanted, unwanted] = [wantedNames, unwantedNames].map(
      (names) => names.match(/\w+/g)?.map((name) => EX + name) ?? [],
    );
    const { query, reason } = await one(BY_EXAMPLE, { wanted, unwanted });
    expect(reason).toBeNull();
    expect(query).toContain(expected);
    const answers = (await engine.execute(query)).rows.flat();
    expect(
      [...wanted, ...unwanted].filter((node) => answers.includes(node as any)),
      query,
    ).toEqual(wanted);
  }
});

test('a query by example looks at annotations and two statements away, or says why it found none', async () => {
  const { one, error } = await apiWith(`
    :a [?e :p] :x ; :in :lyon . ?e :by :kim . :b [?f :p] :x ; :in :paris . ?f :by :kim . :c [?g :p] :x ; :in :rome . ?g :by :lee .
    :d :in :oslo . :lyon :of :fr . :paris :of :fr . :oslo :of :no . :twin :q 1 . :other :q 1`);
  const find = (wanted: string[], unwanted: string[]) => one(BY_EXAMPLE, { wanted, unwanted });
  expect((await find([':a', ':b'], [':c'])).query).toContain('?link1 :by :kim');
  expect((await find([':a', ':d'], [':c'])).query).toContain('?other1 :of ?value1');
  expect(await find([':twin'], [':other'])).toEqual({ query: null, reason: expect.stringContaining(':other') });
  expect(await find([':a'], [':a'])).toEqual({ query: null, reason: 'None found: :a is both wanted and unwanted.' });
  expect((await find([':a', ':twin'], [])).reason).toContain('no property in common');
  expect(await error(BY_EXAMPLE, { wanted: [] })).toMatchObject({ code: 'BAD_INPUT' });
});
