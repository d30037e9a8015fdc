import fc from 'fast-check';
import { Store } from 'oxigraph';
import { describe, it } from 'vitest';
import { annotated, largeData, type Quad, smallData } from '../../support/differential/random-data.js';
import { randomQuery } from '../../support/differential/random-queries.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { PROLOGUE } from '../../support/short-terms.js';
import { expectSameAnswer } from '../../support/w3c/compare.js';
import { RESULT_PARSERS } from '../../support/w3c/results.js';

describe('The engine agrees with Oxigraph on random SPARQL queries', () => {
  const engine = sharedEngine();

  async function loadBoth(quads: readonly Quad[]): Promise<Store> {
    const { trig } = await replaceContents(engine(), async (writer) => {
      const data = annotated(quads, () => writer.mint());
      await writer.insert(data.statements);
      return data;
    });
    const oxigraph = new Store();
    oxigraph.load(PROLOGUE + trig, { format: 'application/trig' });
    return oxigraph;
  }

  async function compare(oxigraph: Store, query: string): Promise<void> {
    const json = oxigraph.query(PROLOGUE + query, { results_format: 'json' }) as string;
    const expected = await RESULT_PARSERS.srj(json);
    // Oxigraph loses the one row of an ungrouped aggregate where it can tell in advance that nothing matches.
    if (query.startsWith('SELECT (') && expected.kind === 'rows' && expected.solutions.length === 0) return;
    expectSameAnswer(await engine().execute(PROLOGUE + query, { dialect: 'sparql' }), expected, { query });
  }

  it('over small graphs', FUZZ_OPTIONS, async () => {
    const queries = fc.array(randomQuery(true), { minLength: 1, maxLength: 8 });
    const agrees = fc.asyncProperty(smallData, queries, async (quads, batch) => {
      const oxigraph = await loadBoth(quads);
      for (const query of batch) await compare(oxigraph, query);
    });
    await fc.assert(agrees, fuzzParameters({ embedded: 150, neo4j: 10 }));
  });

  it('over a graph of many batches', FUZZ_OPTIONS, async () => {
    const parameters = fuzzParameters<[string]>({ embedded: 25, neo4j: 5 });
    const oxigraph = await loadBoth(largeData(parameters.seed!));
    await fc.assert(
      fc.asyncProperty(randomQuery(false), (query) => compare(oxigraph, query)),
      parameters,
    );
  });
});
