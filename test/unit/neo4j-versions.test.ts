import { expect, test } from 'vitest';
import { findJava } from '../../scripts/neo4j/java.js';
import { checkVersion, minJavaFor, settingsFor } from '../../scripts/neo4j/versions.js';

test('each release gets the settings that it knows, and no others', () => {
  const noReports = { 'dbms.usage_report.enabled': 'false', 'client.allow_telemetry': 'false' };
  const cypher25 = { ...noReports, 'db.query.default_language': 'CYPHER_25' };
  expect(settingsFor('5.26.30')).toEqual(noReports);
  expect(settingsFor('2025.05.0')).toEqual(noReports);
  expect(settingsFor('2025.10.1')).toEqual(cypher25);
  expect(settingsFor('2026.08.1')).toEqual({
    ...cypher25,
    'dbms.fleet_manager.enabled': 'false',
    'server.fleet_discovery.enabled': 'false',
  });
  expect(['5.26.30', '2025.01.0', '2026.08.1'].map(minJavaFor)).toEqual([17, 21, 21]);
});

test('a wrong version, or the lack of a Java for it, is explained', async () => {
  expect(() => checkVersion('latest')).toThrow('One looks like 5.26.30');
  expect(() => checkVersion('5.9.0')).toThrow('needs Neo4j 5.26 or later');
  await expect(findJava(999, 'This Neo4j')).rejects.toThrow(/^This Neo4j needs Java 999 or later.*JAVA_HOME/);
});
