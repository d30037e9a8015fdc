import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeEach, expect, it, vi } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { plainValue } from '../../../formats/results/json-terms.js';
import type { Engine } from '../../../kgsql/api.js';
import { times } from '../../support/commands.js';
import { storeOfFormat1 } from '../../support/format-1.js';
import { boundsOf } from '../../support/history.js';
import { runCli, spawnCli, spawnService } from '../../support/service.js';
import { emptyLocation, engineAt, locationFlags, storeKind, temporaryFolder } from '../../support/stores.js';

const { CRASH_ROUNDS, CRASH_SEED = '1' } = process.env;
const PARTS = 20;
/** Enough for the embedded store to commit in a worker. */
const IMPORTED = storeKind === 'embedded' ? 12_000 : 1500;

/** For each round, how far into the work the process is killed. `npm run test:crash` runs 200 of each kind. */
const moments = fc
  .sample(fc.noBias(fc.nat(1000)), { seed: Number(CRASH_SEED), numRuns: Number(CRASH_ROUNDS ?? 2) })
  .map((thousandths) => thousandths / 1000);
const options = CRASH_ROUNDS ? { timeout: 0 } : {};

// The stores are on a disk, and not in memory, so that a kill can come while a commit waits for it.
beforeEach(() => {
  vi.stubEnv('TMPDIR', undefined);
  return () => vi.unstubAllEnvs();
});

async function values(engine: Engine, query: string, asOf?: number) {
  return (await engine.execute(query, { asOf })).rows.map((row) => row.map(plainValue));
}

async function expectSound(engine: Engine) {
  expect((await engine.store.check(new Budget())).faults).toEqual([]);
}

/** Many statements, and a change to a shared one, which must all happen or none. */
function command(name: string): string {
  const parts = Array.from({ length: PARTS }, (_, part) => part).join(', ');
  return `INSERT DATA { <${name}> <urn:part> ${parts} } ;
    DELETE { <urn:tally> <urn:is> ?old } INSERT { <urn:tally> <urn:is> ?new }
    WHERE { <urn:tally> <urn:is> ?old BIND(?old + 1 AS ?new) }`;
}

it('keeps each acknowledged command, and no half of one, when the service is killed', options, async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  await engine.execute('INSERT DATA { <urn:tally> <urn:is> 0 }');
  const acknowledged: string[] = [];

  for (const [round, moment] of moments.entries()) {
    const { update, child, ended } = await spawnService(locationFlags(location));
    const before = acknowledged.length;
    const clients = [0, 1, 2, 3].map(async (client) => {
      for (let serial = 0; serial < 10_000; serial++) {
        const name = `urn:command:${round}:${client}:${serial}`;
        const answer = await update(command(name)).catch(() => undefined);
        if (!answer) return;
        expect(answer.status).toBe(204);
        acknowledged.push(name);
      }
    });
    await expect.poll(() => acknowledged.length, { timeout: 60_000 }).toBeGreaterThan(before);
    await sleep(moment * 300);
    child.kill('SIGKILL');
    await Promise.all([ended, ...clients]);

    const stored = new Map(
      (await values(engine, 'SELECT ?c (COUNT(*) AS ?n) { ?c <urn:part> ?p } GROUP BY ?c')) as any,
    );
    expect(acknowledged.filter((name) => !stored.has(name))).toEqual([]);
    expect(new Set(stored.values())).toEqual(new Set([PARTS]));
    expect(await values(engine, 'SELECT ?n { <urn:tally> <urn:is> ?n }')).toEqual([[stored.size]]);
    // One commit for each command that was kept, so the tally tells each commit's number.
    expect((await boundsOf(engine)).latest).toBe(stored.size + 1);
    expect(await values(engine, 'SELECT ?n { <urn:tally> <urn:is> ?n }', stored.size)).toEqual([[stored.size - 1]]);
  }
  await expectSound(engine);
});

