import { graphql } from 'graphql';
import { expect, test } from 'vitest';
import { times, watchStore } from '../graphql/support.js';
import { DATA, EX, NAME, names, ONE, SHAPES, typedApi } from './support.js';

test('fields, links in both directions, and facts about facts', async () => {
  const { one, schema, data } = await typedApi();
  const source = `{ supplier(id: ":bosch") {
    id name founded tag city { name } node { label }
    shipment { totalCount nodes { name price suppliers(orderBy: { name: ASC }) { nodes { name } } } }
    shipmentFacts { nodes { id subject { name } value { name } quantity statement { predicate { label } }
      quantityFacts { nodes { value source subject { id } sourceFacts { nodes { value } } } } } }
  } }`;
  expect(await one(source)).toEqual({
    id: `${EX}bosch`,
    name: 'Bosch',
    founded: '1886-11-15',
    tag: ['old'],
    city: { name: 'Lyon' },
    node: { label: 'Bosch' },
    shipment: {
      totalCount: 1,
      nodes: [{ name: 'Nut', price: 0.2, suppliers: { nodes: [{ name: 'Bosch' }, { name: 'Zeiss' }] } }],
    },
    shipmentFacts: {
      nodes: [
        {
          id: `${EX}s4`,
          subject: { name: 'Bosch' },
          value: { name: 'Nut' },
          quantity: 200,
          statement: { predicate: { label: 'shipment' } },
          quantityFacts: {
            nodes: [
              {
                value: 200,
                source: 'Note 4',
                subject: { id: `${EX}s4` },
                sourceFacts: { nodes: [{ value: 'Note 4' }] },
              },
            ],
          },
        },
      ],
    },
  });
  expect(await graphql({ schema, source })).toEqual({ data: await data(source) });
  expect(
    await data(`{
    ebay: supplier(id: ":ebay") { founded tag city { name } } wrong: supplier(id: ":bolt") { id } none: supplier(id: ":x") { id }
    part(id: ":bolt") { suppliers { totalCount } suppliersFacts { totalCount } }
    shipmentFact(id: ":s1") { quantity } other: shipmentFact(id: ":q1") { id } quantityFactList(where: { value: { lt: 100 } }) { totalCount }
  }`),
  ).toEqual({
    ebay: { founded: null, tag: [], city: null },
    wrong: null,
    none: null,
    part: { suppliers: { totalCount: 1 }, suppliersFacts: { totalCount: 2 } },
    shipmentFact: { quantity: 500 },
    other: null,
    quantityFactList: { totalCount: 2 },
  });
});

