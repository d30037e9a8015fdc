import { beforeAll, expect, it } from 'vitest';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import { withRdfs } from '../../../kgsql/views/inference/rdfs.js';
import { ALL_GRAPHS, type Probe, type Source } from '../../../storage/source.js';
import { sharedEngine } from '../../support/shared-engine.js';
import { longTerm } from '../../support/short-terms.js';

const CLASSES = 500;
const engine = sharedEngine();

// A binary tree of classes under :C0, with one instance each.
beforeAll(async () => {
  const drafts = Array.from({ length: CLASSES }, (_, index) => [
    { subject: longTerm(`:x${index}`), predicate: RDF.type, object: longTerm(`:C${index}`) },
    { subject: longTerm(`:C${index}`), predicate: RDFS.subClassOf, object: longTerm(`:C${index >> 1}`) },
  ]);
  await engine().write((writer) => writer.insert(drafts.flat()));
});

async function withCounts<T>(work: (source: Source, idOf: (short: string) => number) => Promise<T>) {
  const reader = await engine().read();
  const { snapshot } = reader;
  const counts = { probes: 0, rows: 0 };
  const counted: Source = {
    terms: snapshot.terms,
    estimate: (patterns) => snapshot.estimate(patterns),
    rolesOf: (ids) => snapshot.rolesOf(ids),
    namedGraphs: () => snapshot.namedGraphs(),
    match(probe) {
      counts.probes++;
      counts.rows += probe.size;
      return snapshot.match(probe);
    },
  };
  try {
    const result = await work(withRdfs(counted, reader.budget), (short) => snapshot.terms.idOf(longTerm(short)));
    return { result, ...counts };
  } finally {
    await reader.close();
  }
}

async function countMatches(source: Source, probe: Pick<Probe, 'size' | 'given' | 'wanted'>): Promise<number> {
  let count = 0;
  for await (const matches of source.match({ ...probe, graphs: ALL_GRAPHS, distinct: true })) count += matches.size;
  return count;
}

it('lists the instances of hundreds of subclasses with two probes for the schema and one for the data', async () => {
  const work = await withCounts((source, idOf) =>
    countMatches(source, { size: 1, given: { predicate: idOf('rdf:type'), object: idOf(':C0') }, wanted: ['subject'] }),
  );
  expect(work).toMatchObject({ result: CLASSES, probes: 3 });
});

it('tests known nodes by their own types, not against each subclass', async () => {
  const work = await withCounts((source, idOf) => {
    const subject = Float64Array.from({ length: 100 }, (_, index) => idOf(`:x${index}`));
    return countMatches(source, {
      size: 100,
      given: { subject, predicate: idOf('rdf:type'), object: idOf(':C1') },
      wanted: [],
    });
  });
  expect(work).toMatchObject({ result: 99, probes: 3 });
  expect(work.rows).toBeLessThan(110);
});

it('estimates a class with its subclasses', async () => {
  const { result } = await withCounts((source, idOf) =>
    source.estimate([':C0', ':C499'].map((name) => ({ predicate: idOf('rdf:type'), object: idOf(name) }))),
  );
  expect(result[0].statements).toBeGreaterThan(100 * result[1].statements);
});
