import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Reader } from '../api.js';
import { NO_SHAPES, type Shapes, type Triple } from './model.js';
import { readShapes, sortedTriples } from './read-shapes.js';
import { SHAPES_GRAPH } from './vocabulary.js';

/** A triple of the shapes graph, with its share of the indexes and of the model. */
const BYTES_PER_TRIPLE = 600;

/** Keyed by a hash of their triples, so all stores of the process can share it. */
const cache = new LRUCache<string, Shapes>({ max: 32 });

/** The shapes of the graph `kgsql:shapes`. While they are unchanged, this is the very same object. */
export async function storedShapes(reader: Reader): Promise<Shapes> {
  const triples = await storedTriples(reader);
  if (triples.length === 0) return NO_SHAPES;
  const stamp = createHash('sha256').update(JSON.stringify(triples)).digest('base64url');
  const prefixes = await reader.prefixes();
  const shapes = cache.get(stamp) ?? readShapes(triples, prefixes);
  cache.set(stamp, shapes);
  return shapes;
}

async function storedTriples({ snapshot, budget }: Reader): Promise<Triple[]> {
  const { terms } = snapshot;
  const triples: Triple[] = [];
  const matches = snapshot.match({
    size: 1,
    given: {},
    wanted: ['subject', 'predicate', 'object'],
    graphs: { kind: 'listed', graphs: [terms.idOf(SHAPES_GRAPH)] },
    distinct: true,
  });
  for await (const { size, columns } of matches) {
    budget.reserve(size * BYTES_PER_TRIPLE);
    const { subject = [], predicate = [], object = [] } = columns;
    for (let row = 0; row < size; row++) {
      triples.push({
        subject: terms.termOf(subject[row]),
        predicate: terms.termOf(predicate[row]),
        object: terms.termOf(object[row]),
      });
    }
    if (budget.shouldPause()) await budget.pause();
  }
  return sortedTriples(triples);
}
