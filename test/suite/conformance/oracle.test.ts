import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { LoadedGraph } from '../../support/oracle/loaded-graph.js';
import { Discarded, type Edge, Failure } from '../../support/oracle/model.js';
import { printQuery, printUpdate } from '../../support/oracle/print.js';
import { answer } from '../../support/oracle/queries.js';
import { randomGraph } from '../../support/oracle/random-graphs.js';
import { randomQuery } from '../../support/oracle/random-queries.js';
import { randomUpdate } from '../../support/oracle/random-updates.js';
import { perform } from '../../support/oracle/updates.js';
import { expectSameRows } from '../../support/same-rows.js';
import { sharedEngine } from '../../support/shared-engine.js';

const cellsOf = ({ subject, predicate, object, id, graph }: Edge) => [subject, predicate, object, id, graph];

/** Makes fast-check report a failing case as text. */
function shownAs<T extends object>(arbitrary: fc.Arbitrary<T>, show: (value: T) => string): fc.Arbitrary<T> {
  return arbitrary.map((value) => Object.assign(value, { [fc.toStringMethod]: () => `\n${show(value)}\n` }));
}

const graphs = shownAs(randomGraph, (edges) => edges.map((edge) => cellsOf(edge).join(' ')).join('\n'));

/** What the oracle makes of a command: its result, or the failure that it must end in. */
function consult<T>(oracle: () => T): T | Failure | Discarded {
  try {
    return oracle();
  } catch (error) {
    if (error instanceof Failure || error instanceof Discarded) return error;
    throw error;
  }
}

describe('The engine agrees with a naive evaluator', () => {
  const engine = sharedEngine();

  for (const [title, depth] of [
    ["the paper's queries", 0],
    ['queries with groups', 1],
    ['deeply nested queries', 2],
  ] as const) {
    it(`on ${title}`, FUZZ_OPTIONS, async () => {
      const queries = fc.array(shownAs(randomQuery(depth), printQuery), { minLength: 1, maxLength: 8 });
      const tally = { generated: 0, compared: 0, withRows: 0 };
      const agrees = fc.asyncProperty(graphs, queries, async (edges, batch) => {
        const graph = await LoadedGraph.of(engine(), edges);
        for (const query of batch) {
          const text = printQuery(query);
          const expected = consult(() => answer(query, edges));
          tally.generated++;
          if (expected instanceof Discarded) continue;
          if (expected instanceof Failure)
            await expect(graph.rows(text), text).rejects.toMatchObject({ code: expected.code });
          else expectSameRows(await graph.rows(text), expected, text);
          tally.compared++;
          if (Array.isArray(expected) && expected.length > 0) tally.withRows++;
        }
      });
      const parameters = fuzzParameters<any>({ embedded: 150, neo4j: 8 });
      await fc.assert(agrees, parameters);
      // Two empty answers agree too, so a test that compared little else would prove nothing.
      expect(tally.compared).toBeGreaterThanOrEqual(Math.max(parameters.numRuns!, 0.9 * tally.generated));
      expect(tally.withRows).toBeGreaterThanOrEqual(tally.compared / 3);
    });
  }

  it('on updates, which are all or nothing', FUZZ_OPTIONS, async () => {
    const updates = fc.array(shownAs(randomUpdate, printUpdate), { minLength: 1, maxLength: 2 });
    const tally = { compared: 0, withChanges: 0 };
    const agrees = fc.asyncProperty(graphs, updates, async (before, operations) => {
      const after = consult(() => operations.reduce((store, update) => perform(update, store), before));
      if (after instanceof Discarded || (Array.isArray(after) && after.length > 200)) return fc.pre(false);
      const graph = await LoadedGraph.of(engine(), before);
      const running = graph.run(operations.map(printUpdate).join(' ; '));
      if (after instanceof Failure) await expect(running).rejects.toMatchObject({ code: after.code });
      else {
        const { inserted, deleted } = await running;
        expect(inserted - deleted).toBe(after.length - before.length);
        if (inserted + deleted > 0) tally.withChanges++;
      }
      expectSameRows((await graph.edges()).map(cellsOf), (after instanceof Failure ? before : after).map(cellsOf));
      tally.compared++;
    });
    const parameters = fuzzParameters<any>({ embedded: 300, neo4j: 25 });
    await fc.assert(agrees, parameters);
    expect(tally.compared).toBe(parameters.numRuns);
    expect(tally.withChanges).toBeGreaterThanOrEqual(tally.compared / 3);
  });
});
