import { parse, subscribe } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import type { Engine, RequestOptions } from '../../../kgsql/api.js';
import { History } from '../../../kgsql/history/history.js';
import { createSchema } from '../../../schema/schema.js';
import { run, times } from '../../support/commands.js';
import { withReader } from '../../support/history.js';
import { spawnService } from '../../support/service.js';
import { emptyEngine, emptyLocation, engineAt, locationFlags } from '../../support/stores.js';

async function follow(engine: Engine, args: string, kgsql: RequestOptions = {}) {
  const document = parse(`subscription { changes${args} { kind commit { number } statement { object { value } } } }`);
  const stream: any = await subscribe({ schema: createSchema(engine), document, contextValue: { kgsql } });
  onTestFinished(() => stream.return?.());
  const take = async (count: number) => {
    const events: string[] = [];
    while (events.length < count) {
      const { kind, commit, statement } = (await stream.next()).value.data.changes;
      events.push(`${commit.number} ${kind} ${statement.object.value}`);
    }
    return events;
  };
  return { take, errors: stream.errors };
}

test('a replay joins the live changes with no gap and no repeat, while other processes write', async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  const services = await Promise.all([1, 2].map(() => spawnService(locationFlags(location))));
  await engine.execute('INSERT { <urn:c> [<urn:e> <urn:is>] 1 } WHERE {}');
  const increment =
    'mutation { kgsql(query: "INSERT { ?s [?e <urn:is>] ?n } WHERE { ?s [?e <urn:is>] ?old BIND(?old + 1 AS ?n) }") { updated } }';
  const write = (count: number) =>
    Promise.all(
      services.map(async ({ graphql }) => {
        for (let turn = 0; turn < count; turn++) await graphql(increment);
      }),
    );
  await write(5);
  const writing = write(15);
  const { take } = await follow(engine, '(after: 3)');
  expect(await take(38)).toEqual(Array.from({ length: 38 }, (_, index) => `${index + 4} CHANGED ${index + 4}`));
  await writing;
});

test('a commit larger than the backlog, and than a page of the log, arrives whole and in order', async () => {
  const engine = await emptyEngine({ limits: { maxBacklog: 3 } });
  const { take } = await follow(engine, '(object: "1099")');
  const all = await follow(engine, '');
  await run(engine, `INSERT DATA { :a :p ${times(1100, String, ', ')} }`);
  expect(await take(1)).toEqual(['1 ADDED 1099']);
  expect(await all.take(20)).toEqual(Array.from({ length: 20 }, (_, value) => `1 ADDED ${value}`));
});

test('a subscription about a node gets what its history does', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT DATA { :a [:e :p] 1 . :b :p 2 }');
  const { take } = await follow(engine, '(about: "http://example.org/a", after: 0)');
  await run(engine, 'INSERT DATA { :b :p 3 . :e [:f :q] 4 . :f :r 5 }');
  await run(engine, 'DELETE DATA { :b :p 2 }');
  await run(engine, 'DELETE DATA { :f :r 5 }');
  expect(await take(4)).toEqual(['1 ADDED 1', '2 ADDED 4', '2 ADDED 5', '4 DELETED 5']);
});

test('a reader follows the present, but replays only where history is shared', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT DATA { :a :p 1 }');
  const live = await follow(engine, '', { readOnly: true });
  await run(engine, 'INSERT DATA { :a :p 2 }');
  expect(await live.take(1)).toEqual(['2 ADDED 2']);
  expect((await follow(engine, '(after: 0)', { readOnly: true })).errors[0].extensions.code).toBe('FORBIDDEN');
  expect(await (await follow(engine, '(after: 0)', { readOnly: true, seesPast: true })).take(1)).toEqual(['1 ADDED 1']);
  expect((await follow(engine, '(after: 3)')).errors[0].message).toContain('There is no commit 3');
});

test('a long replay lets other requests run between its pages', async () => {
  const engine = await emptyEngine();
  await run(engine, `INSERT DATA { :a :p ${times(1001, String, ', ')} }`);
  const [first, second] = [await engine.follow({ after: 0 }), await engine.follow({ after: 0 })];
  onTestFinished(async () => void (await Promise.all([first.return(), second.return()])));
  // The second feed finds its pages in the cache, so it never waits for the store.
  for (let count = 0; count < 1001; count++) await first.next();
  await second.next();
  let hasTurned = false;
  setImmediate(() => (hasTurned = true));
  for (let count = 1; count < 1001; count++) await second.next();
  expect(hasTurned).toBe(true);
});

test('a deleted annotation shows the statements that were deleted with it, on whichever page they are', async () => {
  const engine = await emptyEngine();
  await run(engine, `INSERT DATA { :a [:e :p] :b . :e [:f :q] :c . :f :note :d . :x :y ${times(1000, String, ', ')} }`);
  const parts = ['?s :p ?o', '?s :q ?o', ':x :y ?o', '?s :note ?o'].map((pattern) => `DELETE WHERE { ${pattern} }`);
  await run(engine, parts.join(' ; '));
  const feed = await engine.follow({ after: 1 });
  const events = [];
  for await (const event of feed) if (events.push(event) === 1003) break;
  const { change, deleted } = events.at(-1)!;
  expect(deleted.get(deleted.get(change.statement.subject)!.subject)!.subject).toBe('http://example.org/a');
});

test('a commit that can be seen only in part is waited for, and one that is lost is an error', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT DATA { :a :p 1 }');
  await withReader(engine, {}, async ({ snapshot: { log, terms }, budget }) => {
    let isWhole = false;
    const commitWith = async (awaitWriter: () => Promise<unknown>) => {
      const commits = async (numbers: number[]) => (isWhole ? log.commits(numbers) : [undefined]);
      const graph: any = { terms, log: { bounds: () => log.bounds(), commits, awaitWriter } };
      return (await History.open(graph, budget)).commits([1]);
    };
    await expect(commitWith(async () => {})).rejects.toThrow('Commit 1 is missing from the log');
    expect(await commitWith(async () => (isWhole = true))).toMatchObject([{ number: 1, inserted: 1 }]);
  });
});