test('filters', async () => {
  const { one } = await typedApi();
  const ALL = 'Bosch eBay Électricité Zeiss';
  const cases = {
    'name: { eq: "eBay" }': 'eBay',
    'name: { ne: "eBay", notIn: ["Zeiss", "x"] }': 'Bosch Électricité',
    'name: { in: [] }': '',
    'name: { gte: "e", lt: "F" }': 'eBay Électricité',
    'name: { contains: "OS", startsWith: "b", endsWith: "H" }': 'Bosch',
    'id: { in: [":ebay", ":bolt"] }': 'eBay',
    'id: { ne: ":ebay" }': 'Bosch Électricité Zeiss',
    'founded: { gt: "1850-01-01" }': 'Bosch',
    'founded: { ne: "1846-11-17" }': 'Bosch',
    'founded: { isNull: true }': 'eBay Électricité',
    'city: { isNull: false }': 'Bosch Électricité Zeiss',
    'city: { name: { eq: "Lyon" } }': 'Bosch Électricité',
    'not: { city: { name: { eq: "Lyon" } } }': 'eBay Zeiss',
    'tag: { some: { eq: "old" }, none: { eq: "optics" } }': 'Bosch',
    'tag: { all: { eq: "old" } }': 'Bosch eBay Électricité',
    'shipment: { some: {} }': 'Bosch Zeiss',
    'shipment: { none: {} }': 'eBay Électricité',
    'shipment: { some: { price: { eq: 0.1 } } }': 'Zeiss',
    'shipmentFacts: { some: { quantity: { gt: 100 } } }': 'Bosch Zeiss',
    'shipmentFacts: { some: { quantity: { gt: 100 }, value: { name: { eq: "Nut" } } } }': 'Bosch',
    'shipmentFacts: { some: {}, all: { quantity: { in: [200, 500] } } }': 'Bosch',
    'shipmentFacts: { some: { quantityFacts: { some: { source: { eq: "Note 2" } } } } }': 'Zeiss',
    'or: [{ name: { eq: "eBay" } }, { and: [{ tag: { some: {} } }, { city: { id: { eq: ":lyon" } } }] }]': 'Bosch eBay',
    'or: []': '',
    'name: { eq: $unset }': ALL,
    'name: { eq: null }': ALL,
    'not: { name: { eq: $unset } }': ALL,
    'city: { name: { eq: $unset } }': ALL,
    'shipment: { some: { name: { eq: $unset } }, none: { name: { eq: $unset } }, all: { name: { eq: $unset } } }': ALL,
    'or: [{ name: { eq: $unset } }]': ALL,
    'or: [{ name: { eq: $unset } }, { name: { eq: "eBay" } }]': 'eBay',
  };
  for (const [where, expected] of Object.entries(cases)) {
    const head = where.includes('$') ? 'query ($unset: String)' : '';
    const list = await one(
      `${head} { supplierList(where: { ${where} }, orderBy: { name: ASC }) { totalCount nodes { name } } }`,
    );
    expect(names(list).join(' '), where).toBe(expected);
    expect(list.totalCount, where).toBe(list.nodes.length);
  }
});

test('sorting, search, and paging by cursor in both directions and by offset', async () => {
  const { one, error } = await typedApi();
  const page = (args: string) =>
    one(`{ supplierList(${args}) { nodes { name } pageInfo { startCursor endCursor hasNextPage hasPreviousPage } } }`);
  expect(names(await page('orderBy: { name: DESC }'))).toEqual(['Zeiss', 'Électricité', 'eBay', 'Bosch']);
  expect(names(await page('orderBy: [{ city: { name: DESC } }, { name: DESC }]'))).toEqual([
    'Électricité',
    'Bosch',
    'Zeiss',
    'eBay',
  ]);
  expect(names(await page('search: "electric"'))).toEqual(['Électricité']);
  for (const order of ['orderBy: { name: ASC }', 'orderBy: { founded: DESC }', 'orderBy: { id: DESC }', '']) {
    const all = names(await page(`first: 9 ${order}`));
    const start = await page(`first: 1 ${order}`);
    expect(names(await page(`first: 2 after: "${start.pageInfo.endCursor}" ${order}`))).toEqual(all.slice(1, 3));
    const end = await page(`last: 1 ${order}`);
    expect(names(await page(`last: 2 before: "${end.pageInfo.startCursor}" ${order}`))).toEqual(all.slice(1, 3));
    const middle = await page(`first: 2 offset: 1 ${order}`);
    expect(names(middle)).toEqual(all.slice(1, 3));
    expect(middle.pageInfo).toMatchObject({ hasNextPage: true, hasPreviousPage: true });
    expect(names(await page(`after: "${middle.pageInfo.endCursor}" ${order}`))).toEqual(all.slice(3));
  }
  const parts = async (args: string) =>
    (await one(`{ supplier(id: ":zeiss") { shipment(${args}) { nodes { name } pageInfo { endCursor } } } }`)).shipment;
  expect(names(await parts(`after: "${(await parts('first: 1')).pageInfo.endCursor}"`))).toEqual(['Nut']);
  expect(names(await parts(`before: "${(await parts('last: 1')).pageInfo.endCursor}"`))).toEqual(['Bolt']);

  const { endCursor } = (await page('orderBy: { name: ASC }')).pageInfo;
  for (const [args, argument] of [
    [`orderBy: { name: DESC }, after: "${endCursor}"`, 'after'],
    ['orderBy: { name: ASC, founded: ASC }', 'orderBy[0]'],
    ['offset: -1', 'offset'],
    ['offset: 1, last: 1', 'offset'],
    ['where: { city: { id: { eq: "?" } } }', 'where.city.id.eq'],
  ]) {
    expect(await error(`{ supplierList(${args}) { nodes { id } } }`)).toMatchObject({ code: 'BAD_INPUT', argument });
  }
});

