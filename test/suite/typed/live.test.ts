import { graphql, parse, subscribe } from 'graphql';
import { createClient } from 'graphql-ws';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { startService } from '../../support/service.js';
import { names, typedApi } from './support.js';

test('a subscription sends the selection now, and again only when its answer changes', async () => {
  const { engine, one } = await typedApi();
  const { url } = await startService({ engine });
  const client = createClient({ url: `${url.replace('http', 'ws')}/graphql`, webSocketImpl: WebSocket });
  onTestFinished(() => client.dispose());
  const follow = (query: string) => {
    const results = client.iterate({ query });
    return async (): Promise<any> => Object.values((await results.next()).value.data)[0];
  };
  const list = follow(
    'subscription { supplierList(where: { city: { name: { eq: "Lyon" } } }, orderBy: { name: ASC }) { nodes { name } } }',
  );
  const detail = follow('subscription { supplier(id: ":bosch") { city { name } } }');
  expect(names(await list())).toEqual(['Bosch', 'Électricité']);
  expect(await detail()).toEqual({ city: { name: 'Lyon' } });

  await one('mutation { updatePart(id: ":nut", patch: { name: "Lock nut" }) { id } }');
  await one('mutation { updateSupplier(id: ":ebay", patch: { city: ":lyon" }) { id } }');
  expect(names(await list())).toEqual(['Bosch', 'eBay', 'Électricité']);
  await engine.execute('DELETE DATA { :lyon rdfs:label "Lyon" } ; INSERT DATA { :lyon rdfs:label "Lugdunum" }');
  expect(names(await list())).toEqual([]);
  expect(await detail()).toEqual({ city: { name: 'Lugdunum' } });
  await one('mutation { deleteSupplier(id: ":bosch") { id } }');
  expect(await detail()).toBeNull();
});

test('it works in plain graphql-js, counts against the limit, and frees its place when it ends', async () => {
  const { schema, one } = await typedApi(undefined, undefined, { limits: { maxSubscriptions: 1 } });
  const open = (): Promise<any> => subscribe({ schema, document: parse('subscription { part(id: ":nut") { name } }') });
  const results = await open();
  expect((await results.next()).value).toEqual({ data: { part: { name: 'Nut' } } });
  expect((await open()).errors[0].extensions).toMatchObject({ limit: 'maxSubscriptions' });
  await one('mutation { updatePart(id: ":nut", patch: { name: "Lock nut" }) { id } }');
  expect((await results.next()).value).toEqual({ data: { part: { name: 'Lock nut' } } });
  const waiting = results.next();
  await results.return();
  expect((await waiting).done).toBe(true);
  const again = await open();
  expect((await again.next()).value).toEqual({ data: { part: { name: 'Lock nut' } } });
  await again.return();
});

test('a caller who may only read gets versions, but neither history nor writes', async () => {
  const { schema, one } = await typedApi();
  const asReader = (source: string) => graphql({ schema, source, contextValue: { kgsql: { readOnly: true } } });
  const query = '{ part(id: ":nut") { version } }';
  expect(await asReader(query)).toEqual({ data: { part: await one(query) } });
  expect((await asReader('{ part(id: ":nut") { history { totalCount } } }')).errors?.[0].extensions.code).toBe(
    'FORBIDDEN',
  );
  expect((await asReader('mutation { deletePart(id: ":nut") { id } }')).errors?.[0].extensions.code).toBe('READ_ONLY');
});