it('keeps all of a killed import or none, and finishes it when run again', options, async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  const file = join(temporaryFolder(), 'data.nt');
  const words = ['import', file, ...locationFlags(location)];
  const count = async () => (await values(engine, 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }'))[0][0];
  writeFileSync(file, Array.from({ length: IMPORTED }, (_, n) => `_:b${n} <urn:p> "text ${n}" .\n`).join(''));
  let duration = 0;
  const importWhole = async () => {
    const start = performance.now();
    expect((await runCli(words)).code).toBe(0);
    duration = performance.now() - start;
    expect(await count()).toBe(IMPORTED);
  };

  await importWhole();
  for (const moment of moments) {
    await engine.execute('CLEAR ALL');
    const { child, ended } = spawnCli(words);
    // The first half of a run is spent starting Node.
    await sleep(duration * (0.5 + moment / 2));
    child.kill('SIGKILL');
    const { code } = await ended;
    // A writer waits for a commit that is under way, where a reader might look just before it.
    await engine.write((writer) => writer.set('prefixes', 'x', 'urn:x:'));
    expect(code === 0 ? [IMPORTED] : [0, IMPORTED]).toContain(await count());
    await expectSound(engine);
  }
  await importWhole();
});

it('keeps the present and all of the kept history when a compaction is killed', options, async () => {
  const location = await emptyLocation();
  const words = ['compact', '--keep-history', 'none', ...locationFlags(location)];
  const opened = async <T>(work: (engine: Engine) => Promise<T>) => {
    const engine = await engineAt(location);
    return work(engine).finally(() => engine.close());
  };
  const rewrite = (engine: Engine, round: number) =>
    engine.execute(`CLEAR ALL ; INSERT DATA { ${times(IMPORTED / 2, (n) => `<urn:n${n}> <urn:p> "${round} ${n}"`)} }`);
  const COUNT = 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }';
  await opened((engine) => rewrite(engine, -1));
  const start = performance.now();
  expect((await runCli(words)).code).toBe(0);
  const duration = performance.now() - start;

  for (const [round, moment] of moments.entries()) {
    const { commit } = await opened((engine) => rewrite(engine, round));
    const { child, ended } = spawnCli(words);
    await sleep(duration * (0.5 + moment / 2));
    child.kill('SIGKILL');
    await ended;
    await opened(async (engine) => {
      await expectSound(engine);
      const { oldest, latest } = await boundsOf(engine);
      expect(latest).toBe(commit?.number);
      for (const asOf of [oldest, undefined]) expect(await values(engine, COUNT, asOf)).toEqual([[IMPORTED / 2]]);
    });
  }
  expect((await runCli(words)).code).toBe(0);
  await opened(expectSound);
});

it('keeps a store of format 1 whole when the write that migrates it is killed', options, async () => {
  const file = join(temporaryFolder(), 'data.nt');
  writeFileSync(
    file,
    times(IMPORTED, (n) => `<urn:n${n}> <urn:p> "text ${n}" .`, '\n'),
  );
  const COUNT = 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }';
  let duration = 0;
  // The first run is not killed, and tells how long one takes.
  for (const moment of [undefined, ...moments]) {
    const { location, statements } = await storeOfFormat1();
    const start = performance.now();
    const { child, ended } = spawnCli(['import', file, ...locationFlags(location)]);
    if (moment !== undefined) await sleep(duration * (0.5 + moment / 2)).then(() => child.kill('SIGKILL'));
    await ended;
    duration ||= performance.now() - start;
    const engine = await engineAt(location);
    await engine.write(async () => {});
    const { latest } = await boundsOf(engine);
    expect(moment === undefined ? [1] : [0, 1]).toContain(latest);
    expect(await values(engine, COUNT)).toEqual([[statements + latest * IMPORTED]]);
    expect(await values(engine, COUNT, 0)).toEqual([[statements]]);
    await expectSound(engine);
    await engine.close();
  }
});

it('loses no update between two service processes', async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  await engine.execute('INSERT { <urn:counter> [<urn:e> <urn:is>] 0 } WHERE {}');
  const services = await Promise.all([1, 2].map(() => spawnService(locationFlags(location))));
  const increment = 'INSERT { ?s [?e <urn:is>] ?new } WHERE { ?s [?e <urn:is>] ?old BIND(?old + 1 AS ?new) }';

  await Promise.all(
    [...services, ...services].map(async ({ graphql }) => {
      for (let turn = 0; turn < 10; turn++) {
        expect(await graphql(`mutation { kgsql(query: "${increment}") { updated } }`)).toEqual({
          data: { kgsql: { updated: 1 } },
        });
      }
    }),
  );
  for (const { query } of services) {
    expect(await (await query('SELECT ?n { ?s <urn:is> ?n }', { accept: 'text/csv' })).text()).toBe('n\r\n40\r\n');
  }
});
