import { isMintedId } from '../../../core/terms/minted-id.js';
import type { Term } from '../../../core/terms/term.js';
import { KGSQL } from '../../../core/terms/vocabulary.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { GraphReader, Transaction } from '../../../storage/store.js';

// A store is plain while no write has given a statement an id, mentioned a minted id, or described an unstated triple.
// Its statements are then just the triples of its export, so a query can skip the view of reifiers and keep the store's
// fast paths. A store never becomes plain again, so the mark also holds for its past, and for any part of it.

const KEY = 'plain';

export async function isPlainGraph(graph: Pick<GraphReader, 'settings'>): Promise<boolean> {
  return (await graph.settings('graph')).get(KEY) === 'true';
}

/** Whether a statement with this term may give the graph a reifier. */
export function endsPlainness(term: Term): boolean {
  return term === KGSQL.subject || isMintedId(term);
}

/** Called before statements are written. A store that had some before it had the mark is not known to be plain. */
export async function markPlainness(transaction: Transaction, staysPlain: boolean): Promise<void> {
  const mark = (await transaction.settings('graph')).get(KEY);
  if (mark === 'false' || (mark === 'true' && staysPlain)) return;
  await transaction.set('graph', KEY, String(staysPlain && (await isUnused(transaction))));
}

async function isUnused(transaction: Transaction): Promise<boolean> {
  // Under access rules, a store may only look empty.
  if (transaction.log.whole || (await transaction.log.bounds()).latest > 0) return false;
  for await (const _ of findStatements(transaction, {})) return false;
  return true;
}
