import type { Ranking } from '../../conjunction.js';
import { conditionFor } from './filters.js';
import type { Symbols } from './symbols.js';

/** A ranked query returns up to this many extra rows, for ties with the last wanted one. Neo4j holds them as it sorts. */
export const MAX_TIES = 8192;
/** With more rows than this that have no rank, the values are evidently not numbers, and ranking is given up. */
const MAX_UNRANKED = 64;

/**
 * A Cypher expression for a row's rank; higher is better. Two kinds of row are unranked: those whose value is not a
 * number, which Cypher cannot place, and those that the caller's filter may drop, which must not displace others. They
 * get Infinity, so that they come first and are always read.
 */
export function rankOf({ by, descending, provided = [] }: Ranking, symbols: Symbols): string | undefined {
  const sign = descending ? '' : '-';
  if (by === 'repeats') return provided.length === 0 ? `${sign}count(*)` : undefined;
  const result = conditionFor(provided, symbols);
  if (!result || !symbols.withNumber.has(by)) return undefined;
  return `coalesce(CASE WHEN ${result} THEN ${sign}${symbols.number(by)} END, Infinity)`;
}

/**
 * Reads rows in order of rank, which is their last field, until it has all unranked rows, the best `count` and their
 * ties. Returns 'unranked' if too many have no rank, and 'truncated' if the rows end first and there were at least
 * `queryLimit`, since the query's LIMIT may then have left out some that belong.
 */
export async function takeBest(
  ranked: AsyncIterable<unknown[][]>,
  count: number,
  queryLimit: number,
): Promise<unknown[][] | 'unranked' | 'truncated'> {
  const taken: unknown[][] = [];
  let unranked = 0;
  for await (const rows of ranked) {
    for (const row of rows) {
      const rank = row.at(-1);
      if (rank === Infinity && ++unranked > MAX_UNRANKED) return 'unranked';
      if (taken.length >= unranked + count && rank !== taken.at(-1)?.at(-1)) return taken;
      taken.push(row);
    }
  }
  return taken.length < queryLimit ? taken : 'truncated';
}
