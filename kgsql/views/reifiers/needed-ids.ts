import { gather, rowsWhere } from '../../../core/columns/columns.js';
import { isMintedId } from '../../../core/terms/minted-id.js';
import type { Slot, StatementColumns } from '../../../core/terms/statement.js';
import { type Column, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { ALL_GRAPHS, BATCH_SIZE, type Source, type Tallies } from '../../../storage/source.js';
import { mapSlots } from '../probes/probe.js';

// Which statements have a reifier in RDF. An export decides the same from a scan (`formats/export/reifier-index.ts`).

/** Annotations come first, as they are the commonest reason. */
const REFERRING_SLOTS: readonly Slot[] = ['subject', 'object', 'predicate', 'graph'];

/** The rows of the statements whose id is named, is referred to, or tells parallel statements apart. */
export async function rowsWithReifier(source: Source, statements: StatementColumns): Promise<Uint32Array> {
  const { id, ...quads } = statements;
  const matters = await idsThatMatter(source, id);
  const others = rowsWhere(id.length, (row) => matters[row] === 0);
  const counts = await countMatches(
    source,
    mapSlots(quads, (column) => gather(column, others)),
  );
  for (const [index, row] of others.entries()) if (counts[index] > 1) matters[row] = 1;
  return rowsWhere(id.length, (row) => matters[row] === 1);
}

/** Marks the ids that a user named, or that a statement refers to. */
export async function idsThatMatter(source: Source, ids: Column): Promise<Uint8Array> {
  const isMinted = (id: TermId): boolean => tagOf(id) === Tag.minted || isMintedId(source.terms.termOf(id));
  const matters = Uint8Array.from(ids, (id) => Number(!isMinted(id)));
  for (const slot of REFERRING_SLOTS) {
    const open = rowsWhere(ids.length, (row) => matters[row] === 0);
    const counts = await countMatches(source, { [slot]: gather(ids, open) }, { firstOnly: true });
    for (const [index, row] of open.entries()) if (counts[index] > 0) matters[row] = 1;
  }
  return matters;
}

/** How many statements match each row of the columns, which may be of any length. */
export async function countMatches(
  source: Source,
  columns: Partial<Record<Slot, Column>>,
  { firstOnly = false } = {},
): Promise<Uint32Array> {
  const counts = new Uint32Array(Object.values(columns)[0].length);
  for (let start = 0; start < counts.length; start += BATCH_SIZE) {
    const size = Math.min(BATCH_SIZE, counts.length - start);
    const given = mapSlots(columns, (column) => column.subarray(start, start + size));
    const probe = { size, given, wanted: [], graphs: ALL_GRAPHS, distinct: false, firstOnly };
    const found: AsyncIterable<Tallies> = source.tally?.(probe) ?? source.match(probe);
    for await (const matches of found) {
      for (let index = 0; index < matches.size; index++)
        counts[start + matches.rows[index]] += matches.counts?.[index] ?? 1;
    }
  }
  return counts;
}
