import fc from 'fast-check';
import { Store } from 'oxigraph';
import { beforeAll, describe, expect, test } from 'vitest';
import type { PlanNode } from '../../../kgsql/api.js';
import { lines, run, times } from '../../support/commands.js';
import { randomAggregate, skewedData } from '../../support/differential/random-aggregates.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { LoadedGraph } from '../../support/oracle/loaded-graph.js';
import { Discarded, Failure } from '../../support/oracle/model.js';
import { printQuery } from '../../support/oracle/print.js';
import { answer } from '../../support/oracle/queries.js';
import { randomGraph } from '../../support/oracle/random-graphs.js';
import { randomQuery } from '../../support/oracle/random-queries.js';
import { nodesOf } from '../../support/plans.js';
import { sharedEngine } from '../../support/shared-engine.js';
import { longTerm, PROLOGUE } from '../../support/short-terms.js';
import { storeKind } from '../../support/stores.js';
import { expectSameAnswer } from '../../support/w3c/compare.js';
import { RESULT_PARSERS } from '../../support/w3c/results.js';

const hasTallies = storeKind === 'embedded';

/** The operators of a plan that gave rows, each with its detail. */
function stepsOf(node: PlanNode | undefined): string[] {
  return nodesOf(node).flatMap(({ operator, detail, actualRows }) => (actualRows > 0 ? `${operator} ${detail}` : []));
}

describe('Aggregates over a skewed graph', () => {
  const engine = sharedEngine();
  const parameters = fuzzParameters<[string]>({ embedded: 120, neo4j: 8 });
  const quads = skewedData(parameters.seed!, hasTallies ? 2400 : 300);

  /** The same statements as of their commit. That is a view, which has no tallies, and so makes each row. */
  let rowByRow: { asOf: number };

  beforeAll(async () => {
    const { commit } = await engine().commit((writer) =>
      writer.insert(
        quads.map((quad) => {
          const [subject, predicate, object, graph] = quad.map(longTerm);
          return { subject, predicate, object, graph, id: writer.mint() };
        }),
      ),
    );
    rowByRow = { asOf: commit!.number };
  });

  test('agree with Oxigraph in SPARQL, where a repeated triple counts once', FUZZ_OPTIONS, async () => {
    const oxigraph = new Store();
    const trig = quads.map((quad) => `${quad[3] ?? ''} { ${quad.slice(0, 3).join(' ')} }`);
    oxigraph.load([PROLOGUE, ...trig].join('\n'), { format: 'application/trig' });
    const reached = { 'Tally ': 0, TallyJoin: 0, 'Extend ?#subtracted': 0 };
    const agrees = fc.asyncProperty(randomAggregate, async (query) => {
      const expected = await RESULT_PARSERS.srj(oxigraph.query(PROLOGUE + query, { results_format: 'json' }) as string);
      // Oxigraph loses the one row of an ungrouped aggregate where it can tell in advance that nothing matches.
      if (!query.includes('GROUP BY') && expected.kind === 'rows' && expected.solutions.length === 0) return;
      const result = await run(engine(), query, { dialect: 'sparql', explain: true });
      expectSameAnswer(result, expected, { query });
      for (const step of Object.keys(reached) as (keyof typeof reached)[])
        if (stepsOf(result.plan).some((each) => each.startsWith(step))) reached[step]++;
    });
    await fc.assert(agrees, parameters);
    for (const [step, count] of Object.entries(reached)) expect(count >= 3, step).toBe(hasTallies);
  });

  test('in KGSQL, where it counts twice, are the same through a view and in a transaction', FUZZ_OPTIONS, async () => {
    const outcome = (rows: Promise<{ rows: readonly unknown[] }>) =>
      rows.then(
        (result) => result.rows.map(String).sort(),
        (error) => error.code,
      );
    let answered = 0;
    const agrees = fc.asyncProperty(randomAggregate, async (query) => {
      const expected = await outcome(run(engine(), query, rowByRow));
      expect(await outcome(run(engine(), query))).toEqual(expected);
      expect(await outcome(engine().write((writer) => writer.query(PROLOGUE + query)))).toEqual(expected);
      if (Array.isArray(expected)) answered++;
    });
    await fc.assert(agrees, parameters);
    expect(answered).toBeGreaterThan(parameters.numRuns! / 2);
  });

  test.each([
    ['', '?a :many ?b . ?b :many ?c . ?d :many ?c . ?d :number ?n . ?e :number ?n'],
    ['?n', '?a :few ?b . ?b :many ?c . ?d :many ?c . ?d :many ?f . ?g :many ?f . ?g :number ?n'],
  ])('grouped by "%s", the rows of %s are merged between the joins', async (key, where) => {
    // The reference follows each walk, so it is asked about the small graph.
    const small = `SELECT ${key} (SUM(2) AS ?x) FROM :g { ${where} } ${key && `GROUP BY ${key}`}`;
    const options = { dialect: 'sparql' } as const;
    const expected = (await lines(engine(), small, { ...options, ...rowByRow })).sort();
    expect((await lines(engine(), small, options)).sort()).toEqual(expected);
    const { plan } = await run(engine(), small, { ...options, explain: true });
    expect(stepsOf(plan).some((step) => step.startsWith('Combine'))).toBe(hasTallies);
  });

  test('a view makes its own rows', async () => {
    const { plan } = await run(engine(), 'SELECT (COUNT(*) AS ?n) { ?a :many ?b }', { ...rowByRow, explain: true });
    expect(stepsOf(plan).at(-1)).toMatch(/^Scan/);
  });
});

