import fc from 'fast-check';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { textOf } from '../../core/terms/term.js';
import { lines, run, times } from '../support/commands.js';
import { PROLOGUE } from '../support/short-terms.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

test('trees of three levels stay sound as ranges are written and removed', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  const present = new Set<number>();
  const edit = fc.record({ adds: fc.boolean(), start: fc.nat(30_000), length: fc.constantFrom(1, 3, 130, 9000) });
  const edits = [{ adds: true, start: 0, length: 20_000 }, ...fc.sample(edit, { seed: 1, numRuns: 16 })];
  for (const { adds, start, length } of edits) {
    const statements = times(length, (index) => `:s${(start + index) % 997} :p ${(start + index) * 7919 - 99_999}`);
    await run(engine, `${adds ? 'INSERT' : 'DELETE'} DATA { ${statements} }`);
    for (let n = start; n < start + length; n++) adds ? present.add(n) : present.delete(n);
    const sum = [...present].reduce((total, n) => total + n * 7919 - 99_999, 0);
    expect(await lines(engine, 'SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?sum) { ?s :p ?o }')).toEqual([
      `${present.size} ${sum}`,
    ]);
  }
  expect(await engine.store.check(new Budget())).toEqual({ statements: present.size, faults: [] });
});

test('joins see each write, and each snapshot its own state, however often a predicate is joined on', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  await run(engine, `INSERT DATA { ${times(20_000, (n) => `:s${n} :p 1 ; :q 0`)} }`);
  const sum = `${PROLOGUE} SELECT (SUM(?a + ?b) AS ?sum) { ?s :p ?a ; :q ?b . ?s :p ?c ; :q ?d }`;
  const before = await engine.read();
  for (const [round, subject] of [0, 10_000, 19_999].entries()) {
    await run(engine, `INSERT :s${subject} [?e :p] 2 ; [?f :q] 1 WHERE { :s${subject} [?e :p] ?a ; [?f :q] ?b }`);
    expect(await lines(engine, sum)).toEqual([`${20_002 + 2 * round}`]);
    expect(textOf((await before.query(sum)).rows[0][0]!)).toBe('20000');
  }
  await before.close();
});

test('a snapshot keeps its state while later writes replace its pages', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  await run(engine, `INSERT DATA { ${times(1000, (n) => `:s :p ${n}`)} }`);
  const reader = await engine.read();
  await run(engine, 'CLEAR ALL');
  await run(engine, 'INSERT DATA { :s :p "later" }');
  expect((await reader.query('SELECT * { ?s ?p ?o }')).rows).toHaveLength(1000);
  await reader.close();
});

test('writes that share a commit succeed and fail one by one', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  const write = (n: number) =>
    run(engine, `INSERT DATA { :s :p "word${n}" } ${n % 2 ? '; DELETE ?s { ?s :p ?o }' : ''}`).then(
      () => 'written',
      (error) => error.code,
    );
  const outcomes = await Promise.all(Array.from({ length: 6 }, (_, n) => write(n)));
  expect(outcomes).toEqual(['written', 'BAD_INPUT', 'written', 'BAD_INPUT', 'written', 'BAD_INPUT']);
  expect(await lines(engine, 'SELECT ?o { :s :p ?o } ORDER BY ?o')).toEqual(['"word0"', '"word2"', '"word4"']);
  expect(await engine.store.check(new Budget())).toEqual({ statements: 3, faults: [] });
});

test('a finished write is acknowledged while the next one is still running', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  const first = engine.write((writer) => writer.execute('INSERT DATA { <urn:a> <urn:p> 1 }'));
  await engine.write(async (writer) => {
    await first;
    expect((await writer.query('ASK { ?s ?p 1 }')).boolean).toBe(true);
  });
});

test('a store never mints an id that it has been given', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  const [{ id }] = (await run(engine, 'INSERT DATA { :a :p 1 }')).statements;
  const next = id.replace(/\d+$/, (serial) => `${Number(serial) + 1}`);
  await run(engine, `INSERT :a [<${next}> :p] 2 WHERE {}`);
  expect((await run(engine, 'INSERT DATA { :a :p 3 }')).statements[0].id).not.toBe(next);
  await expect(run(engine, `INSERT :a :p <${id}9999999999999> WHERE {}`)).rejects.toThrow('never minted');
});

test.each([
  ['an index that lags behind', 'The osp index (1 statements) disagrees with the spo index (2).'],
  ['a lost page', 'is missing'],
  ['a lost dictionary entry', 'The dictionary cannot find term'],
  ['a lost word', 'The word index is wrong about term'],
])('check finds %s', async (damage, fault) => {
  const data = temporaryFolder();
  const engine = await engineAt({ data });
  const root = open({ path: data, noSubdir: false, overlappingSync: false });
  const meta = root.openDB('meta', { encoding: 'string' });
  const pages = root.openDB('pages', { encoding: 'binary' });
  const osp = () => JSON.parse(meta.get('head')).roots.osp;
  await run(engine, 'INSERT DATA { :a :p "one" }');
  root.resetReadTxn();
  const earlier = pages.get(osp());
  await run(engine, 'INSERT DATA { :a :p "two" }');
  root.resetReadTxn();

  if (damage === 'an index that lags behind') pages.putSync(osp(), earlier);
  else if (damage === 'a lost page') pages.removeSync(osp());
  else root.openDB(damage === 'a lost word' ? 'words' : 'termIds', {}).clearSync();
  await root.close();
  expect((await engine.store.check(new Budget())).faults.join('\n')).toContain(fault);
});