test('aggregates are exact, cover all pages, and count each item once', async () => {
  const { data } = await typedApi();
  const totals = (count: number, sum: number, avg: number | null) => ({
    shipmentFacts: { aggregate: { quantity: { count, sum, avg } } },
  });
  expect(
    await data(`{
    partList(first: 1, where: { suppliersFacts: { some: {} } }) { aggregate { price { sum min max avg count } } }
    supplierList(orderBy: { name: ASC }) { aggregate { founded { min } } nodes { shipmentFacts { aggregate { quantity { count sum avg } } } } }
  }`),
  ).toEqual({
    partList: { aggregate: { price: { sum: 0.3, min: 0.1, max: 0.2, avg: 0.15, count: 2 } } },
    supplierList: {
      aggregate: { founded: { min: '1846-11-17' } },
      nodes: [totals(1, 200, 200), totals(0, 0, null), totals(0, 0, null), totals(3, 600, 200)],
    },
  });
});

test('subclasses implement an interface, and its list has the instances of all', async () => {
  const { one } = await typedApi(
    `:A sh:targetClass :Party ; sh:property ${NAME} , [ sh:path :partner ; sh:class :Party ; sh:maxCount 1 ] .
     :B sh:targetClass :Firm ; sh:property [ sh:path :staff ; sh:datatype xsd:int ; sh:maxCount 1 ] .
     :C sh:targetClass :Bank ; sh:property [ sh:path :staff ; sh:minCount 1 ] .`,
    `:Firm rdfs:subClassOf :Party . :Bank rdfs:subClassOf :Firm . :Shop rdfs:subClassOf :Firm .
     [:a :Party] rdfs:label "a" ; :partner :c . [:b :Shop] rdfs:label "b" . [:c :Bank] a :Party ; rdfs:label "c" ; :staff "7"^^xsd:int .`,
  );
  expect(
    await one(
      '{ partyList(orderBy: { name: ASC }) { totalCount nodes { __typename name partner { __typename } ... on Firm { staff } } } }',
    ),
  ).toEqual({
    totalCount: 3,
    nodes: [
      { __typename: 'OtherParty', name: 'a', partner: { __typename: 'Bank' } },
      { __typename: 'OtherFirm', name: 'b', partner: null, staff: null },
      { __typename: 'Bank', name: 'c', partner: null, staff: 7 },
    ],
  });
  expect(await one('{ firm(id: ":b") { name } }')).toEqual({ name: 'b' });
});

