import fc from 'fast-check';

/** Subject, predicate, object and, unless it is the default one, graph, as a query spells them. */
export type Quad = readonly string[];

/** Literals are canonical, as Oxigraph respells the others, and no two are equal in value, so that no order has ties. */
export const TEXTS = ['"a"', '"ab"', '"B"', '""', '"é"'];
export const VALUES = ['1', '2.5', '"a"', '"a"@en', 'true', '"2020-01-01T00:00:00Z"^^xsd:dateTime', ':n0', ':n1'];
export const GRAPHS = [':g', ':h'];

function quadAmong(nodeCount: number, largestNumber: number): fc.Arbitrary<Quad> {
  const node = fc.nat(nodeCount - 1).map((index) => `:n${index}`);
  const triple = fc.oneof(
    { weight: 5, arbitrary: fc.tuple(node, fc.constantFrom(':p', ':q'), node) },
    {
      weight: 2,
      arbitrary: fc.tuple(node, fc.constant(':number'), fc.integer({ min: -1, max: largestNumber }).map(String)),
    },
    { weight: 1, arbitrary: fc.tuple(node, fc.constant(':text'), fc.constantFrom(...TEXTS)) },
    { weight: 1, arbitrary: fc.tuple(node, fc.constant(':value'), fc.constantFrom(...VALUES)) },
  );
  return fc.tuple(triple, fc.constantFrom([], [], [], ...GRAPHS.map((graph) => [graph]))).map((parts) => parts.flat());
}

/** A few dozen statements among four nodes. A quad may repeat. */
export const smallData = fc.noBias(fc.array(quadAmong(4, 3), { maxLength: 120, size: 'max' }));

/**
 * Enough statements of each predicate to fill several batches and many index blocks. The nodes form islands of a few
 * each, which keeps closures small.
 */
export function largeData(seed: number): Quad[] {
  const islandSize = 4;
  const islands = 1_200;
  const quads = fc.sample(fc.noBias(fc.tuple(fc.nat(islands - 1), quadAmong(islandSize, 50))), {
    seed,
    numRuns: 30_000,
  });
  return quads.map(([island, quad]) =>
    quad.map((term) => term.replace(/^:n(\d+)$/, (_, index) => `:n${island * islandSize + Number(index)}`)),
  );
}
