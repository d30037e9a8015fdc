import { gather } from '../core/columns/columns.js';
import { bySlot } from '../core/columns/statement-columns.js';
import { SLOTS, type Slot, type StatementColumns } from '../core/terms/statement.js';
import type { Column } from '../core/terms/term-id.js';
import { ALL_GRAPHS, BATCH_SIZE, type Probe, type Source } from './source.js';

export interface Found {
  /** For each statement, the row of the given columns that it matches. */
  readonly rows: Uint32Array;
  readonly statements: StatementColumns;
}

/** The statements that match each row of the given columns, which may be of any length. No columns match everything. */
export async function* findStatements(
  source: Pick<Source, 'match'>,
  given: Readonly<Partial<Record<Slot, Column>>>,
  graphs: Probe['graphs'] = ALL_GRAPHS,
): AsyncGenerator<Found> {
  const length = Object.values(given)[0]?.length ?? 1;
  const wanted = SLOTS.filter((slot) => !given[slot]);
  for (let start = 0; start < length; start += BATCH_SIZE) {
    const size = Math.min(BATCH_SIZE, length - start);
    const part = Object.fromEntries(
      Object.entries(given).map(([slot, column]) => [slot, column.subarray(start, start + size)]),
    );
    for await (const { rows, columns } of source.match({ size, given: part, wanted, graphs, distinct: false })) {
      yield {
        rows: rows.map((row) => row + start),
        statements: bySlot((slot) => columns[slot] ?? gather(part[slot], rows)),
      };
    }
  }
}
