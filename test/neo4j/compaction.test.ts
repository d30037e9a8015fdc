import { expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { compactStore } from '../../storage/open.js';
import { run } from '../support/commands.js';
import { withReader } from '../support/history.js';
import { emptyLocation, engineAt } from '../support/stores.js';

test('a request that a compaction overtakes fails, where it would have missed rows', async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  await run(engine, 'INSERT DATA { :a :p 1 }');
  await run(engine, 'CLEAR ALL');
  await withReader(engine, { asOf: 1 }, async (reader) => {
    const history = await reader.history();
    const [commit] = await history.commits([1]);
    await compactStore(location, 2, new Budget());
    const dropped = { code: 'BAD_INPUT', details: { oldest: 2 } };
    await expect(reader.query('SELECT ?o { ?s ?p ?o }')).rejects.toMatchObject(dropped);
    await expect(history.changes(commit!, 0, 1)).rejects.toMatchObject(dropped);
    await expect(history.commits([1])).rejects.toMatchObject(dropped);
  });
});
