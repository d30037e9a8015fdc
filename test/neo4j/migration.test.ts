import { expect, it } from 'vitest';
import { importFiles } from '../../formats/import/import-files.js';
import type { Engine } from '../../kgsql/api.js';
import { exported, inputOf } from '../support/formats/documents.js';
import { loadExample } from '../support/service.js';
import { emptyEngine, engineAt, temporaryFolder } from '../support/stores.js';

it('moves a graph from the embedded store to Neo4j and back, with every id and prefix', async () => {
  const [first, last] = [await engineAt({ data: temporaryFolder() }), await engineAt({ data: temporaryFolder() })];
  const neo4j = await emptyEngine();
  const lines = async (engine: Engine) => (await exported(engine, 'kgsql')).split('\n').sort();
  const move = async (from: Engine, to: Engine) => importFiles(to, [inputOf('a.kgsql', await exported(from, 'kgsql'))]);
  await loadExample(first);

  expect((await move(first, neo4j)).inserted).toBeGreaterThan(20);
  await move(neo4j, last);
  expect(await lines(neo4j)).toEqual(await lines(first));
  expect(await lines(last)).toEqual(await lines(first));
  expect(await move(last, first)).toMatchObject({ inserted: 0, replaced: 0 });
});
