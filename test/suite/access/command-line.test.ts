import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openGraph } from '../../../server/index.js';
import { bearer, OWNER_RULES, SECRET, tokenFor } from '../../support/access/users.js';
import { clientOf, runCli, spawnService } from '../../support/service.js';
import { emptyLocation, engineAt, locationFlags, temporaryFolder } from '../../support/stores.js';

const RULES = [
  ...OWNER_RULES,
  { allow: 'write', role: 'editor' },
  {
    deny: 'write',
    role: 'anyone',
    where: 'FILTER(?predicate = :approved)',
    description: 'Only the operator approves.',
  },
];
const OWNERS = '{ kgsql(query: "SELECT ?who { ?s :owner ?who }") { rows } }';

async function setUp(rules: object = RULES) {
  const [location, cwd] = [await emptyLocation(), temporaryFolder()];
  await (await engineAt(location)).execute('INSERT DATA { :a :owner "ann" . :b :owner "bob" }');
  writeFileSync(join(cwd, 'rules.json'), JSON.stringify(rules));
  return { location, cwd, flags: [...locationFlags(location), '--rules', 'rules.json'] };
}

test('kgsql query tries rules out, and says which rule decided a refusal', async () => {
  const { cwd, flags } = await setUp();
  const query = (text: string, ...more: string[]) =>
    runCli(['query', text, '--format', 'csv', ...flags, ...more], { cwd });
  const [seen, unallowed, denied, edited] = await Promise.all([
    query('SELECT ?who { ?s :owner ?who }', '--as', 'ann'),
    query('INSERT DATA { :b :n 1 }', '--as', 'ann'),
    query('INSERT DATA { :a :approved true }', '--as', 'ann', '--role', 'editor'),
    query('INSERT DATA { :b :n 2 }', '--as', 'ann', '--role', 'editor', '--role', 'other'),
  ]);
  expect(seen.stdout.split(/\s+/)).toEqual(['who', 'ann', '']);
  expect(unallowed).toMatchObject({
    code: 1,
    stderr:
      'FORBIDDEN: You may not add the statement :b :n 1. Nothing was written.\nNo rule allows writing: none of those for these roles holds for :b :n 1, with ?entity :b, on the graph before the write.\n',
  });
  expect(denied.stderr).toContain('Denied by rule 5 of rules.json, which holds for :a :approved true, with ?entity :a');
  expect(edited).toMatchObject({ code: 0, stderr: '' });
});

test('kgsql serve takes rules and a secret, and does not start with a rule that it cannot read', async () => {
  const { cwd, flags } = await setUp();
  const { graphql } = await spawnService(flags, { cwd, env: { KGSQL_JWT_SECRET: SECRET } });
  expect((await graphql(OWNERS, {}, bearer(await tokenFor('bob')))).data.kgsql.rows).toEqual([{ who: 'bob' }]);

  writeFileSync(
    join(cwd, 'rules.json'),
    JSON.stringify([RULES[0], { allow: 'read', role: 'user', where: '?entity ex:owner ?user' }]),
  );
  const [unknown, alone] = await Promise.all([
    runCli(['serve', '--port', '0', ...flags], { cwd }),
    runCli(['serve', '--jwt-secret', SECRET], { cwd }),
  ]);
  expect(unknown).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/In rule 2 of rules.json: .*line 1, column 9: .*ex:/),
  });
  expect(alone).toMatchObject({
    code: 1,
    stderr: 'BAD_INPUT: --jwt-secret needs --rules, which say what users may do.\n',
  });
});

test('the library’s handler takes the same options', async () => {
  const graph = await openGraph((await setUp()).location);
  onTestFinished(() => graph.close());
  const server = createServer(graph.handler({ rules: OWNER_RULES as any, jwtSecret: SECRET }));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const { graphql } = clientOf(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  expect((await graphql(OWNERS, {}, bearer(await tokenFor('ann')))).data.kgsql.rows).toEqual([{ who: 'ann' }]);

  const jwks = 'https://id.example.org/keys';
  const cases: [object, string][] = [
    [{ rule: [] }, 'handler has no option "rule". Did you mean "rules"?'],
    [{ jwks }, '"jwks" needs "rules"'],
    [{ rules: [], jwks, jwtIssuer: 'x' }, '"jwks" needs "jwtIssuer" and "jwtAudience"'],
    [{ rules: [], jwks, jwtSecret: SECRET }, 'Give "jwks" or "jwtSecret", not both.'],
    [{ rules: [], jwks: 'keys.json' }, '"jwks" is an https: or http: address.'],
    [{ rules: [], jwtSecret: '' }, '"jwtSecret" is empty.'],
    [{ rules: [], jwtIssuer: 'x' }, '"jwtIssuer" needs "jwks" or "jwtSecret".'],
    [{ rules: [{ allow: 'all', role: 'user' }] }, 'In rule 1 of the option "rules": "allow" is "read", "write"'],
  ];
  for (const [options, message] of cases) expect(() => graph.handler(options)).toThrow(message);
});
