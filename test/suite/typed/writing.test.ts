import { expect, test } from 'vitest';
import { EX, names, ONE, SHAPES, typedApi } from './support.js';

const FACTS =
  'shipmentFacts(orderBy: { id: ASC }) { nodes { id value { name } quantity quantityFacts { nodes { id source } } } }';
const COUNT = '{ statements { totalCount } }';

test('create nests facts and nodes, in one commit', async () => {
  const { one, error } = await typedApi();
  const before = await one('{ commit { number } }');
  const made = await one(`mutation { createSupplier(input: {
    name: "Acme", tag: ["a", "b", "a"], city: ":lyon"
    shipmentFacts: [
      { value: ":bolt", quantityFacts: [{ value: 500, source: "Note 7731" }] }
      { create: { id: ":axle", name: "Axle" }, quantityFacts: { value: 1, source: "Call" } }
    ]
  }) { id version tag city { name } shipmentFacts(orderBy: { quantity: DESC }) { nodes { value { id } quantityFacts { nodes { value source } } } } } }`);
  expect(made).toEqual({
    id: expect.stringMatching(/^urn:uuid:/),
    version: before.number + 1,
    tag: ['a', 'b'],
    city: { name: 'Lyon' },
    shipmentFacts: {
      nodes: [
        { value: { id: `${EX}bolt` }, quantityFacts: { nodes: [{ value: 500, source: 'Note 7731' }] } },
        { value: { id: `${EX}axle` }, quantityFacts: { nodes: [{ value: 1, source: 'Call' }] } },
      ],
    },
  });
  expect(await error('mutation { createPart(input: { id: ":axle", name: "x" }) { id } }')).toMatchObject({
    code: 'CONFLICT',
    argument: 'input.id',
  });
});

test('a patch leaves out what stays, null clears, and a repeated value keeps its fact', async () => {
  const { one } = await typedApi();
  const fields = `version name founded tag nameFacts { nodes { id } } ${FACTS}`;
  const before = await one(`{ supplier(id: ":zeiss") { ${fields} } }`);
  const update = (patch: string) => one(`mutation { updateSupplier(id: ":zeiss", patch: { ${patch} }) { ${fields} } }`);
  expect(await update('name: "Zeiss", tag: ["old", "optics"], shipment: [":nut", ":bolt"]')).toEqual(before);

  const after = await update('name: "Carl Zeiss", founded: null, tag: ["old", "new"], shipment: [":nut"]');
  expect(after).toMatchObject({ name: 'Carl Zeiss', founded: null, tag: ['new', 'old'], version: before.version + 2 });
  expect(after.nameFacts).not.toEqual(before.nameFacts);
  expect(after.shipmentFacts.nodes).toEqual(before.shipmentFacts.nodes.slice(2));
  expect(await one('{ statements(subject: ":q1") { totalCount } }')).toEqual({ totalCount: 0 });

  // The store has 0.10, which a client reads as 0.1.
  const price = 'priceFacts { nodes { id } }';
  expect(await one(`mutation { updatePart(id: ":bolt", patch: { price: 0.1 }) { ${price} } }`)).toEqual(
    await one(`{ part(id: ":bolt") { ${price} } }`),
  );
  expect(await one('{ commit { number } }')).toEqual({ number: after.version });
  expect(
    names(
      (
        await one(
          'mutation { updatePart(id: ":nut", patch: { suppliers: [":bosch"] }) { suppliers { nodes { name } } } }',
        )
      ).suppliers,
    ),
  ).toEqual(['Bosch']);
});

test('a changed value is a new fact, and the old one goes into history with its annotations', async () => {
  const { one, error } = await typedApi();
  const same = await one(
    'mutation { updateQuantityFact(id: ":q4", patch: { value: 200, source: "Audit" }) { id source } }',
  );
  expect(same).toEqual({ id: `${EX}q4`, source: 'Audit' });
  const changed = await one(
    'mutation { updateQuantityFact(id: ":q4", patch: { value: 201, source: "Recount" }) { id value source subject { id } } }',
  );
  expect(changed).toMatchObject({ value: 201, source: 'Recount', subject: { id: `${EX}s4` } });
  expect(changed.id).not.toBe(same.id);
  const { history } = await one(
    '{ supplier(id: ":bosch") { history(first: 4) { nodes { kind statement { object { value } } } } } }',
  );
  expect(history.nodes.map(({ kind, statement }: any) => `${kind} ${statement.object.value}`).sort()).toEqual([
    'ADDED 201',
    'ADDED Recount',
    'DELETED 200',
    'DELETED Audit',
  ]);

  const patch = (facts: string) =>
    `mutation { updateSupplier(id: ":zeiss", patch: { shipmentFacts: ${facts} }) { ${FACTS} } }`;
  expect(await error(patch('[{ value: ":bolt" }]'))).toMatchObject({
    code: 'BAD_INPUT',
    argument: 'patch.shipmentFacts[0].id',
  });
  expect(await error(patch('[{ id: ":s4" }]'))).toMatchObject({
    code: 'BAD_INPUT',
    argument: 'patch.shipmentFacts[0].id',
  });
  const { shipmentFacts } = await one(
    patch('[{ id: ":s2" }, { value: ":nut", quantityFacts: { value: 50, source: "Checked" } }]'),
  );
  expect(shipmentFacts.nodes).toEqual([
    {
      id: `${EX}s2`,
      value: { name: 'Bolt' },
      quantity: 50,
      quantityFacts: { nodes: [{ id: `${EX}q2`, source: 'Note 2' }] },
    },
    {
      id: `${EX}s3`,
      value: { name: 'Nut' },
      quantity: 50,
      quantityFacts: { nodes: [{ id: `${EX}q3`, source: 'Checked' }] },
    },
  ]);
});