describe('Counts over small graphs', () => {
  const engine = sharedEngine();

  test('agree with a naive evaluator', FUZZ_OPTIONS, async () => {
    let compared = 0;
    const queries = fc.array(randomQuery(1), { minLength: 6, maxLength: 6 });
    const agrees = fc.asyncProperty(randomGraph, queries, async (edges, batch) => {
      const graph = await LoadedGraph.of(engine(), edges);
      for (const query of batch.map((each) => ({ ...each, form: 'count' as const }))) {
        let expected: unknown;
        try {
          expected = answer(query, edges);
        } catch (error) {
          if (error instanceof Discarded) continue;
          if (!(error instanceof Failure)) throw error;
          expected = error.code;
        }
        const text = printQuery(query);
        expect(await graph.rows(text).catch((error) => error.code), text).toEqual(expected);
        compared++;
      }
    });
    const parameters = fuzzParameters<any>({ embedded: 20, neo4j: 2 });
    await fc.assert(agrees, parameters);
    expect(compared).toBeGreaterThan(parameters.numRuns! * 5);
  });
});

describe('A row that stands for many', () => {
  const engine = sharedEngine();
  const star = (arms: number) => times(arms, (arm) => `?s :p ?o${arm}`);

  beforeAll(() =>
    run(
      engine(),
      `INSERT DATA { :a :p ${times(100, String, ', ')} ; :big 99999999999999 ; :part 0.1 ; :text "x" ;
        :real 1.5e0 ; :span "PT1M"^^xsd:dayTimeDuration }`,
    ),
  );

  test.each([
    ['SUM(?v)', ':big', '9999999999999900'],
    ['AVG(?v)', ':big', '99999999999999.0'],
    ['SUM(?v)', ':part', '10.0'],
    ['AVG(?v * 2)', ':part', '0.2'],
    ['SUM(?v)', ':real', '"1.5E2"^^xsd:double'],
    ['SUM(?v)', ':span', '"PT1H40M"^^xsd:dayTimeDuration'],
    ['SUM(?v + ?v)', ':span', '"PT3H20M"^^xsd:dayTimeDuration'],
    ['SUM(?v)', ':text', '-'],
    ['STRLEN(GROUP_CONCAT(?v))', ':text', '199'],
    ['COUNT(DISTINCT STRUUID())', ':text', '100'],
  ])('gives %s of %s in each of them', async (aggregate, predicate, expected) => {
    expect(await lines(engine(), `SELECT (${aggregate} AS ?x) { ${star(1)} . ?s ${predicate} ?v }`)).toEqual([
      expected,
    ]);
  });

  test.each([
    ['VALUES ?v { "a" }', '"a"'],
    ['VALUES ?v { "a"@en }', '"a"'],
    ['VALUES ?v { 7 }', '"7"'],
    ['VALUES ?v { "a" "b" "c" }', '"a b c"'],
    ['VALUES ?v { "a" UNDEF }', '-'],
    ['VALUES ?v { UNDEF "a" }', '-'],
    ['VALUES ?v { }', '""'],
  ])('is not made for GROUP_CONCAT, which of %s gives %s', async (values, expected) => {
    expect(await lines(engine(), `SELECT (GROUP_CONCAT(?v) AS ?x) { ${values} }`)).toEqual([expected]);
  });

  test('is not made where a random filter must decide on each', async () => {
    const [count] = await lines(engine(), `SELECT (COUNT(*) AS ?n) { ${star(1)} FILTER(RAND() < 0.5) }`);
    expect(Number(count) % 100).toBeGreaterThan(0);
  });

  test.each([
    ['COUNT(*)', 'FILTER EXISTS { FILTER(RAND() < 0.5) }'],
    ['COUNT(*)', 'FILTER NOT EXISTS { FILTER(BOUND(?s) && RAND() < 0.5) }'],
    ['SUM(IF(EXISTS { FILTER(RAND() < 0.5) }, 1, 0))', ''],
  ])('is not made where %s { … %s } asks a random EXISTS about each', async (aggregate, filter) => {
    const [count] = await lines(engine(), `SELECT (${aggregate} AS ?n) { ${star(1)} ${filter} }`);
    expect(Number(count) % 100).toBeGreaterThan(0);
  });

  test.runIf(hasTallies)('counts exactly, or not at all', async () => {
    expect(await lines(engine(), `SELECT (COUNT(*) AS ?n) { ${star(7)} }`)).toEqual([String(100 ** 7)]);
    await expect(run(engine(), `SELECT (COUNT(*) AS ?n) { ${star(8)} }`)).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: 'The limit on what an aggregate counts is 9007199254740991 rows, and was exceeded.',
    });
  });
});
