import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { compactStore } from '../../storage/open.js';
import { lines, run, times } from '../support/commands.js';
import { runCli, spawnService } from '../support/service.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

test('the file shrinks, and no word of a forgotten statement is left in it', async () => {
  const data = temporaryFolder();
  const file = join(data, 'data.mdb');
  let engine = await engineAt({ data });
  await run(engine, 'INSERT DATA { :zebracode [:yakid :xeruskey] "Quokka" ; :p "1"^^:wombattype }', {
    message: 'About the quokka',
  });
  await run(engine, `INSERT DATA { ${times(5000, (index) => `:n${index} :p "text ${index}"`)} }`);
  await run(engine, 'CLEAR ALL');
  await run(engine, 'INSERT DATA { :a :p "kept" }');
  await run(engine, 'DELETE DATA { :a :p "kept" }');
  await engine.close();
  const traces = /quokka|zebracode|yakid|xeruskey|wombattype/i;
  expect(readFileSync(file, 'latin1')).toMatch(traces);
  const { size } = statSync(file);

  await compactStore({ data }, 3, new Budget());
  expect(readFileSync(file, 'latin1')).not.toMatch(traces);
  expect(statSync(file).size).toBeLessThan(size / 4);
  engine = await engineAt({ data });
  expect(await lines(engine, 'SELECT ?o { :a :p ?o }', { asOf: 4 })).toEqual(['"kept"']);
  await run(engine, 'INSERT DATA { :zebracode :p "Quokka" }');
  expect(await engine.store.check(new Budget())).toEqual({ statements: 1, faults: [] });
});

test('a statement with many former values keeps each that is still needed, once', async () => {
  const data = temporaryFolder();
  let engine = await engineAt({ data });
  const values = [7, 5, 3, 5, 1, 9];
  for (const value of values) await run(engine, `INSERT DATA { :a [:e :p] ${value} }`);
  await engine.close();
  await compactStore({ data }, 2, new Budget());
  engine = await engineAt({ data });
  expect((await engine.store.check(new Budget())).faults).toEqual([]);
  for (let asOf = 2; asOf <= values.length; asOf++)
    expect(await lines(engine, 'SELECT ?o { :a [:e :p] ?o }', { asOf })).toEqual([String(values[asOf - 1])]);
});

test('it refuses to run beside a service, even an idle one, and leaves the store as it is', async () => {
  const data = temporaryFolder();
  const { child, update, ended } = await spawnService(['--data', data]);
  await update('INSERT DATA { <urn:a> <urn:p> 1 }');
  const before = statSync(join(data, 'data.mdb')).ino;
  expect(await runCli(['compact', '--data', data])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`open in process ${child.pid}, so it cannot be compacted`),
  });
  expect(statSync(join(data, 'data.mdb')).ino).toBe(before);
  child.kill('SIGKILL');
  await ended;
  expect((await runCli(['compact', '--data', data])).code).toBe(0);
});

test('a write to a file that is gone is refused, not lost', async () => {
  const data = temporaryFolder();
  const engine = await engineAt({ data });
  rmSync(join(data, 'data.mdb'));
  await expect(run(engine, 'INSERT DATA { :a :p 1 }')).rejects.toThrow('deleted or compacted');
});

test('a failure while the copy is written is a clear error, and the store stays whole', async () => {
  const data = temporaryFolder();
  const engine = await engineAt({ data });
  await run(engine, 'INSERT DATA { :a :p 1 }');
  await engine.close();
  const budget = Object.assign(new Budget(), { pause: () => Promise.reject(new Error('No space left on device')) });
  await expect(compactStore({ data }, 1, budget)).rejects.toMatchObject({
    code: 'STORE_UNAVAILABLE',
    message: expect.stringContaining(`Cannot compact the store in ${data}: No space left`),
  });
  expect(readdirSync(data)).not.toContain('compacting');
  expect(await lines(await engineAt({ data }), 'SELECT ?o { :a :p ?o }', { asOf: 0 })).toEqual([]);
});

test('it refuses to run beside a process that holds no reader, as an idle one of the first release may', async () => {
  const data = temporaryFolder();
  await (await engineAt({ data })).close();
  const script = `require('lmdb').open({ path: process.argv[1], noSubdir: false, overlappingSync: false });
    console.log('open'); process.stdin.resume();`;
  const child = spawn(process.execPath, ['--eval', script, data]);
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'data');
  await expect(compactStore({ data }, 0, new Budget())).rejects.toThrow('is open in another process');
  child.kill();
  await once(child, 'exit');
  await compactStore({ data }, 0, new Budget());
});