test('facts are created and deleted by themselves, and a node goes with its links and their annotations', async () => {
  const { one, error } = await typedApi();
  const before = await one(COUNT);
  const create = (subject: string) =>
    `mutation { createShipmentFact(input: { subject: "${subject}", value: ":rim", quantityFacts: { value: 3, source: "x" } }) { id subject { name } quantity } }`;
  const fact = await one(create(':ebay'));
  expect(fact).toMatchObject({ subject: { name: 'eBay' }, quantity: 3 });
  expect(await one(`mutation { deleteShipmentFact(id: "${fact.id}") { id deleted } }`)).toEqual({
    id: fact.id,
    deleted: 3,
  });
  expect(await error(create(':bolt'))).toMatchObject({
    code: 'BAD_INPUT',
    message: 'In input.subject: No Supplier has the id :bolt.',
  });
  expect(await error('mutation { deleteSupplier(id: ":bolt") { id } }')).toMatchObject({
    code: 'BAD_INPUT',
    argument: 'id',
  });
  expect(await error('mutation { updatePart(id: ":nothing", patch: { name: "x" }) { id } }')).toMatchObject({
    code: 'BAD_INPUT',
    argument: 'id',
  });
  expect(await one(COUNT)).toEqual(before);
  expect(await one('mutation { deletePart(id: ":bolt") { deleted } }')).toEqual({ deleted: 9 });
  expect(await one('{ supplier(id: ":zeiss") { shipmentFacts { totalCount } } }')).toEqual({
    shipmentFacts: { totalCount: 1 },
  });
});

test('one value of a list is added and removed without the others, and facts that share a type stay apart', async () => {
  const { one, error } = await typedApi();
  const { id, ...fact } = await one(
    'mutation { createTagFact(input: { subject: ":bosch", value: "new" }) { id __typename value subject { label } } }',
  );
  expect(fact).toEqual({ __typename: 'PlainStringFact', value: 'new', subject: { label: 'Bosch' } });
  const bosch = await one(`{ supplier(id: ":bosch") {
    tag nameFacts { nodes { id } } tagFacts(where: { value: { ne: "old" } }) { totalCount } foundedFacts { aggregate { value { max } } } } }`);
  expect(bosch).toMatchObject({
    tag: ['new', 'old'],
    tagFacts: { totalCount: 1 },
    foundedFacts: { aggregate: { value: { max: '1886-11-15' } } },
  });
  expect((await error(`mutation { deleteTagFact(id: "${bosch.nameFacts.nodes[0].id}") { id } }`)).message).toContain(
    'No TagFact has',
  );
  await one(`mutation { deleteTagFact(id: "${id}") { id } }`);
  expect(await one('{ supplier(id: ":bosch") { tag } }')).toEqual({ tag: ['old'] });
});

test('a stale version is a conflict, also after a change deep in the annotations or a deletion', async () => {
  const { one, send, error } = await typedApi();
  const { version } = await one('{ supplier(id: ":bosch") { version } }');
  const rename = (name: string, ifVersion: number) =>
    `mutation { updateSupplier(id: ":bosch", patch: { name: "${name}" }, ifVersion: ${ifVersion}) { version } }`;
  await one('mutation { updateSupplier(id: ":zeiss", patch: { name: "Z" }) { id } }');
  const race = await Promise.all(['A', 'B'].map((name) => send(rename(name, version))));
  expect(race.map(({ errors }) => errors?.[0].extensions.code).sort()).toEqual(['CONFLICT', undefined]);

  const next = (await one('{ supplier(id: ":bosch") { version } }')).version;
  await one('mutation { updateQuantityFact(id: ":q4", patch: { source: "y" }) { id } }');
  expect(await error(rename('C', next))).toMatchObject({ code: 'CONFLICT', version: next + 1 });
  expect(await error(`mutation { deleteSupplier(id: ":bosch", ifVersion: ${next}) { id } }`)).toMatchObject({
    code: 'CONFLICT',
  });
  await one(`mutation { deleteSupplier(id: ":bosch", ifVersion: ${next + 1}) { id } }`);
  expect((await error(rename('D', next + 1))).message).toContain('was deleted');
});

