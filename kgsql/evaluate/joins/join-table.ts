import { newRowNumbers } from '../../../core/columns/allocate.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { Merge } from '../../plan/operators/registers.js';
import { type Batch, type Batches, columnsOf, inBatches, type Register, RowBuffer } from '../batch.js';
import { mergeRows } from './merge.js';

/** Rows indexed by key: the build side of a hash join. */
export class JoinTable {
  /** The rows of key `k` are `#members[#starts[k]]` up to `#members[#starts[k + 1]]`. */
  readonly #starts: Uint32Array;
  readonly #members: Uint32Array;

  private constructor(
    private readonly rows: Batch,
    private readonly registers: readonly Register[],
    private readonly keys: RowTable,
    keyOfRow: Uint32Array,
    private readonly budget: Budget,
  ) {
    // A counting sort. Each count is kept two places ahead, so that placing the rows leaves each start in its own place.
    const starts = newRowNumbers(keys.size + 2);
    for (let row = 0; row < rows.size; row++) starts[keyOfRow[row] + 2]++;
    for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
    this.#members = newRowNumbers(rows.size);
    for (let row = 0; row < rows.size; row++) this.#members[starts[keyOfRow[row] + 1]++] = row;
    this.#starts = starts;
  }

  /** Indexes one batch, which is too small to count against the budget. */
  static ofBatch(rows: Batch, registers: readonly Register[], budget: Budget): JoinTable {
    const keys = new RowTable(registers.length);
    return new JoinTable(rows, registers, keys, keys.addAll(columnsOf(rows, registers), rows.size), budget);
  }

  static async ofStream(
    batches: Batches,
    registers: readonly Register[],
    others: readonly Register[],
    budget: Budget,
  ): Promise<JoinTable> {
    const buffer = new RowBuffer([...registers, ...others], budget);
    for await (const batch of batches) buffer.add(batch);
    const rows = buffer.rows();
    budget.reserve(rows.size * 8);
    const keys = new RowTable(registers.length, budget);
    const keyOfRow = newRowNumbers(rows.size);
    let done = 0;
    for (const batch of inBatches(rows)) {
      if (budget.shouldPause()) await budget.pause();
      keyOfRow.set(keys.addAll(columnsOf(batch, registers), batch.size), done);
      done += batch.size;
    }
    return new JoinTable(rows, registers, keys, keyOfRow, budget);
  }

  /** Joins a batch, as the left side, with the table's rows. `firstOnly` stops at one partner for each row. */
  async *probe(batch: Batch, merge: Merge, firstOnly = false): Batches {
    const found = this.keys.findAll(columnsOf(batch, this.registers), batch.size);
    const place = { row: 0, partnersDone: 0 };
    while (place.row < batch.size) {
      if (this.budget.shouldPause()) await this.budget.pause();
      const [leftRows, rightRows] = this.#nextPairs(found, place, firstOnly && merge.unified.length === 0);
      const merged = mergeRows(batch, leftRows, this.rows, rightRows, merge);
      if (merged.size > 0) yield merged;
    }
  }

  #nextPairs(
    found: Uint32Array,
    place: { row: number; partnersDone: number },
    firstOnly: boolean,
  ): [Uint32Array, Uint32Array] {
    const size = found.length;
    const capacity = Math.min(BATCH_SIZE, size * this.rows.size + 1);
    const leftRows = newRowNumbers(capacity);
    const rightRows = newRowNumbers(capacity);
    const starts = this.#starts;
    const members = this.#members;
    let { row, partnersDone } = place;
    let count = 0;
    for (; row < size; row++, partnersDone = 0) {
      const key = found[row] - 1;
      if (key === NOT_FOUND) continue;
      const end = firstOnly ? starts[key] + 1 : starts[key + 1];
      let member = starts[key] + partnersDone;
      for (; member < end && count < capacity; member++, count++) {
        leftRows[count] = row;
        rightRows[count] = members[member];
      }
      partnersDone = member - starts[key];
      if (member < end) break;
    }
    place.row = row;
    place.partnersDone = partnersDone;
    return [leftRows.subarray(0, count), rightRows.subarray(0, count)];
  }
}
