import { parse, subscribe } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import type { Engine, RequestOptions } from '../../../kgsql/api.js';
import { createSchema } from '../../../schema/schema.js';
import { run, times } from '../../support/commands.js';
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
