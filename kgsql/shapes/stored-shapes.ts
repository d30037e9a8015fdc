// Reading the shapes graph for each request and each write would be slow. So the commit that changes it leaves a stamp,
// a hash of its triples, in the store's settings, and each process keeps the shapes that it has read under their stamp.
// A store that has had no commit since it was made by an older kgsql has no stamp, and its graph is read each time.

import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Reader, Writer } from '../api.js';
import { NO_SHAPES, type Shapes, type Triple } from './model.js';
import { readShapes, sortedTriples } from './read-shapes.js';
import { SHAPES_GRAPH } from './vocabulary.js';

/** A triple of the shapes graph, with its share of the indexes and of the model. */
const BYTES_PER_TRIPLE = 600;
const STAMP = 'stamp';
const EMPTY_STAMP = 'none';

const cache = new LRUCache<string, Shapes>({ max: 32 });

/**
 * The shapes of the graph `kgsql:shapes`. While they are unchanged, this is the very same object. Within a transaction,
 * changes to the shapes count from its commit on.
 */
export async function storedShapes(reader: Reader): Promise<Shapes> {
  const known = shapesWith((await reader.snapshot.settings('shapes')).get(STAMP));
  if (known) return known;
  const triples = await storedTriples(reader);
  const stamp = stampOf(triples);
  const prefixes = triples.length > 0 ? await reader.prefixes() : undefined;
  const shapes = shapesWith(stamp) ?? readShapes(triples, prefixes);
  cache.set(stamp, shapes);
  return shapes;
}

/** Brings the stamp up to date, if it is missing or the graph has changed. Tells whether the graph holds anything. */
export async function stampShapes(writer: Writer, hasChanged = false): Promise<boolean> {
  let stamp = hasChanged ? undefined : (await writer.snapshot.settings('shapes')).get(STAMP);
  if (stamp === undefined) {
    stamp = stampOf(await storedTriples(writer));
    await writer.set('shapes', STAMP, stamp);
  }
  return stamp !== EMPTY_STAMP;
}

function shapesWith(stamp: string | undefined): Shapes | undefined {
  return stamp === EMPTY_STAMP ? NO_SHAPES : stamp === undefined ? undefined : cache.get(stamp);
}

function stampOf(triples: readonly Triple[]): string {
  return triples.length === 0 ? EMPTY_STAMP : createHash('sha256').update(JSON.stringify(triples)).digest('base64url');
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
