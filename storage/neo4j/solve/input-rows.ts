import { gather } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Conjunction, Solutions } from '../../conjunction.js';
import { BATCH_SIZE } from '../../source.js';

/**
 * A conjunction that asks about each distinct input row once. After a join that fans out, such as from products to
 * their offers, most rows repeat a key, and Neo4j would find and send the same solutions for each. BSBM's Business
 * Intelligence query 4 fetches a twentieth of the rows.
 */
export interface DistinctInput {
  readonly conjunction: Conjunction;
  /** For each of its rows, those of the original that it stands for. */
  readonly originals: readonly (readonly number[])[];
}

/** Gives nothing if no row is repeated, or if a ranking would count the repeats. */
export function withDistinctInput(conjunction: Conjunction): DistinctInput | undefined {
  const { size, given, best } = conjunction;
  if (size < 2 || best) return undefined;
  const table = new RowTable(given.size);
  const numbers = table.addAll([...given.values()], size);
  if (table.size === size) return undefined;
  const originals = Array.from({ length: table.size }, (): number[] => []);
  for (let row = 0; row < size; row++) originals[numbers[row]].push(row);
  const columns = new Map([...given.keys()].map((variable, position) => [variable, table.column(position)]));
  return { conjunction: { ...conjunction, size: table.size, given: columns }, originals };
}

/** Each solution once for each original row, in batches. */
export function* forOriginals({ size, rows, columns }: Solutions, { originals }: DistinctInput): Generator<Solutions> {
  const picked = new Uint32Array(BATCH_SIZE);
  const targets = new Uint32Array(BATCH_SIZE);
  const batchOf = (count: number): Solutions => ({
    size: count,
    rows: targets.slice(0, count),
    columns: columns.map((column) => gather(column, picked.subarray(0, count))),
  });
  let count = 0;
  for (let solution = 0; solution < size; solution++) {
    for (const row of originals[rows[solution]]) {
      picked[count] = solution;
      targets[count++] = row;
      if (count < BATCH_SIZE) continue;
      yield batchOf(count);
      count = 0;
    }
  }
  if (count > 0) yield batchOf(count);
}
