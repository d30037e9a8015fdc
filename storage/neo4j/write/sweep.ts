import type { Runner } from '../connection/runner.js';
import { seek, seekTerm } from '../read/seek.js';
import { inBatches } from './writes.js';

/** Holds for a term's node that has no use. Somebody else's relationship to it counts as one. */
export const IS_UNUSED = `NOT EXISTS { (node)--() }
  AND NOT EXISTS { ${seek('s', { predicate: '= node.key' })} }
  AND NOT EXISTS { ${seek('s', { graph: '= node.key' })} }`;

const FIND_UNUSED = `UNWIND $in.keys AS key ${seekTerm('node', 'key')}
  WITH node WHERE ${IS_UNUSED} RETURN elementId(node)`;

const DELETE_NODES = 'UNWIND $in.ids AS id CALL (id) { MATCH (node) WHERE elementId(node) = id DELETE node }';

/**
 * Deletes the nodes of those keys that have no use. It must be a transaction's last act, and finds them all before it
 * deletes any: each index seek in Neo4j copies the set of nodes that its transaction has deleted.
 */
export async function sweep(runner: Runner, candidates: readonly string[]): Promise<void> {
  const unused: string[] = [];
  for (const keys of inBatches(candidates)) {
    for (const [id] of await runner.all<[string]>({ text: FIND_UNUSED, parameters: { in: { keys } } })) unused.push(id);
  }
  for (const ids of inBatches(unused)) await runner.all({ text: DELETE_NODES, parameters: { in: { ids } } });
}
