import { expect, test } from 'vitest';
import { apiWith, EX, exampleApi, shortIds } from './support.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';

test('annotations of annotations are a plain walk', async () => {
  const { one } = await exampleApi();
  const shipment = await one(`{ statement(id: ":shipment1") {
    label isStored graph { id } subject { label } predicate { iri } object { label } types { shortId }
    outgoing(predicate: ":quantity") { nodes { object { value }
      outgoing(predicate: ":source") { nodes { object { label } value(predicate: ":checkedBy") } } } }
    incoming { totalCount nodes { subject { shortId } } }
  } }`);
  const source = { object: { label: 'Delivery note 7731' }, value: `${EX}kim` };
  expect(shipment).toEqual({
    label: 'acme shipment bolt',
    isStored: true,
    graph: null,
    subject: { label: 'Acme Fasteners' },
    predicate: { iri: `${EX}shipment` },
    object: { label: 'Hex bolt' },
    types: [{ shortId: ':shipment' }],
    outgoing: { nodes: [{ object: { value: 500 }, outgoing: { nodes: [source] } }] },
    incoming: { totalCount: 1, nodes: [{ subject: { shortId: ':invoice1' } }] },
  });
});

test('every id and short id goes back in as the same node', async () => {
  const { one } = await apiWith(String.raw`
    :a :p "007"^^xsd:integer, 1.10, "say \"hi\"\n\\", "chat"@fr, true, "2024-01-02"^^xsd:date, 1e3, "", [], <tel:123>,
      <http://example.org/odd(name).>, 123456789012345678901234567890 .
    :a [?e :q] :b . :a :p ?e`);
  const { related } = await one('{ node(id: ":a") { related(predicate: ":p") { __typename id shortId } } }');
  expect(related).toHaveLength(13);
  for (const node of related) {
    for (const id of [node.id, node.shortId]) {
      expect(await one('query ($id: ID!) { node(id: $id) { __typename id shortId } }', { id })).toEqual(node);
    }
  }
});

test('a literal gives its text, datatype, language and plain value', async () => {
  const { one } = await apiWith(':a :p "007"^^xsd:integer, "chat"@fr, 123456789012345678901234567890, false');
  const { related } = await one(`{ node(id: ":a") { related(predicate: ":p") {
    id label value ... on Literal { text language datatype { shortId } } } } }`);
  expect(related.map((each: any) => [each.value, each.text, each.language, each.datatype.shortId])).toEqual([
    [7, '007', null, 'xsd:integer'],
    ['123456789012345678901234567890', '123456789012345678901234567890', null, 'xsd:integer'],
    [false, 'false', null, 'xsd:boolean'],
    ['chat', 'chat', 'fr', 'rdf:langString'],
  ]);
  expect(related[0]).toMatchObject({ id: `"007"^^<${XSD}integer>`, label: '007' });
});

test('short forms give values in order, and labels by language', async () => {
  const { data } = await apiWith(`
    :a :n 10, 9, 100 ; rdfs:label "Colour"@en-GB, "Farbe"@de, "Couleur"@fr ; :note "x"@de, "y"@fr . :a [?again :n] 9 .
    :b <http://schema.org/name> "Bee" ; :knows :a . :c rdfs:label "See", "Sea"@en ; :knows :a . :plain :n 1`);
  expect(
    await data(`{
      a: node(id: ":a") {
        values(predicate: ":n") value(predicate: ":n") none: value(predicate: ":other") own: value
        note: value(predicate: ":note", language: "fr") known: related(predicate: ":knows", inverse: true) { label }
        label swiss: label(language: ["it", "de-CH", "fr"]) unknown: label(language: "ja")
      }
      plain: node(id: ":plain") { label values(predicate: ":other") }
    }`),
  ).toEqual({
    a: {
      values: [9, 10, 100],
      value: 9,
      none: null,
      own: `${EX}a`,
      note: 'y',
      known: [{ label: 'Bee' }, { label: 'See' }],
      label: 'Colour',
      swiss: 'Farbe',
      unknown: 'Colour',
    },
    plain: { label: 'plain', values: [] },
  });
});

test('lists give their items in order', async () => {
  const { engine, one } = await apiWith(`
    :a :circle [(:z 1 :z [(:x :y) :item]) :item] ; :single [(:x) :item] ; :empty [() :item] ; :collection (3 1 2) ;
      :nil () ; :resource :b ; :statement :e ; :loop :cell .
    :b [:e :item] :c . :cell rdf:first 1 ; rdf:rest :cell`);
  await engine.execute('INSERT { ?cell :item "a side branch" } WHERE { ?any [?cell :item] 1 }');
  const items = async (name: string) => {
    const node = await one(`{ node(id: ":a") { related(predicate: ":${name}") { items { label items { label } } } } }`);
    return (
      node.related[0].items?.map((item: any) => item.items?.map((inner: any) => inner.label) ?? item.label) ?? null
    );
  };
  expect(await items('circle')).toEqual(['z', '1', 'z', ['x', 'y']]);
  expect(await items('single')).toEqual(['x']);
  expect(await items('collection')).toEqual(['3', '1', '2']);
  for (const name of ['empty', 'nil']) expect(await items(name)).toEqual([]);
  for (const name of ['resource', 'statement', 'loop']) expect(await items(name)).toBeNull();
});

