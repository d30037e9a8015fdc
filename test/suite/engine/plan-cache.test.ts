import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, type MockInstance, test, vi } from 'vitest';
import { KgsqlError } from '../../../core/runtime/errors.js';
import { constant, pattern, variable } from '../../../kgsql/algebra/build.js';
import type { CommandOptions, Engine, RequestOptions } from '../../../kgsql/api.js';
import { createEngine } from '../../../kgsql/engine.js';
import { PlanCache } from '../../../kgsql/plan/cache.js';
import { as } from '../../support/access/users.js';
import { lines, run, times } from '../../support/commands.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { LoadedGraph } from '../../support/oracle/loaded-graph.js';
import { printQuery, printUpdate } from '../../support/oracle/print.js';
import { randomGraph } from '../../support/oracle/random-graphs.js';
import { randomQuery } from '../../support/oracle/random-queries.js';
import { randomUpdate } from '../../support/oracle/random-updates.js';
import { expectSameRows } from '../../support/same-rows.js';
import { runCli } from '../../support/service.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { longTerm, PROLOGUE, shortTerm } from '../../support/short-terms.js';
import { emptyLocation, engineAt, locationFlags } from '../../support/stores.js';
import { startEndpoint } from '../../support/web-server.js';
import { federatedEngine } from '../federation/federated.js';

type Options = CommandOptions & RequestOptions;

/** Called once for each plan that is made. */
let added: MockInstance<PlanCache['add']>;
beforeEach(() => {
  added = vi.spyOn(PlanCache.prototype, 'add');
});
afterEach(() => added.mockRestore());

async function plansMadeBy(work: () => Promise<unknown>): Promise<number> {
  const before = added.mock.calls.length;
  await work();
  return added.mock.calls.length - before;
}

/** Asserts that the work finds all its plans in the cache, and gives its result. */
async function cached<T>(work: () => Promise<T>): Promise<T> {
  const before = added.mock.calls.length;
  const result = await work();
  expect(added.mock.calls.length - before, 'plans made').toBe(0);
  return result;
}

const given = (terms: Record<string, string>): Options => ({
  parameters: new Map(Object.entries(terms).map(([name, term]) => [name, longTerm(term)])),
});

