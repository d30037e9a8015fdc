import type { Ranking } from '../../conjunction.js';
import { verdictOn } from './narrowing.js';
import type { Symbols } from './symbols.js';

/** How many ties with the last of the best are provided for. Neo4j holds this many rows while it ranks. */
export const SPARE_ROWS = 8192;
/** More rows without a rank than this, and the order is evidently not one of numbers. */
const MAX_UNRANKED = 64;

/**
 * A row's rank, of which higher is better. What is no number could belong anywhere, and what the caller may yet filter
 * out must not take another's place. Such rows are put first, where they are sure to be read.
 */
export function rankOf({ by, descending, provided = [] }: Ranking, symbols: Symbols): string | undefined {
  const sign = descending ? '' : '-';
  if (by === 'repeats') return provided.length === 0 ? `${sign}count(*)` : undefined;
  const verdict = verdictOn(provided, symbols);
  if (!verdict || !symbols.numbered.has(by)) return undefined;
  return `coalesce(CASE WHEN ${verdict} THEN ${sign}${symbols.number(by)} END, Infinity)`;
}

/**
 * Reads rows that end in their rank, unranked ones first and then from the best down, until it has the best `count`
 * and all that tie with them. If the rows end before that, they are all that there are only if fewer than `cutAt`.
 */
export async function takeBest(
  ranked: AsyncIterable<unknown[][]>,
  count: number,
  cutAt: number,
): Promise<unknown[][] | 'unranked' | 'cut'> {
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
  return taken.length < cutAt ? taken : 'cut';
}
