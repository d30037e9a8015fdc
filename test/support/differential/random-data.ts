import fc from 'fast-check';
import { groupBy } from '../../../core/runtime/collections.js';
import type { NewStatement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { tripleTerm } from '../../../core/terms/triple-term.js';
import { KGSQL } from '../../../core/terms/vocabulary.js';
import { longTerm } from '../short-terms.js';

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

/**
 * The quads as statements and as TriG, with some annotated, some quoted and some only described. Each of the others gets
 * a statement of its own, so a repeated one is stated twice and must still match once. RDF gives each of those a reifier.
 */
export function annotated(quads: readonly Quad[], mint: () => Term): { statements: NewStatement[]; trig: string } {
  const statements: NewStatement[] = [];
  const lines: string[] = [];
  // The parts of a triple that is also stated are exported as they are, so only a quad that occurs once is described.
  const occurrences = groupBy(quads, String);
  const isDescribed = (index: number) => index % 7 === 3 && occurrences.get(String(quads[index]))!.length === 1;
  for (const [index, quad] of quads.entries()) {
    const [subject, predicate, object, graph] = quad.map(longTerm);
    const [id, triple] = [mint(), quad.slice(0, 3).join(' ')];
    const add = (statement: NewStatement, text: string) => {
      statements.push({ ...statement, graph });
      lines.push(`${quad[3] ?? ''} { ${text} . }`);
    };
    const isAnnotated = isDescribed(index) || index % 3 === 0;
    if (isDescribed(index)) {
      add({ subject: id, predicate: KGSQL.subject, object: subject }, `<${id}> rdf:reifies <<( ${triple} )>>`);
      statements.push({ subject: id, predicate: KGSQL.predicate, object: predicate, graph });
      statements.push({ subject: id, predicate: KGSQL.object, object, graph });
    } else {
      const hasReifier = isAnnotated || occurrences.get(String(quad))!.length > 1;
      add({ subject, predicate, object, id }, hasReifier ? `${triple} ~ <${id}>` : triple);
    }
    const weight = String(index % 4);
    if (isAnnotated)
      add({ subject: id, predicate: longTerm(':weight'), object: longTerm(weight) }, `<${id}> :weight ${weight}`);
    if (index % 5 === 0)
      add(
        { subject, predicate: longTerm(':says'), object: tripleTerm(subject, predicate, object) },
        `${quad[0]} :says <<( ${triple} )>>`,
      );
  }
  return { statements, trig: lines.join('\n') };
}
