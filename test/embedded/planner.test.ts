import { beforeAll, describe, expect, test } from 'vitest';
import type { Probe } from '../../storage/source.js';
import { run, times } from '../support/commands.js';
import { sharedEngine } from '../support/shared-engine.js';
import { PROLOGUE } from '../support/short-terms.js';

const PEOPLE = 10_000;
const FRIENDS = 5;

describe('The rows that a plan touches', () => {
  const engine = sharedEngine();

  beforeAll(async () => {
    const friendsOf = (person: number) => times(FRIENDS, (k) => `:p${(person * 7 + k * k * 131 + 1) % PEOPLE}`, ', ');
    const people = times(PEOPLE, (n) => `[:p${n} :Person] :name "P${n}" ; :age ${n % 100} ; :knows ${friendsOf(n)}`);
    await run(engine(), `INSERT DATA { ${people} . :p1 [:e :admires] :p2 . :e :since 2020 . :p7 :badge :gold }`, {
      limits: { timeout: Infinity },
    });
  });

  /** Rows sought in the store plus rows read from it, and the calls that took. */
  async function work(text: string, dialect: 'kgsql' | 'sparql' = 'kgsql') {
    const reader = await engine().read();
    const { snapshot } = reader;
    const done = { touched: 0, calls: 0, rows: 0 };
    for (const method of ['match', 'tally'] as const) {
      const find = snapshot[method]!.bind(snapshot);
      snapshot[method] = async function* (probe: Probe) {
        done.calls++;
        done.touched += probe.size;
        for await (const matches of find(probe)) {
          done.touched += matches.size;
          yield matches;
        }
      };
    }
    done.rows = (await reader.query(PROLOGUE + text, { dialect })).rows.length;
    await reader.close();
    return done;
  }

  test.each([
    ['a star starts at its rarest pattern', 'SELECT * { [?x :Person] :name ?n ; :age ?a ; :badge :gold }', 1],
    ['a chain starts at its constant end', 'SELECT * { ?a :knows ?b . ?b :knows ?c . ?c :name "P8" }', 25],
    ['an annotation leads to its edge', 'SELECT * { ?a [?e ?p] ?b . ?a :name ?n . ?e :since ?year }', 1],
    ['an equality with an IRI is a constant', 'SELECT * { ?a :knows ?b FILTER(?a = :p3) }', 5],
    ['VALUES is passed sideways', 'SELECT * { ?x :name ?n VALUES ?x { :p1 :p2 } }', 2],
    ['OPTIONAL sees the left side', 'SELECT * { :p1 :knows ?x OPTIONAL { ?x :knows ?y . ?y :name ?n } }', 25],
    ['UNION sees what it is joined with', 'SELECT * { { ?x :name ?v } UNION { ?x :age ?v } ?x :badge :gold }', 2],
    ['NOT EXISTS sees the row', 'SELECT * { :p1 :knows ?x FILTER NOT EXISTS { ?x :knows :p1 } }', 5],
    ['MINUS sees the row', 'SELECT * { :p1 :knows ?x MINUS { ?x :age 8 } }', 4],
    ['a subquery sees its variables', 'SELECT * { ?x :badge :gold { SELECT DISTINCT ?x ?y { ?x :knows ?y } } }', 5],
    ['a walk starts at its constant end', 'SELECT * { ?x :knows :p8 {2} }', 25],
  ])('%s', async (_, query, rows) => {
    const done = await work(query);
    expect(done.rows).toBe(rows);
    expect(done.touched).toBeLessThan(150);
  });

  test.each(['kgsql', 'sparql'] as const)(
    'in %s, a filter runs before the joins that it can precede',
    async (dialect) => {
      const done = await work('SELECT * { ?x :age ?a OPTIONAL { ?x :knows ?y } FILTER(?a < 1) }', dialect);
      expect(done.rows).toBe(500);
      expect(done.touched).toBeLessThan(PEOPLE + 1000);
    },
  );

  test('DISTINCT drops repeats between the steps of a chain', async () => {
    const chain = times(8, (step) => `?n${step} :knows ?n${step + 1}`);
    const done = await work(`SELECT DISTINCT ?n8 { :p1 :knows ?n0 . ${chain} }`);
    expect(done.touched).toBeLessThan(FRIENDS ** 9 / 10);
  });

  test('a bounded walk counts its ways in place of following each', async () => {
    const done = await work('SELECT (COUNT(*) AS ?n) { :p1 :knows ?x {9} }');
    expect(done.touched).toBeLessThan(9 * PEOPLE * (FRIENDS + 1));
  });

  test('LIMIT and ASK stop after the first batches', async () => {
    const chain = '{ ?a :knows ?b . ?b :knows ?c . ?c :knows ?d }';
    expect((await work(`SELECT * ${chain} LIMIT 3`)).touched).toBeLessThan(10_000);
    expect((await work(`ASK ${chain}`)).touched).toBeLessThan(10_000);
  });

  test('a large join reads the small side once, and calls the store by the batch', async () => {
    const done = await work('SELECT (COUNT(?a) AS ?n) { ?x :knows ?y . ?y :knows ?z . ?z :age ?a }');
    expect(done.touched).toBeLessThan(PEOPLE * FRIENDS * 10);
    expect(done.calls).toBeLessThan(50);
  });
});