test('what is not there is null, and a malformed id names its argument', async () => {
  const { data, error } = await apiWith(':a :p :b . :Declared a rdfs:Class');
  expect(
    await data(`{
      node(id: ":nobody") { id } statement(id: ":a") { id } type(id: ":a") { iri } literal: node(id: "5") { id }
      object: node(id: ":b") { label } declared: type(id: ":Declared") { kinds instanceCount }
    }`),
  ).toEqual({
    node: null,
    statement: null,
    type: null,
    literal: null,
    object: { label: 'b' },
    declared: { kinds: [], instanceCount: 0 },
  });
  expect(await error('{ node(id: ":a") { outgoing(predicate: "no such") { totalCount } } }')).toMatchObject({
    code: 'BAD_INPUT',
    argument: 'predicate',
  });
});

test('statements know their graphs', async () => {
  const { data } = await apiWith(':a :p 1 . GRAPH :g { :a :p 2 . :b :p 3 }');
  expect(
    await data(`{
      graphs { shortId }
      statements(graph: ":g", subject: ":a") { totalCount nodes { graph { shortId } object { value } } }
      filtered: statements(graph: ":g", where: { object: { lt: 3 } }) { nodes { object { value } } }
    }`),
  ).toEqual({
    graphs: [{ shortId: ':g' }],
    statements: { totalCount: 1, nodes: [{ graph: { shortId: ':g' }, object: { value: 2 } }] },
    filtered: { nodes: [{ object: { value: 2 } }] },
  });
});

test('types give their counts, relatives and properties', async () => {
  const { one, data } = await exampleApi();
  const part = await one(`{ type(id: ":Part") {
    label(language: "de") kinds instanceCount all: instanceCount(entailment: RDFS) node { __typename }
    subtypes { shortId instanceCount supertypes { shortId } } properties(first: 5) { predicate { shortId } count }
  } }`);
  expect(part).toMatchObject({ label: 'Teil', kinds: ['CLASS'], instanceCount: 5, all: 10 });
  expect(part.subtypes).toEqual([
    { shortId: ':Assembly', instanceCount: 3, supertypes: [{ shortId: ':Part' }] },
    { shortId: ':Fastener', instanceCount: 2, supertypes: [{ shortId: ':Part' }] },
  ]);
  expect(part.properties.map((use: any) => `${use.predicate.shortId} ${use.count}`)).toEqual([
    ':colour 5',
    ':material 5',
    'rdf:type 5',
    'rdfs:label 5',
    ':weighs 2',
  ]);

  const { rail, date, bolt } = await data(`{
    rail: type(id: ":rail") { kinds supertypes { shortId } instances { totalCount nodes { __typename } } }
    date: type(id: "xsd:date") { kinds instances(first: 1) { totalCount nodes { value } } }
    bolt: node(id: ":bolt") { types { shortId } entailed: types(entailment: RDFS) { shortId } }
  }`);
  expect(rail).toEqual({
    kinds: ['PROPERTY'],
    supertypes: [{ shortId: ':route' }],
    instances: { totalCount: 4, nodes: Array(4).fill({ __typename: 'Statement' }) },
  });
  expect(date).toEqual({ kinds: ['DATATYPE'], instances: { totalCount: 7, nodes: [{ value: '2024-02-26' }] } });
  expect([shortIds(bolt.types), shortIds(bolt.entailed)]).toEqual([[':Fastener'], [':Fastener', ':Part']]);
});

test('a hierarchy may have cycles', async () => {
  const { one } = await apiWith(':A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :C rdfs:subClassOf :A, :D');
  const type = await one(`{ type(id: ":A") {
    supertypes(transitive: true) { shortId } subtypes(transitive: true) { shortId } direct: subtypes { shortId } } }`);
  expect(Object.values<any>(type).map(shortIds)).toEqual([[':B', ':C', ':D'], [':B', ':C'], [':C']]);
});

test('fragments, aliases and directives select as the specification says', async () => {
  const { one } = await apiWith(':a :p 1, :b, :e . :a [:e :q] :b');
  const node = await one(
    `query ($no: Boolean!) { node(id: ":a") { related(predicate: ":p") {
      __proto__: shortId label @include(if: $no) ...Parts ... on Literal { name: text } ... on Resource { name: label }
      ... on Statement { object { label } } ... @skip(if: true) { id }
    } } }
    fragment Parts on Statement { object { shortId } }`,
    { no: false },
  );
  expect(node.related.map(Object.values)).toEqual([
    [':b', 'b'],
    [':e', { shortId: ':b', label: 'b' }],
    ['1', '1'],
  ]);
});
