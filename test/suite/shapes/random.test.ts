import { Store } from 'n3';
import SHACLValidator from 'rdf-validate-shacl';
import { expect, it } from 'vitest';
import { replaceShapes } from '../../../formats/shapes/shapes-file.js';
import type { Writer } from '../../../kgsql/api.js';
import { readShapes } from '../../../kgsql/shapes/read-shapes.js';
import type { Violation } from '../../../kgsql/shapes/violations.js';
import { times } from '../../support/commands.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { expectSameRows } from '../../support/same-rows.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { RandomShapes } from './random-shapes.js';
import { quadsOf, reportOf, reportRows, resultsIn, SHAPES_PROLOGUE, shapesOf, triplesOf } from './support.js';

const engine = sharedEngine();

function seeds(quickRuns: Parameters<typeof fuzzParameters>[0]): number[] {
  const { seed = 1, numRuns = 0 } = fuzzParameters(quickRuns);
  return Array.from({ length: numRuns }, (_, run) => seed * 1_000_000 + run);
}

it('gives the same reports as rdf-validate-shacl', FUZZ_OPTIONS, async () => {
  let results = 0;
  for (const seed of seeds({ embedded: 100, neo4j: 20 })) {
    const random = new RandomShapes(seed);
    const [shapes, data] = [random.shapes(4), `${times(22, () => random.triple())} .`];
    const [shapeQuads, dataQuads] = [quadsOf(shapes), quadsOf(data)];
    await replaceContents(engine(), (writer) => writer.insert(triplesOf(dataQuads)));
    const ours = reportRows(await reportOf(engine(), readShapes(triplesOf(shapeQuads))), ['resultMessage']);
    const { dataset } = await new SHACLValidator(new Store(shapeQuads)).validate(new Store(dataQuads));
    expectSameRows(ours, reportRows(new Store([...dataset]), ['resultMessage']), `${shapes}\n${data}`);
    results += ours.length - 1;
  }
  expect(results).toBeGreaterThan(50);
});

it('refuses a commit for just the violations that validating the whole graph finds', FUZZ_OPTIONS, async () => {
  const outcomes = { accepted: 0, refused: 0 };
  const linesOf = (violations: readonly Violation[]) =>
    violations.map(({ node, path, value }) => JSON.stringify([node, path, value])).sort();

  for (const seed of seeds({ embedded: 40, neo4j: 6 })) {
    const random = new RandomShapes(seed, true);
    const turtle = random.shapes(2);
    const shapes = shapesOf(turtle);
    const log: string[] = [turtle];
    /** Tells whether the work was committed, having checked that against a validation of all that it would leave. */
    const attempt = async (work: (writer: Writer) => Promise<unknown>): Promise<boolean> => {
      let expected: Violation[] = [];
      const error = await engine()
        .write(async (writer) => {
          await work(writer);
          expected = await resultsIn(writer, shapes);
        })
        .catch((thrown) => thrown);
      if (error && error.code !== 'INVALID') throw error;
      if (expected.length > 100) expect(error?.violations, log.join('\n')).toHaveLength(100);
      else expect(linesOf(error?.violations ?? []), log.join('\n')).toEqual(linesOf(expected));
      outcomes[error ? 'refused' : 'accepted']++;
      return !error;
    };

    const start = (size: number) =>
      attempt(async (writer) => {
        log[1] = `DROP ALL ; INSERT DATA { ${times(size, () => random.triple())} }`;
        await writer.execute(SHAPES_PROLOGUE + log[1]);
        await replaceShapes(writer, { shapes, prefixes: new Map() });
      });
    if (!((await start(14)) || (await start(8)) || (await start(2)))) continue;
    for (let step = 0; step < 25; step++) {
      const update = times(1 + random.random.below(3), () => randomOperation(random), ' ; ');
      log.push(update);
      if (!(await attempt((writer) => writer.execute(SHAPES_PROLOGUE + update)))) log.pop();
    }
  }
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(20);
});

/** Nodes serve as statement ids too, so a statement is often changed in place, annotated or linked to. */
function randomOperation(shapes: RandomShapes): string {
  const [node, predicate, value] = [shapes.node(), shapes.predicate(), shapes.value()];
  return shapes.random.pick([
    `INSERT DATA { ${shapes.triple()} }`,
    `INSERT DATA { ${shapes.triple()} . ${shapes.triple()} }`,
    `INSERT DATA { ${shapes.triple()} . ${shapes.triple()} }`,
    `INSERT DATA { GRAPH :g { ${shapes.triple()} } }`,
    `INSERT DATA { ${node} [${shapes.node()} ${predicate}] ${value} }`,
    `DELETE WHERE { ${node} ${shapes.random.pick([predicate, 'a'])} ?o }`,
    `DELETE WHERE { ${shapes.random.pick([':A', ':B', ':C', predicate])} rdfs:subClassOf ?o }`,
    shapes.random.chance(0.7) ? `DELETE WHERE { ?s ${predicate} ${value} }` : 'CLEAR SILENT GRAPH :g',
  ]);
}
