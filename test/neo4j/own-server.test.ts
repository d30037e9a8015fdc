import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import neo4j from 'neo4j-driver';
import { expect, onTestFinished, test } from 'vitest';
import { messageOf } from '../../core/runtime/errors.js';
import { installNeo4j } from '../../scripts/neo4j/jars.js';
import { openStore } from '../../storage/open.js';
import { startTestNeo4j, TEST_NEO4J_VERSION } from '../support/neo4j.js';
import { runCli } from '../support/service.js';
import { budget, byId, change, contents, statement, storeAt, TANGLE } from '../support/store-contract.js';
import { temporaryFolder } from '../support/stores.js';

const obstacle = await installNeo4j(TEST_NEO4J_VERSION).then(() => undefined, messageOf);
const isSkipped = obstacle !== undefined && process.env.KGSQL_TEST_REQUIRE_ALL !== '1';
if (isSkipped)
  console.warn(`SKIPPED: the tests of passwords, crashes and restores start a Neo4j of their own. ${obstacle}`);

async function setFirstPassword(url: string, password: string): Promise<void> {
  const driver = neo4j.driver(url, neo4j.auth.basic('neo4j', 'neo4j'), { telemetryDisabled: true });
  await driver
    .session({ database: 'system' })
    .run("ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password", { password });
  await driver.close();
}

// Each test covers several things, as each start of a server takes several seconds.
test.skipIf(isSkipped)(
  'a new server with a password is set up, and the store outlives its crash',
  { timeout: 400_000 },
  async () => {
    const server = await startTestNeo4j({ 'dbms.security.auth_enabled': 'true' });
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

test.skipIf(isSkipped)(
  'open stores outlive the restore of an older backup, which can be read when it is read-only',
  { timeout: 400_000 },
  async () => {
    const server = await startTestNeo4j();
    onTestFinished(() => server.dispose());
    const [data, backup] = [join(server.home, 'data'), temporaryFolder()];
    const urls = [server.url, server.url.replace(/^bolt/, 'neo4j')];
    const stores = await Promise.all(urls.map((neo4j) => storeAt({ neo4j })));
    const kept = [statement('a', 'p', '"kept"', 'e')];
    await change(stores[0], [], kept);
    await server.stop();
    cpSync(data, backup, { recursive: true });
    await server.start();
    for (const [turn, store] of [...stores, ...stores].entries()) {
      await change(store, [], [statement('a', 'p', 'b', `lost${turn}`)]);
    }

    await server.stop('SIGKILL');
    rmSync(data, { recursive: true });
    cpSync(backup, data, { recursive: true });
    server.configure('server.databases.default_to_read_only', 'true');
    await server.start();
    for (const store of stores) {
      expect(await contents(store)).toEqual(kept);
      expect(await store.check(budget())).toEqual({ statements: 1, faults: [] });
      await expect(change(store, kept, [])).rejects.toMatchObject({ code: 'READ_ONLY' });
    }
    for (const command of [['export'], ['query', '--read-only', 'SELECT ?o { ?s ?p ?o }']]) {
      const run = await runCli([...command, '--neo4j', server.url]);
      expect(run).toMatchObject({ code: 0, stdout: expect.stringContaining('kept') });
    }
  },
);
