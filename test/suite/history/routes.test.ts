import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { importFiles } from '../../../formats/import/import-files.js';
import { openGraph } from '../../../server/index.js';
import { times } from '../../support/commands.js';
import { inputOf } from '../../support/formats/documents.js';
import { boundsOf, changesOf } from '../../support/history.js';
import { runCli, startService } from '../../support/service.js';
import { emptyEngine, emptyLocation, engineAt, locationFlags, temporaryFolder } from '../../support/stores.js';

const SELECT = 'SELECT ?o { <urn:a> <urn:p> ?o } ORDER BY ?o';

test('every route of the service records its author, and reads the past', async () => {
  const { url, post, update, graphql } = await startService();
  const utf8 = Buffer.from('Zoë 王').toString('latin1');
  await update('INSERT DATA { <urn:a> <urn:p> 1 }', { 'kgsql-author': utf8 });
  await post('/store?default', 'text/turtle', '<urn:a> <urn:p> 2 .', { 'kgsql-author': 'Zoë' });
  await graphql('mutation { deleteNode(id: "<urn:a>") { deleted } }', {}, { 'kgsql-author': 'kim' });
  await update('INSERT DATA { <urn:a> <urn:p> 3 }');
  const { data } = await graphql('{ commits { nodes { author } } }');
  expect(data.commits.nodes.map(({ author }: any) => author)).toEqual([null, 'kim', 'Zoë', 'Zoë 王']);

  const get = (path: string, fields: Record<string, string>, accept: string) =>
    fetch(`${url}${path}?${new URLSearchParams(fields)}`, { headers: { accept } });
  expect(await (await get('/sparql', { query: SELECT, 'as-of': '2' }, 'text/csv')).text()).toBe('o\r\n1\r\n2\r\n');
  expect(await (await get('/store', { default: '', 'as-of': '1' }, 'application/n-triples')).text()).toMatch(
    /^<urn:a> <urn:p> "1"\S* .\n$/,
  );
  expect((await get('/sparql', { query: SELECT, 'as-of': 'soon' }, 'text/csv')).status).toBe(400);
  expect((await post('/sparql?as-of=1', 'application/sparql-update', 'CLEAR ALL')).status).toBe(400);
  expect((await post('/store?default&as-of=1', 'text/turtle', '<urn:a> <urn:p> 4 .')).status).toBe(400);
  expect((await update('CLEAR ALL', { 'kgsql-author': 'x'.repeat(257) })).status).toBe(400);
  expect((await graphql('{ commit { number } }')).data.commit.number).toBe(4);
});

test.each([false, true])('a reader sees the past only with shareHistory, here %s', async (shareHistory) => {
  const { engine, url, graphql, post } = await startService({
    tokens: ['writer'],
    readTokens: ['reader'],
    shareHistory,
  });
  await engine.execute('INSERT DATA { <urn:a> <urn:p> "secret", "public" }');
  await engine.execute('DELETE DATA { <urn:a> <urn:p> "secret" }');
  for (const [token, isOpen] of [
    ['writer', true],
    ['reader', shareHistory],
  ] as const) {
    const headers = { authorization: `Bearer ${token}` };
    for (const query of [
      '{ commit { changes { nodes { statement { label } } } } }',
      '{ commits { nodes { changes { nodes { statement { label } } } } } }',
      '{ node(id: "<urn:a>") { history { nodes { statement { label } } } } }',
      'query @asOf(commit: 1) { statements { nodes { label } } }',
    ]) {
      const answer = await graphql(query, {}, headers);
      expect(JSON.stringify(answer).includes('secret'), query).toBe(isOpen);
      expect(answer.errors?.[0].extensions.code).toBe(isOpen ? undefined : 'FORBIDDEN');
    }
    const status = isOpen ? 200 : 403;
    expect((await post('/sparql?as-of=1', 'application/sparql-query', SELECT, headers)).status).toBe(status);
    expect((await fetch(`${url}/store?default&as-of=1`, { headers })).status).toBe(status);
  }
});

test('the library records an author and a message, and reads the past', async () => {
  const graph = await openGraph(await emptyLocation());
  onTestFinished(() => graph.close());
  const { commit } = await graph.run('INSERT DATA { <urn:a> <urn:p> 1 }', { author: 'kim', message: 'First' });
  expect(commit).toEqual({ number: 1, time: expect.stringMatching(/Z$/), author: 'kim', message: 'First' });
  await graph.run('CLEAR ALL');
  expect(await graph.run(SELECT, { asOf: 1 })).toMatchObject({ rows: [{ o: 1 }], commit: null });
  expect((await graph.run(SELECT, { asOf: new Date(0) })).rows).toEqual([]);
  await expect(graph.run('CLEAR ALL', { asOf: 1 })).rejects.toMatchObject({ code: 'BAD_INPUT' });
});

