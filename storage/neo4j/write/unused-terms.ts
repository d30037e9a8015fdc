import { SLOTS } from '../../../core/terms/statement.js';
import type { Runner } from '../connection/runner.js';
import { FORMER } from '../layout.js';
import { type Comparisons, indexFor, seek, seekTerm } from '../read/seek.js';
import { inBatches } from './writes.js';

/** True of a term's node that no statement uses, present or former, and that has no relationship from another application either. */
export const IS_UNUSED = `NOT EXISTS { (node)--() }
  AND NOT EXISTS { ${seek('s', { predicate: '= node.key' })} }
  AND NOT EXISTS { ${seek('s', { graph: '= node.key' })} }
  AND ${SLOTS.map((slot) => `NOT EXISTS { ${seekFormer({ [slot]: '= node.key' })} }`).join(' AND ')}`;

function seekFormer(known: Comparisons): string {
  return seek('s', known, [], indexFor(known, FORMER));
}

const FIND_UNUSED = `UNWIND $in.keys AS key ${seekTerm('node', 'key')}
  WITH node WHERE ${IS_UNUSED} RETURN elementId(node)`;

export const DELETE_NODES = 'UNWIND $in.ids AS id CALL (id) { MATCH (node) WHERE elementId(node) = id DELETE node }';

/**
 * Deletes the candidates' nodes that are unused. Each index seek in Neo4j copies the set of nodes that its transaction
 * has deleted, so this must come last in a transaction, and it finds all the nodes before it deletes any.
 */
export async function deleteUnusedTerms(runner: Runner, candidates: readonly string[]): Promise<void> {
  const unused: string[] = [];
  for (const keys of inBatches(candidates)) {
    for (const [id] of await runner.all<[string]>({ text: FIND_UNUSED, parameters: { in: { keys } } })) unused.push(id);
  }
  for (const ids of inBatches(unused)) await runner.all({ text: DELETE_NODES, parameters: { in: { ids } } });
}
