import { Client, cacheExchange, fetchExchange } from '@urql/core';
import { auditServer } from 'graphql-http';
import { expect, test, vi } from 'vitest';
import { startService } from '../../support/service.js';

test('the GraphQL over HTTP audit passes', async () => {
  const { url } = await startService();
  const results = await auditServer({ url: `${url}/graphql` });
  expect(results.length).toBeGreaterThan(50);
  expect(results.flatMap((result) => (result.status === 'ok' ? [] : [`${result.name}: ${result.reason}`]))).toEqual([]);
});

test('urql queries, mutates, refreshes its cache and subscribes', async () => {
  const { url } = await startService({ example: true });
  const client = new Client({
    url: `${url}/graphql`,
    exchanges: [cacheExchange, fetchExchange],
    fetchSubscriptions: true,
  });
  const quantity = async () =>
    (await client.query('query ($id: ID!) { statement(id: $id) { id object { id value } } }', { id: ':quantity1' }))
      .data.statement.object.value;
  expect(await quantity()).toBe(500);

  const seen: unknown[] = [];
  const subscription = client
    .subscription('subscription { changes(subject: ":shipment1") { kind } }', {})
    .subscribe(({ data }) => seen.push(data?.changes.kind));
  let value = 500;
  // urql does not tell when its subscription is in place.
  await vi.waitFor(
    async () => {
      await client.mutation('mutation ($value: Value) { updateStatement(id: ":quantity1", value: $value) { id } }', {
        value: ++value,
      });
      expect(seen).toContain('CHANGED');
    },
    { timeout: 20_000 },
  );
  subscription.unsubscribe();
  expect(await quantity()).toBe(value);

  const { error } = await client.query('{ kgsql(query: "SELEKT") { rows } }', {});
  expect(error?.graphQLErrors[0].extensions).toMatchObject({ code: 'SYNTAX_ERROR', line: 1, column: 1 });
});

test('an id has one type name, however it is reached', async () => {
  const { graphql } = await startService({ example: true });
  const { data } = await graphql(`{
    statements(first: 1000) { nodes { ...Id subject { ...Id } object { ...Id items { ...Id } } predicate { node { ...Id } } } }
    nodes(first: 1000) { nodes { ...Id } facets { values { node { ...Id } } } }
    kgsql(query: "SELECT ?e ?o { ?s [?e ?p] ?o }") { nodes(variable: "e") { ...Id } objects: nodes(variable: "o") { ...Id } }
    completions(text: "ship") { ...Id }
  } fragment Id on Node { __typename id }`);
  const typeNames = new Map<string, Set<string>>();
  JSON.stringify(data, (_key, value) => {
    if (value?.id) typeNames.set(value.id, (typeNames.get(value.id) ?? new Set()).add(value.__typename));
    return value;
  });
  expect(typeNames.size).toBeGreaterThan(400);
  expect([...typeNames].filter(([, names]) => names.size > 1)).toEqual([]);
});