describe('A cached plan', () => {
  const shared = sharedEngine();
  let engine: Engine;
  const rows = async (text: string, options?: Options) => (await lines(engine, text, options)).sort();

  /** Starts an engine with an empty cache on these statements. */
  async function load(data: string): Promise<void> {
    await replaceContents(shared(), (writer) => writer.execute(`${PROLOGUE} INSERT DATA { ${data} }`));
    engine = createEngine(shared().store);
  }

  test('serves other parameters, other terms in the text, and algebra built by hand', async () => {
    await load(':a :knows :b . :b :knows :c . :c :knows :a');
    const text = 'SELECT ?z { ?x :knows ?y . ?y :knows ?z }';
    expect(await plansMadeBy(() => rows(text, given({ x: ':a' })))).toBe(1);
    expect(await cached(() => rows(text, given({ x: ':b' })))).toEqual([':a']);
    expect(await cached(() => rows(text.replace('?x', ':c')))).toEqual([':b']);

    const reader = await engine.read();
    const friends = (of: string) =>
      reader.select(pattern(constant(longTerm(of)), constant(longTerm(':knows')), variable('y')), ['y']);
    await friends(':a');
    expect(await cached(() => friends(':b'))).toEqual([[longTerm(':c')]]);
    await reader.close();
  });

  test('is plain data without a term of the request, and running it does not change it', async () => {
    await load(':secret :p 1, 2 GRAPH :g { :secret :q :secret }');
    const text = `SELECT DISTINCT ?o ?n { :secret :p ?o OPTIONAL { ?s :q+ :secret } MINUS { ?o :q :secret }
      GRAPH ?g { OPTIONAL { ?x :q :secret } } { SELECT (SUM(?v + 1) AS ?n) { :secret :p ?v FILTER(?v > 0) } }
      FILTER(?o = 1 || EXISTS { :secret :p ?o }) } ORDER BY ?o STR(?n) LIMIT 5`;
    const { plan } = await run(engine, text, { explain: true });
    const made = added.mock.lastCall![2];
    const copy = structuredClone(made);
    expect(await cached(() => rows(text))).toEqual(['1 5', '2 5']);
    expect(made).toStrictEqual(copy);
    expect(JSON.stringify(made)).not.toContain('secret');
    expect(JSON.stringify(plan)).toContain('secret');
  });

  test('runs in several requests at once', async () => {
    await load(times(20, (n) => `:a :score ${n}`));
    const top = (below: number) =>
      lines(engine, `SELECT ?n { :a :score ?n FILTER(?n < ${below}) } ORDER BY DESC(?n) STR(?n) LIMIT 2`);
    await top(1);
    expect(await cached(() => Promise.all([15, 5, 10].map(top)))).toEqual([
      ['14', '13'],
      ['4', '3'],
      ['9', '8'],
    ]);
  });

  test('is made again for a much commoner term, and both plans are kept', async () => {
    await load(
      `${times(300, (n) => `:s${n} :colour :grey`)} . :s1 :colour :gold . ${times(30, (n) => `:s${n} :size 1`)}`,
    );
    const count = (colour: string) =>
      rows('SELECT (COUNT(*) AS ?n) { ?s :colour ?c ; :size ?z }', given({ c: colour }));
    expect(await plansMadeBy(() => count(':gold').then(() => count(':grey')))).toBe(2);
    expect(await cached(() => Promise.all([count(':gold'), count(':grey')]))).toEqual([['1'], ['30']]);
  });

  test('outlasts a small write, and is made again when the statistics have moved', async () => {
    await load(times(20, (n) => `:s${n} :grows ${n}`));
    const count = () => rows('SELECT (COUNT(*) AS ?n) { ?s :grows ?o }');
    await count();
    await run(engine, 'INSERT DATA { :more :grows 0 }');
    expect(await cached(count)).toEqual(['21']);
    await run(engine, `INSERT DATA { ${times(500, (n) => `:t${n} :grows ${n}`)} }`);
    expect(await plansMadeBy(async () => expect(await count()).toEqual(['521']))).toBe(1);
  });

  test('finds a term that the store did not have when it was made', async () => {
    await load(':a :p :b');
    const [table, scan] = ['SELECT ?o { VALUES ?s { :unheardOf } ?s :p ?o }', 'SELECT ?o { :unheardOf :p ?o }'];
    expect([await rows(table), await rows(scan)]).toEqual([[], []]);
    await run(engine, 'INSERT DATA { :unheardOf :p :c }');
    expect([await cached(() => rows(table)), await rows(scan)]).toEqual([[':c'], [':c']]);
  });

  test('does not confuse the transient ids of different requests', async () => {
    await load(':a :p :b');
    const text = 'SELECT ?v (?v = ?y AS ?same) { BIND(?x AS ?v) }';
    expect(await rows(text, given({ x: ':new1', y: ':new1' }))).toEqual([':new1 true']);
    expect(await cached(() => rows(text, given({ x: ':new2', y: ':new1' })))).toEqual([':new2 false']);
  });

  test('that was made inside a write sees its changes, and nothing of them after a rollback', async () => {
    await load(':a :p :b');
    const text = 'SELECT ?o { VALUES ?s { :doomed } ?s :p ?o }';
    const writing = engine.write(async (writer) => {
      const read = async () => (await writer.query(PROLOGUE + text)).rows.map(([o]) => shortTerm(o!));
      await writer.execute(`${PROLOGUE} INSERT DATA { :doomed :p :first }`);
      expect(await read()).toEqual([':first']);
      await writer.execute(`${PROLOGUE} INSERT DATA { :doomed :p :second }`);
      expect((await cached(read)).sort()).toEqual([':first', ':second']);
      throw new Error('Rolled back');
    });
    await expect(writing).rejects.toThrow('Rolled back');
    // These terms may get the ids that the rollback freed.
    await run(engine, 'INSERT DATA { :heir :p :third }');
    expect((await cached(() => engine.write((writer) => writer.query(PROLOGUE + text)))).rows).toEqual([]);
    expect(await rows(text)).toEqual([]);
  });

  test('serves the WHERE clauses of updates', async () => {
    await load(':a :stock 1 . :b :stock 5');
    const raise = (item: string) =>
      run(
        engine,
        'DELETE { ?x :stock ?n } INSERT { ?x :stock ?m } WHERE { ?x :stock ?n BIND(?n + 1 AS ?m) }',
        given({ x: item }),
      );
    await raise(':a');
    await cached(() => raise(':b').then(() => raise(':a')));
    expect(await rows('SELECT ?x ?n { ?x :stock ?n }')).toEqual([':a 3', ':b 6']);
  });

  test('notices that a class has become a predicate or a datatype', async () => {
    await load(':a rdf:type :Role');
    const text = 'SELECT ?x { [?x :Role] }';
    expect(await rows(text)).toEqual([':a']);
    await run(engine, 'INSERT DATA { :a [:e :Role] :b }');
    expect(await rows(text)).toEqual([':a', ':e']);
    await run(engine, 'INSERT DATA { :a :p "v"^^:Role }');
    expect(await rows(text)).toEqual(['"v"^^:Role', ':a', ':e']);
  });

  test('takes an equality as a binding only for a term that equals nothing else', async () => {
    await load(':a :p 1 . :b :p 1.0 . :c :p :one');
    const text = 'SELECT ?s { ?s :p ?o FILTER(?o = ?x) }';
    expect(await rows(text, given({ x: ':one' }))).toEqual([':c']);
    expect(await rows(text, given({ x: '1' }))).toEqual([':a', ':b']);
  });

  test('follows a parameter that selects rows of VALUES or retags a literal', async () => {
    await load(':a :p "1"^^:metres . :b :p "1"^^:feet');
    const table = 'SELECT ?n { VALUES (?x ?n) { (:a 1) (:b 2) } }';
    expect([await rows(table, given({ x: ':a' })), await rows(table, given({ x: ':b' }))]).toEqual([['1'], ['2']]);
    const inUnit = (unit: string) => rows('SELECT ?s { ?s :p ["1" ?unit] }', given({ unit }));
    expect([await inUnit(':metres'), await inUnit(':feet')]).toEqual([[':a'], [':b']]);
  });

  test("quotes this request's filter and values in an error", async () => {
    await load(':a :p "text"');
    const failure = (limit: number) =>
      run(engine, `ASK { :a :p ?o FILTER(?o > ${limit}) }`).catch((error) => error.message);
    await failure(1);
    expect(await cached(() => failure(2))).toContain('?o > 2 is undefined where ?o = "text"');
  });

  test('sees named graphs come and go', async () => {
    await load('GRAPH :g { :a :p :b }');
    const text = 'SELECT ?g { GRAPH ?g { } }';
    expect(await rows(text)).toEqual([':g']);
    await run(engine, 'INSERT DATA { GRAPH :h { :a :p :b } } ; DROP GRAPH :g');
    expect(await cached(() => rows(text))).toEqual([':h']);
  });

  test("uses each request's dataset", async () => {
    await load('GRAPH :g { :a :p 1 } GRAPH :h { :a :p 2 }');
    const from = (dataset: string, options?: Options) =>
      rows(`SELECT ?o ?n ${dataset} { :a :p ?o GRAPH ?g { :a :p ?n } }`, options);
    expect(await from('FROM :g FROM NAMED :h')).toEqual(['1 2']);
    expect(await cached(() => from('FROM :h FROM NAMED :g'))).toEqual(['2 1']);
    const dataset = { defaultGraphs: [longTerm(':g')], namedGraphs: [longTerm(':g')] };
    expect(await cached(() => from('', { dataset }))).toEqual(['1 1']);
  });

  test('uses the current prefixes and base IRI', async () => {
    await load('<urn:one:a> :p 1 . <urn:two:a> :p 2 . <http://one/a> :p 3 . <http://two/a> :p 4');
    const under = async (namespace: string) => {
      await engine.write((writer) => writer.set('prefixes', 'my', namespace));
      return rows('SELECT ?o { my:a :p ?o }');
    };
    expect([await under('urn:one:'), await cached(() => under('urn:two:'))]).toEqual([['1'], ['2']]);
    const against = (baseIri: string) => rows('SELECT ?o (IRI("b") AS ?b) { <a> :p ?o }', { baseIri });
    expect(await against('http://one/')).toEqual(['3 http://one/b']);
    expect(await cached(() => against('http://two/'))).toEqual(['4 http://two/b']);
  });

  test('is not shared between dialects', async () => {
    await load(':a [:e1 :p] :b . :a [:e2 :p] :b');
    const text = 'SELECT ?o { :a :p ?o }';
    expect([await rows(text), await rows(text, { dialect: 'sparql' })]).toEqual([[':b', ':b'], [':b']]);
  });

  test("obeys each request's entailment, and the current schema", async () => {
    await load(':rex a :Dog . :tom a :Cat . :Dog rdfs:subClassOf :Pet');
    const pets = (entailment: 'none' | 'rdfs') => rows('SELECT ?x { ?x a :Pet }', { entailment });
    expect([await pets('none'), await pets('rdfs'), await pets('none')]).toEqual([[], [':rex'], []]);
    await run(engine, 'INSERT DATA { :Cat rdfs:subClassOf :Pet }');
    expect(await pets('rdfs')).toEqual([':rex', ':tom']);
  });

  test('runs on a view, which may hide statements, and takes no conjunctions and gives no tallies', async () => {
    await load(':a :knows :b . :b :knows :c');
    const text = 'SELECT ?z { :a :knows ?y . ?y :knows ?z }';
    expect(await rows(text)).toEqual([':c']);
    const made = await plansMadeBy(async () => expect(await rows(text, as(undefined, []))).toEqual([]));
    expect(made).toBe(1);
    expect(await cached(() => rows(text))).toEqual([':c']);
  });

  test('gives new values of NOW, RAND, UUID and BNODE each time', async () => {
    await load(':a :p :b');
    const values = async () =>
      (await run(engine, 'SELECT (NOW() AS ?a) (RAND() AS ?b) (UUID() AS ?c) (BNODE("x") AS ?d) {}')).rows[0];
    const first = await values();
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect((await cached(values)).filter((term) => first.includes(term))).toEqual([]);
  });

  test("obeys each request's limits", async () => {
    await load(':a :p 1, 2, 3');
    const text = 'SELECT * { :a :p ?x, ?y } ORDER BY ?x';
    expect(await rows(text)).toHaveLength(9);
    for (const [limit, value] of Object.entries({ maxRows: 8, maxPatterns: 1, maxMemory: 500, timeout: 0 })) {
      await expect(rows(text, { limits: { [limit]: value } })).rejects.toMatchObject({ details: { limit } });
    }
  });

  test('serves EXPLAIN and an unordered LIMIT only if its estimates are exactly theirs', async () => {
    await load(`${times(4, (n) => `:s${n} :four :o`)} . ${times(6, (n) => `:s${n} :six :o`)}`);
    const text = 'SELECT ?s { ?s ?p ?o }';
    const ask = (suffix: string, p: string, explain = false) =>
      run(engine, text + suffix, { ...given({ p }), explain });
    const plansForBoth = (suffix: string) => plansMadeBy(() => ask(suffix, ':four').then(() => ask(suffix, ':six')));
    expect([await plansForBoth(''), await plansForBoth('ORDER BY ?s LIMIT 2'), await plansForBoth('LIMIT 2')]).toEqual([
      1, 1, 2,
    ]);
    expect((await cached(() => ask('', ':four', true))).plan).toMatchObject({ estimatedRows: 4, actualRows: 4 });
    expect((await ask('', ':six', true)).plan).toMatchObject({ estimatedRows: 6, actualRows: 6 });
  });

  test('agrees with a fresh engine through random writes, rollbacks and repeated queries', FUZZ_OPTIONS, async () => {
    const swapped = (text: string, by: number) =>
      text.replace(/:[abc]\b/g, (name) => `:${'abc'[('abc'.indexOf(name[1]) + by) % 3]}`);
    const outcome = (of: Engine, text: string) =>
      run(of, text).then(
        (result) => (result.kind === 'boolean' ? [[String(result.boolean)]] : result.rows),
        (error) => [[`failed with ${error.code}`]],
      );
    const step = fc.record({ update: randomUpdate.map(printUpdate), rollsBack: fc.boolean(), swap: fc.nat(2) });
    const queries = fc.array(randomQuery(1).map(printQuery), { minLength: 2, maxLength: 3 });
    const totals = { asked: 0, reused: 0, written: 0 };
    engine = createEngine(shared().store);

    const agrees = fc.asyncProperty(
      randomGraph,
      queries,
      fc.array(step, { minLength: 3, maxLength: 5 }),
      async (edges, texts, steps) => {
        await LoadedGraph.of(engine, edges);
        for (const { update, rollsBack, swap } of steps) {
          const writing = engine.write(async (writer) => {
            const { inserted, deleted } = await writer.execute(PROLOGUE + update);
            await writer.query(PROLOGUE + texts[0]);
            if (rollsBack) throw new KgsqlError('CANCELLED', 'Rolled back');
            totals.written += inserted + deleted;
          });
          await writing.catch((error) => expect(error).toBeInstanceOf(KgsqlError));
          for (const text of texts.map((each) => swapped(each, swap))) {
            const expected = await outcome(createEngine(engine.store), text);
            const made = await plansMadeBy(async () => expectSameRows(await outcome(engine, text), expected, text));
            totals.asked++;
            if (made === 0) totals.reused++;
          }
        }
      },
    );
    await fc.assert(agrees, fuzzParameters({ embedded: 60, neo4j: 3 }));
    expect(totals.written).toBeGreaterThan(0);
    expect(totals.reused).toBeGreaterThan(totals.asked / 3);
  });
});

test('A cached plan sees what another process wrote', async () => {
  const location = await emptyLocation();
  const engine = await engineAt(location);
  await run(engine, 'INSERT DATA { :a :p 1 }');
  const text = 'SELECT ?o { VALUES ?s { :a :fromElsewhere } ?s :p ?o } ORDER BY ?o';
  expect(await lines(engine, text)).toEqual(['1']);
  const written = await runCli([
    'query',
    ...locationFlags(location),
    `${PROLOGUE} INSERT DATA { :fromElsewhere :p 2 }`,
  ]);
  expect(written.code, written.stderr).toBe(0);
  expect(await cached(() => lines(engine, text))).toEqual(['1', '2']);
});

test('A cached plan sees federated sources only where its request does', async () => {
  const engine = await federatedEngine({ sources: [(await startEndpoint(':a :p 2')).url] });
  await run(engine, 'INSERT DATA { :a :p 1 }');
  const values = (localOnly: boolean) => lines(engine, 'SELECT ?o { :a :p ?o } ORDER BY ?o', { localOnly });
  expect([await values(true), await values(false)]).toEqual([['1'], ['1', '2']]);
  expect(await cached(async () => [await values(true), await values(false)])).toEqual([['1'], ['1', '2']]);
});
