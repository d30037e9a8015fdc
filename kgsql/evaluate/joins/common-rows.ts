import type { Budget } from '../../../core/runtime/budget.js';
import type { SharedOperator, SharedRows } from '../../plan/operators/operators.js';
import {
  type Batch,
  type Batches,
  batchOf,
  columnOf,
  inBatches,
  type Operator,
  only,
  RowBuffer,
  unitBatch,
} from '../batch.js';
import { expanding } from '../streams.js';

/** The rows of a join that several parts of one query read. They are computed when the first part asks. */
export class CommonRows {
  #rows: Promise<Batch | undefined> | undefined;

  constructor(
    private readonly common: SharedRows,
    private readonly pipeline: Operator,
    private readonly budget: Budget,
  ) {}

  reader(columns: SharedOperator['columns']): Operator {
    return expanding(() => this.#read(columns));
  }

  async *#read(columns: SharedOperator['columns']): Batches {
    this.#rows ??= this.#collect();
    const rows = await this.#rows;
    const registers = columns.map(([ours]) => ours);
    for await (const batch of rows ? inBatches(rows) : this.pipeline(only(unitBatch()))) {
      if (this.budget.shouldPause()) await this.budget.pause();
      const values = columns.map(([, common]) => columnOf(batch, common));
      yield batchOf(batch.size, registers, values);
    }
  }

  /** Gives nothing if there are too many rows to keep. */
  async #collect(): Promise<Batch | undefined> {
    const buffer = new RowBuffer(this.common.registers, this.budget);
    for await (const batch of this.pipeline(only(unitBatch()))) {
      if (buffer.size + batch.size > this.common.maxRows) {
        buffer.release();
        return undefined;
      }
      buffer.add(batch);
    }
    return buffer.rows();
  }
}
