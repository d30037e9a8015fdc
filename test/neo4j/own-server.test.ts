import neo4j from 'neo4j-driver';
import { expect, onTestFinished, test } from 'vitest';
import { messageOf } from '../../core/runtime/errors.js';
import { startNeo4j } from '../../scripts/neo4j/disposable.js';
import { neo4jJars } from '../../scripts/neo4j/jars.js';
import { openStore } from '../../storage/open.js';
import { byId, change, contents, storeAt, TANGLE } from '../support/store-contract.js';

const obstacle = await neo4jJars().then(() => undefined, messageOf);
const isSkipped = obstacle !== undefined && process.env.KGSQL_TEST_REQUIRE_ALL !== '1';
if (isSkipped) console.warn(`SKIPPED: the test of passwords and of a crash starts a Neo4j of its own. ${obstacle}`);

async function setFirstPassword(url: string, password: string): Promise<void> {
  const driver = neo4j.driver(url, neo4j.auth.basic('neo4j', 'neo4j'), { telemetryDisabled: true });
  await driver
    .session({ database: 'system' })
    .run("ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password", { password });
  await driver.close();
}

// One test, as each start of a server takes several seconds.
test.skipIf(isSkipped)(
  'a new server with a password is set up, and the store outlives its crash',
  { timeout: 400_000 },
  async () => {
    const server = await startNeo4j({ shortLived: true, settings: { 'dbms.security.auth_enabled': 'true' } });
    onTestFinished(() => server.dispose());
    await setFirstPassword(server.url, 'right password');

    for (const password of [undefined, 'wrong password']) {
      const error = await openStore({ neo4j: server.url, password }).catch((failure) => failure);
      expect(error).toMatchObject({ code: 'STORE_UNAVAILABLE', message: expect.stringContaining('NEO4J_PASSWORD') });
      expect(`${error.stack} ${error.cause.stack}`).not.toContain('wrong password');
    }

    const location = { neo4j: server.url, password: 'right password' };
    const [store] = await Promise.all([storeAt(location), storeAt(location)]);
    await change(store, [], TANGLE);
    await server.stop('SIGKILL');
    await expect(contents(store)).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
    await server.start();
    expect(await contents(store)).toEqual(byId(TANGLE));
  },
);
