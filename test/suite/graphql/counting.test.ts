import { expect, test } from 'vitest';
import type { Engine } from '../../../kgsql/api.js';
import { createEngine } from '../../../kgsql/engine.js';
import { apiOf, apiWith, times } from './support.js';

const SIZE = 2100;
/** Too little to remember `SIZE` members. */
const MAX_MEMORY = 180_000;

const COUNTS: [query: string, answer: object][] = [
  ['nodes(type: ":C") { totalCount }', { totalCount: SIZE }],
  ['nodes { totalCount }', { totalCount: SIZE + 2 }],
  ['nodes(type: ":C", where: { predicate: ":n", gte: 10 }) { totalCount }', { totalCount: SIZE - 10 }],
  ['nodes(where: { predicate: ":n", inverse: true }) { totalCount }', { totalCount: SIZE }],
  ['type(id: ":Top") { instanceCount(entailment: RDFS) }', { instanceCount: SIZE + 1 }],
  ['type(id: "xsd:integer") { instanceCount }', { instanceCount: SIZE }],
  ['statements(predicate: ":n", where: { object: { lt: 2090 } }) { totalCount }', { totalCount: 2090 }],
  ['node(id: ":C") { incoming(orderBy: {}) { totalCount } }', { incoming: { totalCount: SIZE + 1 } }],
  ['types(kind: DATATYPE) { totalCount }', { totalCount: 1 }],
  [
    'types(kind: CLASS) { nodes { shortId instanceCount } }',
    {
      nodes: expect.arrayContaining([
        { shortId: ':C', instanceCount: SIZE },
        { shortId: ':Top', instanceCount: 2 },
      ]),
    },
  ],
  [
    'nodes(type: ":C") { facets(predicates: "rdf:type") { count values { count node { shortId } } } }',
    {
      facets: [
        {
          count: SIZE,
          values: [
            { count: SIZE, node: { shortId: ':C' } },
            { count: 1, node: { shortId: ':Top' } },
          ],
        },
      ],
    },
  ],
];

test('counts need no memory for each member', { timeout: 300_000 }, async () => {
  const members = times(SIZE, (index) => `[:m${index} :C] :n ${index} .`);
  const { engine } = await apiWith(
    `${members} :m0 [:once a] :C ; [:twice a] :C ; a :Top . :C rdfs:subClassOf :Top . :other a :Top`,
    { limits: { timeout: 120_000 } },
  );
  const small: Engine = createEngine(engine.store, { limits: { maxMemory: MAX_MEMORY, timeout: 120_000 } });
  await expect(small.execute('SELECT (COUNT(DISTINCT ?m) AS ?n) { ?m :n ?v } GROUP BY (?v < 0)')).rejects.toThrow(
    '--max-memory',
  );
  for (const [query, answer] of COUNTS) expect(await apiOf(small).one(`{ ${query} }`), query).toEqual(answer);
});
