/** How many ties with the last of the best are provided for. Neo4j holds this many rows while it ranks. */
export const SPARE_ROWS = 8192;
/** More rows without a rank than this, and the order is evidently not one of numbers. */
const MOST_UNRANKED = 64;

/**
 * Reads rows that end in their rank, unranked ones first and then from the best down, until it has the best `count`
 * and all that tie with them. It gives nothing if that takes more rows than were asked for.
 */
export async function takeBest(ranked: AsyncIterable<unknown[][]>, count: number): Promise<unknown[][] | undefined> {
  const taken: unknown[][] = [];
  let unranked = 0;
  for await (const rows of ranked) {
    for (const row of rows) {
      const rank = row.at(-1);
      if (rank === Infinity && ++unranked > MOST_UNRANKED) return undefined;
      if (taken.length >= unranked + count && rank !== taken.at(-1)?.at(-1)) return taken;
      taken.push(row);
    }
  }
  return taken.length < count + SPARE_ROWS ? taken : undefined;
}
