import fc from 'fast-check';
import { Store } from 'oxigraph';
import { beforeAll, describe, expect, test } from 'vitest';
import { tripleTerm } from '../../../core/terms/triple-term.js';
import type { PlanNode } from '../../../kgsql/api.js';
import { lines, run, times } from '../../support/commands.js';
import { RANDOM_SUBQUERIES, shop } from '../../support/differential/random-subqueries.js';
import type { Text } from '../../support/differential/text.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { LoadedGraph } from '../../support/oracle/loaded-graph.js';
import type { Clause, Group, Query } from '../../support/oracle/model.js';
import { printQuery } from '../../support/oracle/print.js';
import { answer } from '../../support/oracle/queries.js';
import { randomGraph } from '../../support/oracle/random-graphs.js';
import { activeIn } from '../../support/plans.js';
import { expectSameRows } from '../../support/same-rows.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { longTerm, PROLOGUE } from '../../support/short-terms.js';
import { storeKind } from '../../support/stores.js';
import { expectSameAnswer } from '../../support/w3c/compare.js';
import { RESULT_PARSERS } from '../../support/w3c/results.js';

describe('Joins over a shop agree with Oxigraph', () => {
  const engine = sharedEngine();
  const quads = shop(storeKind === 'embedded' ? 600 : 200);
  const oxigraph = new Store();

  beforeAll(async () => {
    const trig = quads.map((quad) => `${quad[3] ?? ''} { ${quad.slice(0, 3).join(' ')} }`);
    oxigraph.load([PROLOGUE, ...trig].join('\n'), { format: 'application/trig' });
    await replaceContents(engine(), (writer) =>
      writer.insert(
        quads.map((quad) => {
          const [subject, predicate, object, graph] = quad.map(longTerm);
          return { subject, predicate, object, graph, id: writer.mint() };
        }),
      ),
    );
  });

  async function compare(query: string): Promise<PlanNode | undefined> {
    const expected = await RESULT_PARSERS.srj(oxigraph.query(PROLOGUE + query, { results_format: 'json' }) as string);
    const result = await run(engine(), query, { dialect: 'sparql', explain: true });
    expectSameAnswer(result, expected, { query });
    return result.plan;
  }

  /** Gives each use of the operator in the plans. */
  async function compareAll(queries: Text, operator: string): Promise<PlanNode[]> {
    const uses: PlanNode[] = [];
    const agrees = fc.asyncProperty(fc.noBias(queries), async (query) => {
      uses.push(...activeIn(await compare(query), operator));
    });
    await fc.assert(agrees, fuzzParameters({ embedded: 30, neo4j: 6 }));
    return uses;
  }

  test('where a filter equates two variables', FUZZ_OPTIONS, async () => {
    expect((await compareAll(RANDOM_SUBQUERIES.equated, 'EqualTerms')).length).toBeGreaterThan(2);
  });

  test('where subqueries repeat patterns', FUZZ_OPTIONS, async () => {
    expect((await compareAll(RANDOM_SUBQUERIES.repeating, 'Shared')).length).toBeGreaterThan(3);
  });

  test('where rows bind the keys of a group', FUZZ_OPTIONS, async () => {
    expect((await compareAll(RANDOM_SUBQUERIES.restricted, 'GroupJoin')).length).toBeGreaterThan(0);
  });

  test('where a few keys are followed by many, and the rest of the group is computed', async () => {
    const plan = await compare(`SELECT * { { ?i :kind :rare } UNION { ?i :stock ?any }
      OPTIONAL { SELECT ?i (SUM(?p) AS ?n) { ?o :item ?i ; :price ?p } GROUP BY ?i } }`);
    const [restricted, whole] = activeIn(activeIn(plan, 'GroupJoin')[0], 'Group');
    expect(restricted.actualRows).toBeLessThan(whole.actualRows);
  });
});

