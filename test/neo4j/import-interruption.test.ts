import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runCli, spawnCli } from '../support/service.js';
import { emptyLocation, engineAt, locationFlags, temporaryFolder } from '../support/stores.js';

it('finishes an import that was killed and then interrupted, with no duplicates', async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  const capacity = engine.store.transactionCapacity;
  const total = 3 * capacity;
  const path = join(temporaryFolder(), 'large.nt');
  const lines = Array.from(
    { length: total },
    (_, index) => `_:s${index % 300} <urn:p> _:o${Math.floor(index / 300)} .\n`,
  );
  writeFileSync(path, lines.join(''));
  const command = ['import', path, ...locationFlags(location)];

  async function count(): Promise<number> {
    const reader = await engine.read();
    return (await reader.snapshot.countStatements([{}]).finally(() => reader.close()))[0];
  }
  async function stopAt(stored: number, signal: NodeJS.Signals) {
    const { child, ended } = spawnCli(command);
    await expect.poll(count, { timeout: 100_000 }).toBeGreaterThanOrEqual(stored);
    child.kill(signal);
    return ended;
  }

  await stopAt(capacity, 'SIGKILL');
  const interrupted = await stopAt(2 * capacity, 'SIGINT');
  expect(interrupted.code).toBe(1);
  expect(interrupted.stderr).toContain(
    `${(await count()).toLocaleString('en')} of ${total.toLocaleString('en')} statements were stored`,
  );

  expect(await runCli(command)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('An interrupted run had stored'),
  });
  expect(await count()).toBe(total);
}, 300_000);
