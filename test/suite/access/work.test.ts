import { graphql } from 'graphql';
import { expect, test } from 'vitest';
import type { Engine } from '../../../kgsql/api.js';
import { createEngine } from '../../../kgsql/engine.js';
import { createSchema } from '../../../schema/schema.js';
import { as } from '../../support/access/users.js';
import { times } from '../../support/commands.js';
import { emptyEngine } from '../../support/stores.js';

const NOTES = 1000;

/** The same store, behind snapshots that count the rows that they give. */
function counting({ store }: Engine) {
  const work = { rows: 0 };
  const read: typeof store.read = async (...args) => {
    const snapshot = await store.read(...args);
    const [match, pageTerms, pageStatements] = [snapshot.match, snapshot.pageTerms, snapshot.pageStatements].map(
      (method: any) => method.bind(snapshot),
    );
    const countPages = (pages: unknown[][]) => {
      work.rows += pages.flat().length;
      return pages;
    };
    return Object.assign(snapshot, {
      async *match(probe: unknown) {
        for await (const matches of match(probe)) {
          work.rows += matches.size;
          yield matches;
        }
      },
      pageTerms: (requests: unknown) => pageTerms(requests).then(countPages),
      pageStatements: (requests: unknown) => pageStatements(requests).then(countPages),
    });
  };
  return {
    work,
    engine: createEngine(new Proxy(store, { get: (target, key) => (key === 'read' ? read : (target as any)[key]) })),
  };
}

test('a user’s reads start from their own statements, and follow later annotations', async () => {
  const whole = await emptyEngine();
  const note = (index: number) =>
    `:n${index} a :Note ; :owner "user${Math.floor(index / 10)}" ; [:t${index} :title] "Note ${index}"`;
  await whole.execute(`INSERT DATA { ${times(NOTES, note, ' . ')} }`);
  const { engine, work } = counting(whole);
  const schema = createSchema(engine);
  const ask = async (source: string) => {
    work.rows = 0;
    const { data, errors } = await graphql({ schema, source, contextValue: { kgsql: as('user57') } });
    expect(errors).toBeUndefined();
    expect(work.rows, source).toBeLessThan(NOTES / 5);
    return Object.values(data!)[0] as any;
  };
  const notes = '{ nodes(type: ":Note", first: 20) { nodes { id } } }';
  const titles = '{ kgsql(query: "SELECT ?title { ?s :title ?title }") { rows } }';
  expect((await ask('{ statements(first: 20) { nodes { id } } }')).nodes).toHaveLength(20);
  expect((await ask('{ nodes(first: 20) { totalCount } }')).totalCount).toBe(10);
  expect((await ask('{ statements(predicate: ":title") { totalCount } }')).totalCount).toBe(10);

  // Enough requests for the service to learn that no annotation has this class or this property.
  for (const source of [notes, titles])
    for (let count = 0; count < 12; count++) await graphql({ schema, source, contextValue: { kgsql: as('user57') } });
  expect((await ask(titles)).rows).toHaveLength(10);
  expect((await ask(notes)).nodes).toHaveLength(10);
  expect(work.rows).toBeLessThan(NOTES / 15);

  await whole.execute('INSERT DATA { :later :title "Of a statement to come" }');
  expect((await ask(titles)).rows).toHaveLength(10);
  await whole.execute('INSERT DATA { :t570 a :Note . :n571 [:later :says] 1 }');
  expect([(await ask(notes)).nodes.length, (await ask(titles)).rows.length]).toEqual([11, 11]);
});