test('an import is one commit, however many transactions carry it, unless another commit comes between', async () => {
  const engine = await emptyEngine();
  Object.assign(engine.store, { transactionCapacity: 4 });
  const file = (name: string) =>
    inputOf(
      `${name}.nt`,
      times(10, (index) => `<urn:${name}> <urn:p> "${index}" .`, '\n'),
    );
  await importFiles(engine, [file('a')], { author: 'kim' });
  expect((await boundsOf(engine)).latest).toBe(1);
  expect((await changesOf(engine)).map(({ statement }) => statement.object)).toEqual(
    Array.from({ length: 10 }, (_, index) => `"${index}"`),
  );

  let other: Promise<unknown> | undefined;
  const onProgress = ({ phase }: { phase: string }) => {
    if (phase === 'storing') other ??= engine.execute('DELETE WHERE { <urn:b> ?p ?o }');
  };
  await importFiles(engine, [file('b')], { onProgress });
  await other;
  expect(await Promise.all([2, 3, 4].map(async (commit) => (await changesOf(engine, commit)).length))).toEqual([
    4, 4, 6,
  ]);
  expect((await engine.store.check(new Budget())).faults).toEqual([]);
});

test('with --replace, history shows the one corrected cell', async () => {
  const engine = await emptyEngine();
  const table = (price: number) => [inputOf('Part.csv', `id,name,price\n1,Bolt,${price}\n2,Nut,3\n`)];
  await importFiles(engine, table(5));
  await importFiles(engine, table(6), { replace: true });
  const changes = await changesOf(engine, 2);
  expect(changes.map(({ statement }) => statement.predicate)).toEqual(
    changes.map(() => expect.stringMatching(/price$/)),
  );
  expect(changes.at(-1)!.statement.object).toMatch(/^"6"/);
});

test('the command line logs, reads the past, backs up, restores and compacts', async () => {
  const location = await emptyLocation();
  const cli = async (...words: string[]) => {
    const { code, stdout, stderr } = await runCli([...words, ...locationFlags(location)]);
    return code === 0 ? stdout : stderr;
  };
  const folder = temporaryFolder();
  const [file, backup] = [join(folder, 'a.nt'), join(folder, 'backup.kgsql')];
  writeFileSync(file, '<urn:a> <urn:p> "old" .\n');
  await cli('import', file, '--author', 'kim', '--message', 'Load\u001b[2J');
  await cli('query', 'DELETE WHERE { ?s ?p ?o } ; INSERT DATA { <urn:a> <urn:p> "new" }', '--author', 'lee');

  const log = await cli('log');
  expect(log).toMatch(/2 +"[^"]+" +"lee" +1 +0 +1\n1 +"[^"]+" +"kim" +1 +0 +0 +"Load\\u001B\[2J"\n\(2 commits\)/);
  expect(await cli('log', '2')).toMatch(/"deleted" +<urn:a> +<urn:p> +"old".*\n"added" +<urn:a> +<urn:p> +"new"/);
  expect(await cli('query', SELECT, '--as-of', '1', '--format', 'csv')).toBe('o\r\nold\r\n');
  expect(await cli('export', '--as-of', '1')).toMatch(/^\{"format":"kgsql","version":1\}\n.*old/);

  // The backup moves to the embedded store, whichever store it came from.
  writeFileSync(backup, await cli('export', '--history'));
  const copy = ['--data', join(folder, 'copy')];
  expect((await runCli(['import', backup, ...copy])).stdout).toBe('Restored 2 commits, with 3 changes.\n');
  expect((await runCli(['log', ...copy])).stdout).toBe(log);
  expect(await cli('import', backup)).toMatch(/needs an empty store.*Nothing was imported/);

  expect(await cli('compact', '--keep-history', '30d')).toMatch(/^Dropped 0 commits and kept 2\./);
  expect(await cli('compact', '--keep-history', 'none')).toMatch(/^Dropped 2 commits and kept 0\./);
  expect(await cli('query', SELECT, '--as-of', '1')).toMatch(/^BAD_INPUT: .* oldest state that is kept is commit 2\./);
  const engine = await engineAt(location);
  expect((await engine.execute('INSERT DATA { <urn:a> <urn:p> "old" }')).commit?.number).toBe(3);
  expect(await engine.store.check(new Budget())).toEqual({ statements: 2, faults: [] });
});
