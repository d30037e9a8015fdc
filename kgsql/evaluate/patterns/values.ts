import type { Term } from '../../../core/terms/term.js';
import { UNBOUND } from '../../../core/terms/term-id.js';
import type { Values } from '../../algebra/algebra.js';
import { type Batch, batchOf, type Register } from '../batch.js';
import type { Context } from '../context.js';

const CELLS_PER_BATCH = 2048;

/** The rows of a VALUES, any number of times. Terms are resolved as they are first wanted, as there may be millions. */
export class ValueRows {
  readonly #batches: Batch[] = [];

  constructor(
    private readonly rows: Values['rows'],
    private readonly registers: readonly Register[],
    private readonly context: Context,
  ) {}

  async *[Symbol.asyncIterator](): AsyncIterator<Batch> {
    const { budget } = this.context;
    const size = Math.ceil(CELLS_PER_BATCH / Math.max(1, this.registers.length));
    for (let index = 0; index * size < this.rows.length; index++) {
      if (budget.shouldPause()) await budget.pause();
      this.#batches[index] ??= this.#resolve(this.rows.slice(index * size, (index + 1) * size));
      yield this.#batches[index];
    }
  }

  #resolve(rows: Values['rows']): Batch {
    const { terms } = this.context.source;
    const idOf = (term: Term | undefined): number => (term === undefined ? UNBOUND : terms.idOf(term));
    const columns = this.registers.map((_, column) => new Float64Array(rows.map((row) => idOf(row[column]))));
    return batchOf(rows.length, this.registers, columns);
  }
}