describe('An equality between variables', () => {
  const engine = sharedEngine();

  test('agrees with a naive evaluator', FUZZ_OPTIONS, async () => {
    const triple = (subject: string, object: string): Clause => ({
      kind: 'triple',
      subject,
      predicates: [':p'],
      object,
    });
    const equality: Clause = { kind: 'filter', expression: { kind: 'call', name: '=', operands: ['?y', '?v'] } };
    const [left, right] = [triple('?x', '?y'), triple('?z', '?v')];
    const groups: Group[] = [
      [left, right, equality],
      [left, { kind: 'optional', group: [right, equality] }],
      [left, { kind: 'filter', expression: { kind: 'ask', group: [right, equality] } }],
    ];
    const queries = groups.map((where): Query => ({ form: 'all', variables: ['?x', '?y', '?z', '?v'], where }));
    let reached = 0;
    const agrees = fc.asyncProperty(randomGraph, async (edges) => {
      const graph = await LoadedGraph.of(engine(), edges);
      for (const query of queries) expectSameRows(await graph.rows(printQuery(query)), answer(query, edges));
      reached += activeIn((await run(engine(), printQuery(queries[0]), { explain: true })).plan, 'EqualTerms').length;
    });
    const parameters = fuzzParameters<any>({ embedded: 15, neo4j: 2 });
    await fc.assert(agrees, parameters);
    expect(reached).toBeGreaterThanOrEqual(parameters.numRuns! / 2);
  });

  test.each(['kgsql', 'sparql'] as const)(
    'in %s, finds each way to write a value, and no near value',
    async (dialect) => {
      const values = `1, 01, 1.0, 1e0, "1"^^xsd:float, "1"^^xsd:byte, "1", "1"@en, "1"^^:unit, 0, -0e0, "NaN"^^xsd:double,
      0.1, 1e-1, "0.1"^^xsd:float, 9007199254740992, 9007199254740993, true, "1"^^xsd:boolean, "one"^^xsd:integer, :one,
      "2020-01-01T12:00:00Z"^^xsd:dateTime, "2020-01-01T13:00:00.0+01:00"^^xsd:dateTime, "2020-01-01T12:00:00"^^xsd:dateTime,
      "2020-01-01T12:00:00.5Z"^^xsd:dateTime, "PT60S"^^xsd:duration, "PT1M"^^xsd:dayTimeDuration, "P1Y"^^xsd:duration,
      "P12M"^^xsd:duration`;
      const triples = [':b 1', ':b 1.0', ':c 1'].map((each) => each.split(' ').map(longTerm));
      await replaceContents(engine(), async (writer) => {
        for (const [subject, predicate] of [
          [':x', ':left'],
          [':y', ':right'],
        ]) {
          await writer.execute(`${PROLOGUE} INSERT DATA { ${subject} ${predicate} ${values} }`, { dialect: 'sparql' });
          const common = { subject: longTerm(subject), predicate: longTerm(predicate) };
          const objects = triples.map(([verb, number]) => tripleTerm(longTerm(':a'), verb, number));
          await writer.insert(objects.map((object) => ({ ...common, object, id: writer.mint() })));
        }
      });
      const query = (condition: string) => `SELECT ?a ?b { :x :left ?a . :y :right ?b FILTER(${condition}) }`;
      const { plan } = await run(engine(), query('?a = ?b'), { dialect, explain: true });
      expect(activeIn(plan, 'EqualTerms')).toHaveLength(1);
      const joined = (await lines(engine(), query('?a = ?b'), { dialect })).sort();
      expect(joined).toEqual((await lines(engine(), query('?a = ?b || false'), { dialect })).sort());
      expect(joined).toEqual(expect.arrayContaining(['1 1.0', '1.0 1', ':one :one']));
      expect(joined).not.toContain('9007199254740992 9007199254740993');
    },
  );
});

describe('A term that the graph does not have', () => {
  const engine = sharedEngine();

  beforeAll(() => run(engine(), `INSERT DATA { ${times(50, (n) => `:n${n} :name "n${n}" ; :next :n${n + 1}`)} }`));

  test.each([
    ['[?y xsd:string]', '"nowhere"', '"n1"'],
    ['?y :next* ?z', ':nowhere', ':n50'],
  ])('is not found in %s by an equality, or as the key of a group', async (pattern, absent, present) => {
    const values = (name: string) => `VALUES ${name} { ${absent} ${present} }`;
    for (const where of [
      `${values('?x')} ${pattern} FILTER(?x = ?y)`,
      `{ ${pattern} FILTER(?y = ${absent}) } UNION { ${pattern} FILTER(?y = ${present}) }`,
      `${values('?y')} { SELECT ?y (COUNT(*) AS ?n) { ${pattern} } GROUP BY ?y }`,
    ])
      expect(await lines(engine(), `SELECT ?y { ${where} }`), where).toEqual([present]);
  });
});

describe('Patterns that two subqueries share', () => {
  const engine = sharedEngine();

  test('are not shared with ones that differ in a term or in how their variables meet', async () => {
    await replaceContents(engine(), (writer) =>
      writer.execute(
        `${PROLOGUE} INSERT DATA { ${times(6, (n) => `:n${n} :p :n${n >> 1} ; :q :n${n % 2}`)} . :n0 :q :n2 }`,
      ),
    );
    const count = (name: string, where: string) => `{ SELECT (COUNT(DISTINCT *) AS ${name}) { ${where} } }`;
    const both = (other: string) => `SELECT ?m ?n { ${count('?m', '?a :p ?b . ?b :q ?c')} ${count('?n', other)} }`;
    for (const [other, expected, uses] of [
      ['?y :q ?z . ?x :p ?y', '8 8', 2],
      ['?a :p ?b . ?a :q ?c', '8 7', 0],
      ['?a :p ?b . ?b :q ?a', '8 1', 0],
      ['?a :p ?b . ?b :p ?c', '8 6', 0],
    ] as const) {
      expect(await lines(engine(), both(other)), other).toEqual([expected]);
      expect(activeIn((await run(engine(), both(other), { explain: true })).plan, 'Shared'), other).toHaveLength(uses);
    }
  });
});
