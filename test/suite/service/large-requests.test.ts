import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { times } from '../../support/commands.js';
import { crossProduct } from '../../support/http.js';
import { startService } from '../../support/service.js';

describe('GraphQL', () => {
  it('streams a large result, with its errors', async () => {
    const { post } = await startService();
    const query = `{ kgsql(query: "SELECT * { ${crossProduct(4)} } ORDER BY ?v0 ?v1 ?v2 ?v3") { variables rows }
      bad: node(id: "not a term") { id } __typename }`;
    const answer = await post('/graphql', 'application/json', JSON.stringify({ query }));
    expect(answer.headers.get('transfer-encoding')).toBe('chunked');
    const rows = Array.from({ length: 10_000 }, (_, n) =>
      Object.fromEntries([...String(n).padStart(4, '0')].map((digit, place) => [`v${place}`, Number(digit)])),
    );
    const { data, errors }: any = await answer.json();
    expect(JSON.stringify(data)).toBe(
      JSON.stringify({ kgsql: { variables: ['v0', 'v1', 'v2', 'v3'], rows }, bad: null, __typename: 'Query' }),
    );
    expect(errors).toMatchObject([{ path: ['bad'], extensions: { code: 'BAD_INPUT' } }]);
  });

  it.each([
    '{ __typename }',
    '{ nothing }',
    '{ __typename',
    'query($x: Int) { __typename }',
    '{ ...F } fragment F on Query { ...F }',
  ])('answers %s alike, however long the document', async (query) => {
    const { post } = await startService();
    const ask = async (text: string) => {
      const headers = { accept: 'application/graphql-response+json' };
      const answer = await post('/graphql', 'application/json', JSON.stringify({ query: text }), headers);
      return [answer.status, await answer.text()];
    };
    const expected = await ask(`\n${query}`);
    const long = `#${'x'.repeat(10_000)}\n${query}`;
    expect([await ask(long), await ask(long)]).toEqual([expected, expected]);
  });

  it.each([
    ['values in its body', { query: '{ __typename }', extensions: { unread: Array(3000).fill(0) } }],
    ['escapes', { query: `{ node(id: ":${'\\t'.repeat(6000)}") { id } }` }],
    ['lines', { query: `{ __typename }${'#\n'.repeat(6000)}` }],
  ])('counts the %s of a request towards its cost', async (_, body) => {
    const { post } = await startService({ limits: { maxCost: 10_000 } });
    expect(await (await post('/graphql', 'application/json', JSON.stringify(body))).text()).toContain('--max-cost');
  });

  it('refuses a very wide object, but not as many members in several', async () => {
    const { graphql } = await startService();
    const wide = Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`k${index}`, ':']));
    expect(await graphql('{ __typename }', { a: wide, b: wide })).toEqual({ data: { __typename: 'Query' } });
    expect((await graphql('{ __typename }', { a: {}, ...wide })).errors[0].message).toContain('10000 members');
  });
});

it('counts the values that expressions compute towards the memory of a request', async () => {
  const { query, update } = await startService({ limits: { maxMemory: 2 ** 21 } });
  const where = `${crossProduct(4)} BIND(CONCAT(STRUUID(), "${times(100, () => '語', '')}") AS ?text)`;
  expect(await (await query(`SELECT (COUNT(?text) AS ?n) { ${where} }`)).text()).toContain('--max-memory');
  expect(await (await update(`DELETE { ?text ?text ?text } WHERE { ${where} }`)).text()).toContain('--max-memory');
});

it('decodes a long form and a long body in pieces', async () => {
  const { post, query } = await startService();
  const value = '😀é /x'.repeat(250_000);
  const text = `SELECT (MD5("${value}") AS ?hash) {}`;
  const form = new URLSearchParams({ query: text }).toString();
  const hash = createHash('md5').update(value).digest('hex');
  expect(await (await post('/sparql', 'application/x-www-form-urlencoded', form)).text()).toContain(hash);
  expect(await (await query(text)).text()).toContain(hash);
});
