import { expect, test } from 'vitest';
import { startEndpoint } from '../../support/web-server.js';
import { federatedEngine } from '../federation/federated.js';
import { apiOf, EX } from './support.js';

test('only kgsql and queryByExample see federated sources', async () => {
  const source = await startEndpoint(
    ':far a :Part ; :weight 2 . :bolt a :Tool ; :weight 3 . :Part rdfs:subClassOf :Thing',
  );
  const engine = await federatedEngine({ sources: [source.url] });
  await engine.write((writer) => writer.set('prefixes', '', EX));
  await engine.execute('INSERT DATA { :bolt a :Part ; :weight 1 . :nut a :Part ; :weight 1 }');
  const heavy = 'where: { predicate: ":weight", gt: 1 }';
  expect(
    await apiOf(engine).data(`{
      plain: nodes(type: ":Part") { totalCount facets(predicates: ":weight") { values { count } } }
      filtered: nodes(${heavy}) { totalCount }
      sorted: statements(predicate: ":weight", orderBy: {}) { totalCount }
      entailed: nodes(type: ":Thing", entailment: RDFS) { totalCount }
      far: node(id: ":far") { id }
      bolt: node(id: ":bolt") { values(predicate: ":weight") types(entailment: RDFS) { shortId } }
      kgsql(query: "SELECT (COUNT(*) AS ?n) { ?part :weight ?weight }") { rows }
      queryByExample(wanted: ":bolt", unwanted: ":nut") { query }
    }`),
  ).toEqual({
    plain: { totalCount: 2, facets: [{ values: [{ count: 2 }] }] },
    filtered: { totalCount: 0 },
    sorted: { totalCount: 2 },
    entailed: { totalCount: 0 },
    far: null,
    bolt: { values: [1], types: [{ shortId: ':Part' }] },
    kgsql: { rows: [{ n: 4 }] },
    queryByExample: { query: expect.stringMatching(/:Tool|:weight 3/) },
  });
});
