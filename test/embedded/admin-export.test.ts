import { expect, test } from 'vitest';
import { exportForAdmin } from '../../storage/neo4j/admin-export.js';
import { emptyEngine } from '../support/stores.js';

// test/neo4j/admin-export.test.ts gives such files to Neo4j's importer.
test('the export for neo4j-admin keeps the mark of a plain graph, which a store cannot regain', async () => {
  const engine = await emptyEngine();
  await engine.execute('INSERT DATA { <urn:s> <urn:p> <urn:o> }');
  const reader = await engine.read();
  const files: Record<string, string> = {};
  for await (const { name, pieces } of exportForAdmin(reader.snapshot, reader.budget))
    for await (const piece of pieces) files[name] = (files[name] ?? '') + piece;
  await reader.close();
  const [header, line] = files['store.csv'].split('\n');
  expect(header).toBe(':ID,name,format:long,prefixes,graph,datatypes:string[]');
  expect(line.replace(/^\d+,/, '')).toBe('"kgsql","2","{}","{""plain"":""true""}",');
});
