import { expect, test } from 'vitest';
import { type Api, apiWith, exampleApi, shortIds } from './support.js';

async function listed({ one }: Api, field: string, args: string): Promise<string> {
  const { nodes, totalCount } = await one(`{ ${field}(${args}) { totalCount nodes { shortId } } }`);
  expect(totalCount, args).toBe(nodes.length);
  return shortIds(nodes).join(' ');
}

test('nodes are filtered by values, links and annotations', async () => {
  const api = await exampleApi();
  const suppliers = {
    '{ predicate: ":rating", gte: 5 }': ':mueller :nordic',
    '[{ predicate: ":rating", eq: 4 }, { predicate: ":founded", gt: 1900, lt: 2000 }]': ':acme',
    '{ predicate: ":rating", ne: 4 }': ':mueller :nordic :tejo',
    '{ predicate: ":rating", in: [3, 5] }': ':mueller :nordic :tejo',
    '{ predicate: ":city", is: [":lyon", ":malmo"] }': ':acme :nordic :rhone',
    '{ predicate: ":city", and: { predicate: ":country", eq: "Sweden" } }': ':nordic',
    '{ predicate: ":shipment", annotations: { predicate: ":quantity", gt: 250 } }': ':acme :nordic',
    '{ predicate: ":shipment", is: ":frame", annotations: { predicate: ":quantity", gt: 250 } }': '',
    '{ predicate: ":shipment", type: ":Fastener" }': ':acme',
    '{ not: { predicate: ":city", is: ":lyon" } }': ':mueller :nordic :tejo',
    '{ not: { is: [":acme", ":tejo"] } }': ':mueller :nordic :rhone',
    '{ or: [{ predicate: ":rating", lt: 4 }, { predicate: "rdfs:label", contains: "STEEL" }] }': ':nordic :tejo',
    '{ predicate: "rdfs:label", startsWith: "rh" }': ':rhone',
    '{ predicate: ":rating", gt: null }': ':acme :mueller :nordic :rhone :tejo',
    '{ or: [] }': '',
    '{ predicate: ":rating", in: [] }': '',
  };
  for (const [where, expected] of Object.entries(suppliers)) {
    expect(await listed(api, 'nodes', `type: ":Supplier", where: ${where}`), where).toBe(expected);
  }
  expect(await listed(api, 'nodes', 'where: { predicate: ":billedTo", inverse: true }')).toBe(':veloWorks');
  expect(await listed(api, 'nodes', 'where: { is: [":kim", ":nobody", ":leg1"] }')).toBe(':kim :leg1');
  expect(await listed(api, 'nodes', 'where: { predicate: "rdfs:label", eq: "Lisboa" }')).toBe(':lisbon');
});

test('statements are filtered by their annotations and their parts', async () => {
  const api = await exampleApi();
  const shipments = (args: string) => listed(api, 'statements', `predicate: ":shipment", ${args}`);
  expect(await shipments('where: { predicate: ":quantity", gt: 250 }')).toBe(':shipment1 :shipment3 :shipment5');
  expect(await shipments('where: { predicate: ":date", gte: "2024-04-15" }')).toBe(':shipment2 :shipment3 :shipment6');
  expect(await shipments('where: { subject: { is: ":nordic" }, object: { predicate: ":colour", eq: "red" } }')).toBe(
    ':shipment4',
  );
  expect(await shipments('where: { predicate: ":quantity", annotations: { predicate: ":confidence", lt: 0.9 } }')).toBe(
    ':shipment4',
  );
  expect(
    await listed(
      api,
      'statements',
      'predicate: ":route", entailment: RDFS, where: { predicate: ":kilometres", gt: 880 }',
    ),
  ).toBe(':leg2 :leg6');
  expect(
    await listed(api, 'nodes', 'type: ":Organization", entailment: RDFS, where: { predicate: ":city", is: ":paris" }'),
  ).toBe(':veloWorks');
});

test('each parent gets its own filtered and sorted page', async () => {
  const { one } = await exampleApi();
  const { nodes } = await one(`{ nodes(type: ":Supplier", orderBy: { predicate: ":founded" }) { nodes {
    outgoing(predicate: ":shipment", where: { predicate: ":quantity", gt: 100 }, first: 2,
      orderBy: { predicate: ":quantity", direction: DESC }) { totalCount pageInfo { hasNextPage } nodes { shortId } }
  } } }`);
  expect(
    nodes.map(({ outgoing }: any) => [outgoing.totalCount, outgoing.pageInfo.hasNextPage, ...shortIds(outgoing.nodes)]),
  ).toEqual([
    [1, false, ':shipment5'],
    [1, false, ':shipment7'],
    [3, true, ':shipment1', ':shipment3'],
    [0, false],
    [0, false],
  ]);
});

test('values of mixed kinds never fail a filter', async () => {
  const api = await apiWith(`
    :number :p 10 . :text :p "10" . :word :p "zebra"@en . :link :p :x . :blank :p [] . :truth :p true .
    :broken :p "ten"^^xsd:integer . :early :t "2024-01-01T12:00:00+05:00"^^xsd:dateTime .
    :late :t "2024-01-01T09:00:00Z"^^xsd:dateTime`);
  const passing = (where: string) => listed(api, 'nodes', `where: ${where}`);
  expect(await passing('{ predicate: ":p", gt: 5 }')).toBe(':number');
  expect(await passing('{ predicate: ":p", eq: "10" }')).toBe(':text');
  expect(await passing('{ predicate: ":p", eq: true }')).toBe(':truth');
  expect(await passing('{ predicate: ":p", not: { gt: 5 } }')).toBe(':blank :broken :link :text :truth :word');
  expect(await passing('{ predicate: ":p", or: [{ gt: 5 }, { gt: "z" }] }')).toBe(':number :word');
  expect(await passing('{ predicate: ":t", gt: "2024-01-01T08:00:00Z" }')).toBe(':late');
  expect(await api.error('{ nodes(where: { inverse: true }) { totalCount } }')).toMatchObject({ code: 'BAD_INPUT' });
  expect(await api.error('{ nodes(where: { gt: [1] }) { totalCount } }')).toMatchObject({ argument: 'where.gt' });
});

test('a date compares with a time as its first instant', async () => {
  const { one } = await apiWith(
    ':a :on "2024-04-14"^^xsd:date . :b :on "2024-04-15"^^xsd:date . :c :on "2024-04-15Z"^^xsd:date',
  );
  const passing = async (test: string) =>
    shortIds((await one(`{ nodes(where: { predicate: ":on", ${test} }) { nodes { shortId } } }`)).nodes);
  expect(await passing('gte: "2024-04-15T00:00:00.000Z"')).toEqual([':b', ':c']);
  expect(await passing('lt: "2024-04-15T00:00:00.000Z"')).toEqual([':a']);
});
