import { createHash } from 'node:crypto';
import type { Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../../core/terms/term-id.js';

/** Four keys of this many UTF-16 units fit the 8 kB of an index entry. */
const MAX_PLAIN_KEY_LENGTH = 512;
/** No term starts with this. */
const HASH_MARK = '#';

/** The keys that are hashes lie from the first of these to before the second. */
export const HASHED_KEYS = [HASH_MARK, `${HASH_MARK}g`] as const;

/** Stands for the default graph in parameters and results, and sorts before every key. It is never stored. */
export const NO_KEY = '';

/** A term's key in the indexes: the term itself, or the hash of a long one. */
export function keyOf(term: Term | null): string {
  if (term === null) return NO_KEY;
  return term.length <= MAX_PLAIN_KEY_LENGTH ? term : HASH_MARK + createHash('sha256').update(term).digest('hex');
}

export function keyOfId(terms: TermTable, id: TermId): string {
  return id === DEFAULT_GRAPH ? NO_KEY : keyOf(terms.termOf(id));
}

export function isHashedKey(value: unknown): value is string {
  return typeof value === 'string' && value.startsWith(HASH_MARK);
}
