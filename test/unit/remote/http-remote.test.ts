import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { httpRemote } from '../../../server/remote/http-remote.js';
import { startWebServer } from '../../support/web-server.js';

const QUERY = 'SELECT * { ?x ?p "a & b + é" }';
const results = (...bindings: unknown[]) => JSON.stringify({ head: { vars: ['x'] }, results: { bindings } });
const startSaying = (body: string) => startWebServer((_, response) => response.end(body));

async function select(url: string, allow = [url], budget = new Budget()) {
  const terms = [];
  for await (const rows of httpRemote(allow).select(url, QUERY, budget)) terms.push(...rows.map((row) => row.get('x')));
  return terms;
}

describe('results', () => {
  it('are read however the bytes are cut', async () => {
    const body = Buffer.from(`\uFEFF${results({ x: { type: 'literal', value: 'é😀', 'xml:lang': 'FR' } }, {})}`);
    const { url, received } = await startWebServer(async (_, response) => {
      for (const byte of body) await nextTurn(response.write(Buffer.of(byte)));
      response.end();
    });
    expect(await select(url)).toEqual(['"é😀"@fr', undefined]);
    expect(received).toMatchObject([{ method: 'POST', query: QUERY }]);
  });

  it('may be long', async () => {
    const rows = Array.from({ length: 5000 }, (_, index) => ({ x: { type: 'uri', value: `urn:${index}` } }));
    expect(await select((await startSaying(results(...rows))).url)).toEqual(rows.map(({ x }) => x.value));
  });

  it('have blank nodes of their own', async () => {
    const { url } = await startSaying(results(...['a', 'b c', 'a'].map((value) => ({ x: { type: 'bnode', value } }))));
    const [first, second] = [await select(url), await select(url)];
    expect(first[0]).toBe(first[2]);
    expect(new Set([...first, ...second]).size).toBe(4);
    expect(first[1]).toMatch(/^_:\w+$/);
  });

  it.each([
    '',
    '<html>',
    '{}',
    '{"boolean": true}',
    results(1),
    results({}).slice(0, -2),
    results({ x: { type: 'uri', value: '> .' } }),
  ])('are refused when they are %s', async (body) => {
    const { url } = await startSaying(body);
    await expect(select(url)).rejects.toMatchObject({
      code: 'STORE_UNAVAILABLE',
      message: expect.stringContaining(url),
    });
  });
});

describe('redirects', () => {
  const startRedirecting = (location: string) =>
    startWebServer((_, response) => response.writeHead(307, { location }).end());

  it('are followed to a listed address, without the credentials of the first', async () => {
    const target = await startSaying(results({}));
    const first = await startRedirecting(target.url);
    expect(await select(first.url, [first.url.replace('//', '//me:p%40ss@'), target.url])).toHaveLength(1);
    expect(first.received[0].headers.authorization).toBe(`Basic ${btoa('me:p@ss')}`);
    expect(target.received[0].headers.authorization).toBeUndefined();
    expect(target.received[0].query).toBe(QUERY);
  });

  it('are not followed to any other', async () => {
    const unlisted = await startSaying(results());
    await expect(select((await startRedirecting(unlisted.url)).url)).rejects.toMatchObject({ code: 'FORBIDDEN' });
    expect(unlisted.received).toEqual([]);
  });

  it('do not go on for ever', async () => {
    await expect(select((await startRedirecting('/again')).url)).rejects.toThrow(/redirected more than 5 times/);
  });
});

it('sends a password with no user name as a bearer token', async () => {
  const { url, received } = await startSaying(results());
  await select(url, [url.replace('//', '//:token@')]);
  expect(received[0].headers.authorization).toBe('Bearer token');
});

it('reports a refusal with what the server said, and a cut connection', async () => {
  const refusing = await startWebServer((_, response) => response.writeHead(400).end('Bad\nquery'));
  await expect(select(refusing.url)).rejects.toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringContaining('400: Bad query'),
  });
  const cutting = await startWebServer((_, response) => response.destroy());
  await expect(select(cutting.url)).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
});

it('limits the size of an answer once unpacked', async () => {
  const { url } = await startWebServer((_, response) =>
    response.setHeader('content-encoding', 'gzip').end(gzipSync(' '.repeat(100_000))),
  );
  const budget = new Budget({ ...DEFAULT_LIMITS, maxDecompressedSize: 10_000 });
  await expect(select(url, [url], budget)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

it('gives up on a silent server when the request times out', async () => {
  const { url } = await startWebServer(() => {});
  await expect(select(url, [url], new Budget({ ...DEFAULT_LIMITS, timeout: 50 }))).rejects.toMatchObject({
    code: 'TIMEOUT',
  });
});

it.each(['is cancelled', 'has read enough'])(
  'hangs up in the middle of an answer when the request %s',
  async (reason) => {
    let hungUp: Promise<unknown> | undefined;
    const { url } = await startWebServer((_, response) => {
      hungUp = once(response, 'close');
      response.write(results({}, {}).slice(0, -3));
    });
    const request = new AbortController();
    const rows = httpRemote([url])
      .select(url, QUERY, new Budget(DEFAULT_LIMITS, request.signal))
      [Symbol.asyncIterator]();
    expect((await rows.next()).done).toBe(false);
    if (reason === 'has read enough') await rows.return?.();
    else {
      request.abort();
      await expect(rows.next()).rejects.toMatchObject({ code: 'CANCELLED' });
    }
    await hungUp;
  },
);
