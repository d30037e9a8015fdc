import { createClient } from 'graphql-ws';
import { type CryptoKey, exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { bearer, OWNER_RULES, rulesOf, SECRET, tokenFor } from '../../support/access/users.js';
import { startService, type TestServiceOptions } from '../../support/service.js';
import { startWebServer } from '../../support/web-server.js';

const [ISSUER, AUDIENCE] = ['https://id.example.org/', 'notes'];
const MINE = '{ kgsql(query: "SELECT ?who { ?note :owner ?who }") { rows } }';
const inSeconds = (seconds: number) => Math.floor(Date.now() / 1000) + seconds;

async function serviceWith(options: TestServiceOptions) {
  const service = await startService({ rules: rulesOf(OWNER_RULES), ...options });
  await service.engine.execute('INSERT DATA { :a :owner "ann" . :b :owner "bob" }');
  /** The owners that the token sees, or the status and the message of its refusal. */
  const seenBy = async (token?: string) => {
    const response = await service.post(
      '/graphql',
      'application/json',
      JSON.stringify({ query: MINE }),
      token ? bearer(token) : {},
    );
    const { data, errors } = (await response.json()) as any;
    return data ? data.kgsql.rows.map(({ who }: any) => who).sort() : `${response.status} ${errors[0].message}`;
  };
  return { ...service, seenBy };
}

async function newKey(kid: string, alg = 'ES256') {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  const sign = (claims: object = {}, header: object = {}, key: CryptoKey | Uint8Array = privateKey) =>
    new SignJWT({ sub: 'ann', iss: ISSUER, aud: AUDIENCE, exp: inSeconds(86_400), ...claims })
      .setProtectedHeader({ alg, kid, ...header })
      .sign(key);
  return { jwk: { ...(await exportJWK(publicKey)), kid }, publicKey, sign };
}

async function withProvider(...keys: { jwk: object }[]) {
  const provider = { keys, isDown: false };
  const { url, received } = await startWebServer((_, response) =>
    provider.isDown ? response.destroy() : response.end(JSON.stringify({ keys: provider.keys.map(({ jwk }) => jwk) })),
  );
  return {
    provider,
    received,
    ...(await serviceWith({ jwks: `${url}/keys`, jwtIssuer: ISSUER, jwtAudience: AUDIENCE })),
  };
}

function clockAhead() {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  return (seconds: number) => vi.setSystemTime(Date.now() + seconds * 1000);
}

describe('with a key set', () => {
  test('a token is refused for its algorithm, key, issuer, audience, expiry or claims', async () => {
    const [key, rsa, stranger] = [await newKey('one'), await newKey('rsa', 'RS256'), await newKey('one')];
    const { seenBy, received } = await withProvider(key, rsa);
    const refused = (cause: string) => `401 The token is not valid: ${cause}.`;
    const publicText = Buffer.from(await exportSPKI(rsa.publicKey));
    const cases: [Promise<string> | string, unknown][] = [
      [key.sign(), ['ann']],
      [rsa.sign({ sub: 'bob', aud: ['other', AUDIENCE] }), ['bob']],
      [rsa.sign({}, { alg: 'HS256' }, publicText), refused('its algorithm is not accepted')],
      [
        new UnsecuredJWT({ sub: 'ann', iss: ISSUER, aud: AUDIENCE, exp: inSeconds(60) }).encode(),
        refused('its algorithm is not accepted'),
      ],
      [stranger.sign(), refused('its signature is wrong')],
      [key.sign({ iss: 'https://other.example.org/' }), refused('its "iss" is not accepted')],
      [key.sign({ aud: 'other' }), refused('its "aud" is not accepted')],
      [key.sign({ aud: undefined }), refused('it has no "aud"')],
      [key.sign({ exp: undefined }), refused('it has no "exp"')],
      [key.sign({ exp: inSeconds(-1) }), '401 The token has expired.'],
      [key.sign({ nbf: inSeconds(60) }), refused('its "nbf" is not accepted')],
      [key.sign({ sub: undefined }), refused('it has no "sub"')],
      [key.sign({ sub: 7 }), refused('its "sub" must be the name of a user')],
      [key.sign({ roles: [1] }), refused('its "roles" must be a list of names')],
      ['not.a.token', '401 The token is not valid.'],
    ];
    for (const [token, expected] of cases) expect(await seenBy(await token)).toEqual(expected);
    expect(received).toHaveLength(1);
  });

  test('a new key works at once, and a withdrawn one stops within a minute', async () => {
    const advance = clockAhead();
    const [old, current, next] = [await newKey('old'), await newKey('current'), await newKey('next')];
    const { provider, seenBy, received } = await withProvider(old);
    const [oldToken, currentToken] = [await old.sign(), await current.sign()];
    expect(await seenBy(oldToken)).toEqual(['ann']);

    provider.keys = [current];
    advance(2);
    expect(await seenBy(currentToken)).toEqual(['ann']);
    advance(2);
    expect(await seenBy(oldToken)).toMatch(/^401 .*does not have its key/);

    provider.keys = [next];
    advance(61);
    const asked = received.length;
    const answers = await Promise.all(Array.from({ length: 10 }, () => seenBy(currentToken)));
    expect(new Set(answers)).toEqual(new Set(['401 The token is not valid: the key set does not have its key.']));
    expect(received.length - asked).toBeLessThanOrEqual(3);
  });

  test('in an outage the known keys serve for an hour, and other tokens are told to try again', async () => {
    const advance = clockAhead();
    const [key, unknown] = [await newKey('one'), await newKey('two')];
    const { provider, seenBy, logs } = await withProvider(key);
    const [token, unavailable] = [await key.sign(), /^503 The token cannot be checked/];
    provider.isDown = true;
    expect(await seenBy(token)).toMatch(unavailable);
    expect(await seenBy()).toEqual([]);
    expect(logs.filter(({ msg }) => msg.includes('key set'))).toHaveLength(1);

    const after = (seconds: number, isDown: boolean, asking = token) => {
      advance(seconds);
      provider.isDown = isDown;
      return seenBy(asking);
    };
    expect(await after(2, false)).toEqual(['ann']);
    expect(await after(120, true)).toEqual(['ann']);
    expect(await after(2, true, await unknown.sign())).toMatch(unavailable);
    expect(await after(3600, true)).toMatch(unavailable);
    expect(await after(2, false)).toEqual(['ann']);
  });
});

describe('with a secret', () => {
  test('every route knows the user, and the service’s own tokens stand above the rules', async () => {
    const { url, seenBy, query, update, graphql, logs } = await serviceWith({
      jwtSecret: SECRET,
      tokens: ['all'],
      readTokens: ['look'],
    });
    const ann = await tokenFor('ann');
    expect([await seenBy(), await seenBy(ann), await seenBy('all'), await seenBy('look')]).toEqual([
      [],
      ['ann'],
      ['ann', 'bob'],
      ['ann', 'bob'],
    ]);
    const other = await new SignJWT({ sub: 'ann', exp: inSeconds(60) })
      .setProtectedHeader({ alg: 'HS512' })
      .sign(Buffer.from(SECRET));
    expect(await seenBy(other)).toMatch(/^401 .*algorithm/);

    for (const response of [
      await query('SELECT * { ?s ?p ?o }', bearer(ann)),
      await fetch(`${url}/store`, { headers: bearer(ann) }),
    ]) {
      expect(response.headers.get('vary')).toContain('authorization');
      expect((await response.text()).match(/"(ann|bob)"/g)).toEqual(['"ann"']);
    }
    const statusOf = async (path: string, token: string) =>
      (await fetch(url + path, { headers: bearer(token) })).status;
    for (const path of ['/graphql?query={__typename}', '/sparql?query=ASK{}', '/store', '/metrics'])
      expect(await statusOf(path, `${ann}x`), path).toBe(401);
    expect([await statusOf('/metrics', ann), await statusOf('/metrics', 'look')]).toEqual([403, 200]);

    const insert = 'INSERT DATA { <urn:kgsql:default:a> <urn:p> 1 }';
    expect((await update(insert, bearer(await tokenFor('bob')))).status).toBe(403);
    expect((await update(insert, { ...bearer(ann), 'kgsql-author': 'bob' })).status).toBe(204);
    expect((await graphql('{ commit { author } }', {}, bearer('all'))).data.commit.author).toBe('ann');
    expect(JSON.stringify(logs)).not.toContain(ann);
  });

  test.each([
    [undefined, { roles: ['auditor'] }],
    [undefined, { roles: 'auditor' }],
    ['realm_access.roles', { realm_access: { roles: ['auditor'] } }],
    ['https://example.org/roles', { 'https://example.org/roles': ['auditor'] }],
  ])('roles come from the claim %s', async (jwtRolesClaim, claims) => {
    const { seenBy } = await serviceWith({
      jwtSecret: SECRET,
      jwtRolesClaim,
      rules: rulesOf([{ allow: 'read', role: 'auditor' }]),
    });
    expect([await seenBy(await tokenFor('cy', claims)), await seenBy(await tokenFor('cy'))]).toEqual([
      ['ann', 'bob'],
      [],
    ]);
  });

  test('a subscription ends when its token expires, over HTTP and on a WebSocket', async () => {
    const { url, engine, post } = await serviceWith({ jwtSecret: SECRET });
    const query = 'subscription { changes { statement { object { value } } } }';
    const connect = (token: string, closed?: (event: any) => void) => {
      const client = createClient({
        url: `${url.replace('http', 'ws')}/graphql`,
        webSocketImpl: WebSocket,
        connectionParams: { token },
        retryAttempts: 0,
        lazyCloseTimeout: 60_000,
        on: { closed },
      });
      onTestFinished(() => client.terminate());
      return client;
    };
    await expect(connect('bad').iterate({ query }).next()).rejects.toMatchObject({ code: 4403 });

    const advance = clockAhead();
    const token = await tokenFor('ann', { exp: inSeconds(1) });
    let closed: any;
    const client = connect(token, (event) => (closed = event));
    const events = client.iterate({ query });
    expect((await client.iterate({ query: MINE }).next()).value.data.kgsql.rows).toEqual([{ who: 'ann' }]);
    const stream = await post('/graphql', 'application/json', JSON.stringify({ query }), {
      ...bearer(token),
      accept: 'text/event-stream',
    });
    await engine.execute('INSERT DATA { :b :says "no" . :a :says "yes" }');
    expect((await events.next()).value.data.changes.statement.object.value).toBe('yes');

    advance(2);
    await expect(events.next()).rejects.toEqual([
      { message: 'The token has expired.', extensions: { code: 'UNAUTHENTICATED' } },
    ]);
    expect((await stream.text()).match(/"yes"|"no"|UNAUTHENTICATED/g)).toEqual(['"yes"', 'UNAUTHENTICATED']);
    await vi.waitUntil(() => closed, 10_000);
    expect(closed).toMatchObject({ code: 4403, reason: 'UNAUTHENTICATED: The token has expired.' });
  });
});
