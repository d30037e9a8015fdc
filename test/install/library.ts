// A user's program. scripts/try-installs.sh compiles and runs it against the installed package, after importing data.ttl.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { graphql } from 'graphql';
import { type Graph, KgsqlError, openGraph, type Result } from 'kgsql';

const graph: Graph = await openGraph({ data: 'kgsql-data' });

const result: Result = await graph.run('SELECT ?quantity { :acme [?e :shipment] ?part . ?e :quantity ?quantity }', {
  params: { part: { type: 'uri', value: 'http://example.org/bolt' } },
});
assert.deepEqual(result.rows, [{ quantity: 500 }]);

await assert.rejects(graph.run('SELEKT'), (error) => error instanceof KgsqlError && error.code === 'SYNTAX_ERROR');

// @ts-expect-error The types are real, and not `any`.
await assert.rejects(openGraph({ folder: 'kgsql-data' }));

const source = '{ node(id: ":acme") { label } }';
const expected = '{"data":{"node":{"label":"Acme"}}}';
assert.equal(JSON.stringify(await graphql({ schema: graph.schema, source })), expected);

const server = createServer(graph.handler()).listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address() as AddressInfo;
const answer = await fetch(`http://127.0.0.1:${port}/graphql?${new URLSearchParams({ query: source })}`);
assert.equal(await answer.text(), expected);

await graph.close();
server.close();
console.log('The library works.');
