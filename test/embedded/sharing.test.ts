import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import type { Engine } from '../../kgsql/api.js';
import { lines } from '../support/commands.js';
import { runCli, spawnCli, spawnService } from '../support/service.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

const COUNT = 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }';
const OWN_PIDS = ['unshare', '--map-root-user', '--pid', '--kill-child'];
const hasNamespaces = spawnSync(OWN_PIDS[0], [...OWN_PIDS.slice(1), '--mount', 'true']).status === 0;

/** Runs a command with the folder mounted read-only, for that command alone. */
function mountedReadOnly(folder: string): string[] {
  const script = 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0" && exec "$@"';
  return ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, folder];
}

/** Large enough that an export fills its pipe, and so stays open while nobody reads it. */
async function filledStore(): Promise<{ data: string; engine: Engine }> {
  const data = temporaryFolder();
  const engine = await engineAt({ data });
  const values = Array.from({ length: 20_000 }, (_, n) => `"value ${n} ${'-'.repeat(60)}"`);
  await engine.execute(`INSERT DATA { <urn:a> <urn:p> ${values.join(', ')} }`);
  return { data, engine };
}

async function pausedExport(data: string, wrapper: string[] = []) {
  const { child, ended } = spawnCli(['export', '--data', data], { wrapper });
  await once(child.stdout!, 'data');
  child.stdout!.pause();
  const finish = (signal?: NodeJS.Signals) => {
    if (signal) child.kill(signal);
    child.stdout!.resume();
    return ended;
  };
  return finish;
}

/** With a stale reader, this is about 15 MB. */
async function growthFromWrites(data: string, engine: Engine): Promise<number> {
  const before = statSync(join(data, 'data.mdb')).size;
  for (let n = 0; n < 100; n++) await engine.execute(`INSERT DATA { <urn:b> <urn:q> ${n} }`);
  return statSync(join(data, 'data.mdb')).size - before;
}

test.each(['SIGINT', 'SIGKILL'] as const)(
  'a reader that is ended by %s does not make the file grow',
  async (signal) => {
    const { data, engine } = await filledStore();
    await (await pausedExport(data))(signal);
    expect(await growthFromWrites(data, engine)).toBeLessThan(2e6);
  },
);

test('a read-only store refuses writes, and sees those of a store that the process opens later', async () => {
  const data = temporaryFolder();
  await (await engineAt({ data })).close();
  const reader = await engineAt({ data, readOnly: true });
  await expect(reader.store.write(new Budget(), async () => {})).rejects.toMatchObject({ code: 'READ_ONLY' });
  await (await engineAt({ data })).execute('INSERT DATA { <urn:a> <urn:p> 1 }');
  expect(await lines(reader, COUNT)).toEqual(['1']);
});

describe.each([
  ['a writable folder', () => [], true],
  ['a read-only mount', mountedReadOnly, hasNamespaces],
])('on %s', (_, wrapperFor, canRun) => {
  test.runIf(canRun)('the commands that only read work, and change no byte', async () => {
    const data = temporaryFolder();
    const engine = await engineAt({ data });
    await engine.execute('INSERT DATA { <urn:a> <urn:p> "one" }');
    await engine.close();
    const file = join(data, 'data.mdb');
    const [bytes, { mtimeMs }] = [readFileSync(file), statSync(file)];
    const options = { wrapper: wrapperFor(data), env: { KGSQL_DATA: data } };

    const commands = [
      ['query', '--read-only', COUNT, '--format', 'csv'],
      ['query', `# DELETE\nPREFIX insert: <urn:> ${COUNT}`, '--format', 'csv'],
      ['query', COUNT, '--format', 'csv', '--source', data, '--data', temporaryFolder()],
      ['export', '--format', 'ntriples'],
      ['check'],
    ];
    const results = await Promise.all(commands.map((words) => runCli(words, options)));
    expect(results.map(({ stdout, stderr }) => stderr + stdout)).toEqual([
      ...Array(3).fill('n\r\n1\r\n'),
      '<urn:a> <urn:p> "one" .\n',
      'Checked 1 statement: no faults.\n',
    ]);
    const { query } = await spawnService(['--read-only'], options);
    expect(await (await query('ASK { ?s ?p "one" }')).json()).toMatchObject({ boolean: true });
    expect([readFileSync(file).equals(bytes), statSync(file).mtimeMs]).toEqual([true, mtimeMs]);
  });
});

describe.runIf(hasNamespaces)('in a container', () => {
  test('a write to a read-only mount is refused with the way out', async () => {
    const data = temporaryFolder();
    await (await engineAt({ data })).close();
    const { code, stderr } = await runCli(['serve', '--data', data], { wrapper: mountedReadOnly(data) });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^STORE_UNAVAILABLE: Cannot write .*--read-only/)]);
  });

  test('a reader on a read-only mount fails if a writer may have reused its pages', async () => {
    const { data, engine } = await filledStore();
    const finish = await pausedExport(data, mountedReadOnly(data));
    await growthFromWrites(data, engine);
    expect(await finish()).toMatchObject({ code: 1, stderr: expect.stringContaining('Another process changed') });
  });

  test('a second process with the same id is refused with the way out', async () => {
    const data = temporaryFolder();
    const { query } = await spawnService(['--data', data], { wrapper: OWN_PIDS });
    for (const words of [['export'], ['query', 'CLEAR ALL']]) {
      const { code, stderr } = await runCli([...words, '--data', data], { wrapper: OWN_PIDS });
      expect([code, stderr]).toEqual([1, expect.stringMatching(/^STORE_UNAVAILABLE: .*same id.*\(1\).*docker exec/)]);
    }
    expect((await query('ASK {}')).status).toBe(200);
  });

  test('a killed reader does not make the file grow after a restart with the same id', async () => {
    const { data, engine } = await filledStore();
    await (await pausedExport(data, OWN_PIDS))('SIGKILL');
    await spawnService(['--data', data, '--read-only'], { wrapper: OWN_PIDS });
    expect(await growthFromWrites(data, engine)).toBeLessThan(2e6);
  });
});