test('scalars lose no digit, and refuse what does not fit', async () => {
  const types = {
    n: 'integer',
    d: 'decimal',
    b: 'byte',
    f: 'double',
    day: 'date',
    at: 'dateTime',
    ok: 'boolean',
    year: 'gYear',
    hex: 'hexBinary',
  };
  const properties = Object.entries(types).map(
    ([name, type]) => `[ sh:path :${name} ; sh:datatype xsd:${type} ; sh:maxCount 1 ]`,
  );
  const { one, error } = await typedApi(`:T sh:targetClass :Thing ; sh:property ${properties.join(',')} .`, '');
  expect(
    await one('mutation { createThing(input: { n: 12345678901234567890123, d: 0.12345678901234567890123 }) { n d } }'),
  ).toEqual({
    n: '12345678901234567890123',
    d: '0.12345678901234567890123',
  });
  expect(await one('{ thingList(where: { n: { gt: "12345678901234567890122" } }) { totalCount } }')).toEqual({
    totalCount: 1,
  });
  const create = `mutation ($input: ThingInput!) { createThing(input: $input) { ${Object.keys(types).join(' ')} } }`;
  const input = {
    n: 2 ** 53 - 1,
    d: 1e-7,
    b: -128,
    f: 1e300,
    day: '2024-02-29',
    at: '2024-02-29T10:00:00.123456789+02:00',
    ok: false,
    year: '1987',
    hex: 'ff',
  };
  expect(await one(create, { input })).toEqual(input);
  for (const bad of [
    { n: 'banana' },
    { n: 1.5 },
    { n: 2 ** 60 },
    { n: true },
    { d: '1e3' },
    { b: 128 },
    { day: '2023-02-29' },
    { day: 20240101 },
    { at: '2024-02-29' },
    { hex: 'f' },
  ]) {
    expect(await error(create, { input: bad }), JSON.stringify(bad)).toMatchObject({ code: 'BAD_INPUT' });
  }
});

test('a text keeps its language, defaults fill in, and new facts go in the graph of their subject', async () => {
  const { one, engine } = await typedApi(
    `:T sh:targetClass :Thing ; sh:property [ sh:path :title ; sh:datatype rdf:langString ; sh:uniqueLang true ] ,
       [ sh:path :state ; sh:in ("new" "used") ; sh:defaultValue "new" ; ${ONE} ] .`,
    'GRAPH :g { [:a :Thing] :title "Wheel"@en, "Rad"@de ; :state "used" }',
  );
  const retitle = async (title: string) => {
    await one(
      `mutation ($de: String = "Laufrad") { updateThing(id: ":a", patch: { title: ${title} }) { id title(language: [$de]) } }`.replace(
        'String =',
        'String! =',
      ),
    );
    return (await engine.execute('SELECT ?t { GRAPH :g { :a :title ?t } } ORDER BY ?t')).rows.flat();
  };
  expect(await retitle('"Rim"')).toEqual(['"Rad"@de', '"Rim"@en']);
  expect(await retitle('{ value: $de, language: "de" }')).toEqual(['"Laufrad"@de', '"Rim"@en']);
  expect(await retitle('{ value: "Roue", language: "fr" }')).toEqual(['"Laufrad"@de', '"Rim"@en', '"Roue"@fr']);
  expect(await retitle('null')).toEqual([]);
  expect(await one('mutation { createThing(input: {}) { state } }')).toEqual({ state: 'new' });
});

test('with @commit, later fields see the earlier ones, and a failure undoes all', async () => {
  const { data, error, one } = await typedApi(SHAPES);
  const before = await one(COUNT);
  const both = (id: string) => `mutation @commit(message: "both") {
    createCity(input: { id: ":oslo", name: "Oslo" }) { version }
    updateCity(id: "${id}", patch: { name: "Christiania" }) { version name } }`;
  expect(await error(both(':bergen'))).toMatchObject({ code: 'BAD_INPUT' });
  expect(await one(COUNT)).toEqual(before);
  const { createCity, updateCity } = await data(both(':oslo'));
  expect(updateCity).toEqual({ version: createCity.version, name: 'Christiania' });
});
