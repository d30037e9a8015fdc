import fc from 'fast-check';
import { expect, it } from 'vitest';
import { serialize } from '../../../core/terms/serialize.js';
import { federate } from '../../../kgsql/views/federation/federate.js';
import { httpRemote } from '../../../server/remote/http-remote.js';
import { actualAnswer, expectedAnswer, type Fact, questions } from '../../support/random-probes.js';
import { longTerm } from '../../support/short-terms.js';
import { emptyEngine, engineAt, storeKind, temporaryFolder } from '../../support/stores.js';
import { startEndpoint } from '../../support/web-server.js';

const terms = (text: string) => text.split(' ').map(longTerm);
const TERMS = {
  subject: terms(':a :b :c'),
  predicate: terms(':p :q'),
  object: terms(':a :b 1 "x"@en'),
  graph: [null, ...terms(':g :h')],
};

const facts = fc.record({
  subject: fc.constantFrom(...TERMS.subject),
  predicate: fc.constantFrom(...TERMS.predicate),
  object: fc.constantFrom(...TERMS.object),
  graph: fc.constantFrom(...TERMS.graph),
});

function spellFact({ subject, predicate, object, graph }: Omit<Fact, 'id'>): string {
  const triple = `${[subject, predicate, object].map(serialize).join(' ')} .`;
  return graph ? `GRAPH ${serialize(graph)} { ${triple} }` : triple;
}

it('answers random probes as one store with the statements of all three would', async () => {
  const parts = [1, 2, 3].map((seed) => fc.sample(facts, { seed, numRuns: 15 }));
  const [local, other] = [await emptyEngine(), await engineAt({ data: temporaryFolder() })];
  await local.write((writer) => writer.insert(parts[0]));
  await other.write((writer) => writer.insert(parts[1]));
  const { url } = await startEndpoint(parts[2].map(spellFact).join(' '));
  const all = parts.flat().map((fact) => ({ ...fact, id: null }));

  const reader = await local.read({ limits: { timeout: Infinity } });
  const source = await federate(
    reader.snapshot,
    [{ store: other.store }, { endpoint: url, remote: httpRemote([url]) }],
    reader.budget,
  );
  try {
    // Literals, which no endpoint has as subjects or predicates, are asked about in those slots too.
    const asked = questions({
      ...TERMS,
      subject: [...TERMS.subject, longTerm('1')],
      predicate: [...TERMS.predicate, longTerm('"x"')],
      id: [null],
    });
    const withoutIds = asked.filter(({ slots }) => slots.id === 'ignored');
    for (const question of fc.sample(withoutIds, { seed: 5, numRuns: storeKind === 'neo4j' ? 25 : 120 })) {
      expect(await actualAnswer(source, question), JSON.stringify(question)).toEqual(expectedAnswer(all, question));
    }
  } finally {
    await source.close();
    await reader.close();
  }
});