test('enums, languages, long paths and links to facts', async () => {
  const { one, schema } = await typedApi(
    `${SHAPES} :T sh:targetClass :Thing ; sh:property
      [ sh:path :state ; sh:in ("in use" :retired) ; sh:maxCount 1 ] ,
      [ sh:path :title ; sh:datatype rdf:langString ; sh:uniqueLang true ] ,
      [ sh:path :covers ; sh:class :shipment ] ,
      [ sh:path (:maker :city) ; sh:name "place" ; sh:class :City ; sh:maxCount 1 ] ,
      [ sh:path [ sh:oneOrMorePath :in ] ; sh:name "within" ; sh:class :Thing ] .`,
    `${DATA} [:a :Thing] :state "in use" ; :title "Wheel"@en, "Rad"@de ; :covers :s4 ; :maker :zeiss ; :in :b .
     [:b :Thing] :state :retired ; :title "Tandem"@en, "Zweisitzer"@de ; :in :c . [:c :Thing] :title "Übung"@de .`,
  );
  expect(String(schema.getType('ThingState'))).toBe('ThingState');
  expect(
    await one(`{ thing(id: ":a") {
    state title german: title(language: "de-AT") place { name } within { totalCount } covers { nodes { value { name } quantity } }
    titleFacts(orderBy: { value: ASC }) { nodes { value language } }
  } }`),
  ).toEqual({
    state: 'in_use',
    title: 'Wheel',
    german: 'Rad',
    place: { name: 'Essen' },
    within: { totalCount: 2 },
    covers: { nodes: [{ value: { name: 'Nut' }, quantity: 200 }] },
    titleFacts: {
      nodes: [
        { value: 'Rad', language: 'de' },
        { value: 'Wheel', language: 'en' },
      ],
    },
  });
  const titles = async (args: string) => names(await one(`{ thingList(${args}) { nodes { name: title } } }`));
  expect(await titles('orderBy: { title: ASC }')).toEqual(['Tandem', 'Übung', 'Wheel']);
  expect(await titles('where: { state: { eq: retired } }')).toEqual(['Tandem']);
  expect(await titles('where: { title: { eq: "Rad" } }')).toEqual(['Wheel']);
  expect(await titles('where: { within: { some: { id: { eq: ":c" } } } }, orderBy: { title: DESC }')).toEqual([
    'Wheel',
    'Tandem',
  ]);
});

test('a value that only a warning covers is an error if it does not fit its field', async () => {
  const { send } = await typedApi(
    `:T sh:targetClass :Thing ; sh:property [ sh:path :n ; ${ONE} ] , [ sh:path :n ; sh:datatype xsd:integer ; sh:severity sh:Warning ] .`,
    '[:a :Thing] :n "banana" .',
  );
  expect((await send('{ thing(id: ":a") { n } }')).errors[0].message).toContain('"banana" is no xsd:integer');
});

test('store calls follow the document and not the rows, and the limits apply', async () => {
  const api = await typedApi(
    SHAPES,
    times(
      40,
      (n) => `[:c${n} :City] rdfs:label "C${n}" . [:p${n} :Part] rdfs:label "P${n}" .
      [:n${n} :Supplier] rdfs:label "S${n}" ; :city :c${n} ; [:e${n} :shipment] :p${n} . :e${n} [:q${n} :quantity] ${n + 1} . :q${n} :source "x" .`,
    ),
  );
  const store = watchStore(api.engine);
  const callsFor = async (fields: string, first: number) => {
    expect((await api.one(`{ supplierList(first: ${first}) { nodes { ${fields} } } }`)).nodes).toHaveLength(first);
    return store.calls.splice(0).length;
  };
  const plain = `name version city { name } shipment { totalCount nodes { name suppliers { nodes { name } } } }
    shipmentFacts { totalCount nodes { value { name } quantity quantityFacts { nodes { source } } } }`;
  expect(await callsFor(plain, 40)).toBeLessThanOrEqual((await callsFor(plain, 2)) + 2);
  const refined = `shipmentFacts(where: { quantity: { gt: 0 } }, orderBy: { value: { name: ASC } }) {
    totalCount aggregate { quantity { sum } } nodes { value { name } } }`;
  expect(await callsFor(refined, 40)).toBeLessThan((await callsFor(refined, 2)) + 10);

  expect(await api.error('{ supplierList(first: 10001) { totalCount } }')).toMatchObject({ limit: 'maxPageSize' });
  expect(await api.error('{ supplierList(offset: 2000000) { totalCount } }')).toMatchObject({ limit: 'maxCost' });
  const wide = '{ supplierList(first: 5000) { nodes { shipment(first: 5000) { nodes { name } } } } }';
  expect(await api.error(wide)).toMatchObject({ limit: 'maxCost' });
  const many = `{ supplierList(where: { or: [${times(300, (n) => `{ name: { eq: "${n}" } }`)}] }) { totalCount } }`;
  expect((await api.error(many)).message).toContain('256 conditions');
});
