import neo4j from 'neo4j-driver';
import { expect, onTestFinished, test } from 'vitest';
import { messageOf } from '../../core/runtime/errors.js';
import { literal } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { adminImport, settingsToServe } from '../../scripts/neo4j/admin-import.js';
import { installNeo4j } from '../../scripts/neo4j/jars.js';
import { startTestNeo4j, TEST_NEO4J_VERSION, wipedNeo4j } from '../support/neo4j.js';
import { runCli } from '../support/service.js';
import { budget, byId, change, contents, statement, storeAt, TANGLE, term } from '../support/store-contract.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

const obstacle = await installNeo4j(TEST_NEO4J_VERSION).then(() => undefined, messageOf);
const isSkipped = obstacle !== undefined && process.env.KGSQL_TEST_REQUIRE_ALL !== '1';
if (isSkipped) console.warn(`SKIPPED: the test of the export for neo4j-admin runs Neo4j's importer. ${obstacle}`);

const AWKWARD = [
  literal(''),
  literal(' a, "b";\t\\" c\\'),
  literal('one\ntwo\r\nthree\r'),
  literal('\0 Zoë 😀 \uFEFF'),
  literal('long "text" '.repeat(100)),
  literal('!'.repeat(2 ** 22)),
  literal('x', term('type;with,marks')),
  ...['-0', '-12', '1'.repeat(30)].map((digits) => literal(digits, XSD.integer)),
  ...['1e300', '5e-324', 'NaN'].map((digits) => literal(digits, XSD.double)),
];
const STATEMENTS = [...TANGLE, ...AWKWARD.map((object, at) => ({ ...statement('a', 'r', 'a', `v${at}`), object }))];

/** Each term's node with its labels, its properties and where its relationships lead. */
async function layoutAt(url: string) {
  const driver = neo4j.driver(url, undefined, { telemetryDisabled: true });
  onTestFinished(() => driver.close());
  const { records } = await driver.executeQuery(`MATCH (node:KgsqlTerm)
    RETURN labels(node), properties(node), [(node)-[link]->(end) | type(link) + end.key] ORDER BY node.key`);
  return records.map((record) => {
    const { since, ...properties } = record.get(1);
    return [record.get(0).sort(), properties, record.get(2).sort()];
  });
}

test.skipIf(isSkipped)(
  "Neo4j's importer makes the store that kgsql's own writes do, and its history starts from there",
  { timeout: 400_000 },
  async () => {
    const [data, exported, home] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
    const source = await storeAt({ data });
    await change(source, [], STATEMENTS);
    await source.write(budget(), (transaction) => transaction.set('prefixes', 'my', 'http://example.org/'));
    const run = await runCli(['export', '--data', data, '--format', 'neo4j-admin', '--output', exported]);
    expect(run).toMatchObject({ code: 0, stderr: '' });

    await adminImport(exported, home, TEST_NEO4J_VERSION);
    const server = await startTestNeo4j(settingsToServe(home));
    onTestFinished(() => server.dispose());
    const engine = await engineAt({ neo4j: server.url });
    const written = await wipedNeo4j();
    await change(await storeAt(written), [], STATEMENTS);
    expect(await layoutAt(server.url)).toEqual(await layoutAt(written.neo4j));
    expect(await contents(engine.store)).toEqual(byId(STATEMENTS));

    await engine.execute('DELETE WHERE { my:a my:r ?value }');
    const countAsOf = async (asOf: number) => {
      const reader = await engine.read({ asOf, seesPast: true });
      return reader.snapshot.countStatements([{}]).finally(() => reader.close());
    };
    expect([await countAsOf(0), await countAsOf(1)]).toEqual([[STATEMENTS.length], [TANGLE.length]]);
    expect(await engine.store.check(budget())).toEqual({ statements: TANGLE.length, faults: [] });
  },
);

test('the export needs a folder, and takes the whole store', async () => {
  const exporting = ['export', '--data', temporaryFolder(), '--format', 'neo4j-admin'];
  expect((await runCli(exporting)).stderr).toContain('--output names their folder');
  expect((await runCli([...exporting, '--output', temporaryFolder(), '--graph', 'default'])).stderr).toContain(
    'neo4j-admin holds every graph',
  );
});
