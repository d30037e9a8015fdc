import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import { withRdfs } from '../../../kgsql/views/inference/rdfs.js';
import { actualAnswer, expectedAnswer, isAsked, questions } from '../../support/random-probes.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { longTerm } from '../../support/short-terms.js';
import { storeKind } from '../../support/stores.js';
import { closure } from './closure.js';

const terms = (text: string) => text.split(' ').map(longTerm);
const BUILT_IN = [RDF.type, RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain, RDFS.range];
const PROPERTIES = terms(':p :q :r');
const CLASSES = terms(':A :B :C :D');
const NODES = [...terms(':x :y :p "text" 7'), ...CLASSES, RDFS.Class, RDF.Property];
const GRAPHS = [null, ...terms(':g :h')];
const idAt = (index: number) => longTerm(`:id${index}`);

const triple = (...places: (readonly Term[])[]) => fc.tuple(...places.map((choices) => fc.constantFrom(...choices)));
const triples = fc.oneof(
  { weight: 4, arbitrary: triple(NODES, [...PROPERTIES, RDF.type], NODES) },
  { weight: 3, arbitrary: triple(CLASSES, [RDFS.subClassOf], [...CLASSES, RDFS.Class]) },
  { weight: 2, arbitrary: triple(PROPERTIES, [RDFS.subPropertyOf], PROPERTIES) },
  { weight: 3, arbitrary: triple([...PROPERTIES, RDF.type, RDFS.subClassOf], [RDFS.domain, RDFS.range], CLASSES) },
  triple(PROPERTIES, [RDFS.subPropertyOf], BUILT_IN),
  triple(BUILT_IN, [RDFS.subPropertyOf], terms(':above')),
);

/** Enough classes and properties below one that the rewriting changes its strategy. */
const CROWD = Array.from({ length: 9 }, (_, index) => [
  [longTerm(`:A${index}`), RDFS.subClassOf, CLASSES[0]],
  [longTerm(`:p${index}`), RDFS.subPropertyOf, PROPERTIES[0]],
]).flat();

const graphs = fc
  .tuple(
    fc.array(fc.tuple(triples, fc.constantFrom(null, null, null, ...GRAPHS)), { minLength: 6, maxLength: 16 }),
    fc.boolean(),
  )
  .map(([placed, isCrowded]): Statement[] =>
    [...placed, ...(isCrowded ? CROWD.map((parts) => [parts, null] as const) : [])].map(
      ([[subject, predicate, object], graph], index) => ({ subject, predicate, object, graph, id: idAt(index) }),
    ),
  );

const asked = questions({
  subject: NODES,
  predicate: [...BUILT_IN, RDF.type, RDF.type, ...PROPERTIES, ...terms(':above')],
  object: [...NODES, ...CLASSES],
  graph: GRAPHS,
  id: [0, 1, 2, 3, 4, 5].map(idAt),
});

const engine = sharedEngine();

it('answers random probes on random graphs as a naive closure does', async () => {
  const [graphCount, questionCount] = storeKind === 'neo4j' ? [5, 12] : [40, 30];
  let matches = 0;
  for (const [seed, statements] of fc.sample(graphs, { seed: 3, numRuns: graphCount }).entries()) {
    await replaceContents(engine(), (writer) => writer.insert(statements));
    const byGraph = GRAPHS.flatMap((graph) =>
      closure(
        statements.filter((statement) => statement.graph === graph),
        graph,
      ),
    );
    const merged = new Map<string, ReturnType<typeof closure>>();
    const reader = await engine().read();
    const source = withRdfs(reader.snapshot, reader.budget);
    try {
      for (const question of fc.sample(asked, { seed, numRuns: questionCount })) {
        const scope = GRAPHS.filter((graph) => isAsked(question, graph));
        const key = JSON.stringify(scope);
        if (!merged.has(key))
          merged.set(
            key,
            closure(
              statements.filter(({ graph }) => scope.includes(graph)),
              scope[0],
            ),
          );
        const expected = expectedAnswer(question.slots.graph === 'ignored' ? merged.get(key)! : byGraph, question);
        expect(await actualAnswer(source, question), JSON.stringify({ question, statements })).toEqual(expected);
        matches += expected.length;
      }
    } finally {
      await reader.close();
    }
  }
  expect(matches).toBeGreaterThan(graphCount * questionCount);
});
