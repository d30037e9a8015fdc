import type { ValuesOperator } from '../../plan/operators/patterns.js';
import { type Batch, type Batches, batchOf, type Operator } from '../batch.js';
import type { Environment } from '../environment.js';
import { hashJoin } from '../joins/hash-join.js';

const CELLS_PER_BATCH = 2048;

/** Joins rows with the table of a VALUES. */
export function values(operator: ValuesOperator, environment: Environment): Operator {
  const resolved: Batch[] = [];
  const table = (): Batches => rowsOf(operator, resolved, environment);
  return operator.join ? hashJoin(operator.join, table, environment.context.budget).operator : table;
}

/** There may be millions of terms, so their ids are looked up a batch at a time, and kept in `resolved` for the next run. */
async function* rowsOf({ table, registers }: ValuesOperator, resolved: Batch[], environment: Environment): Batches {
  const { budget } = environment.context;
  const size = Math.ceil(CELLS_PER_BATCH / Math.max(1, registers.length));
  for (let index = 0; index * size < table.rows.length; index++) {
    if (budget.shouldPause()) await budget.pause();
    if (!resolved[index]) {
      const rows = table.rows.slice(index * size, (index + 1) * size);
      const columns = registers.map((_, column) => new Float64Array(rows.map((row) => environment.idOf(row[column]))));
      resolved[index] = batchOf(rows.length, registers, columns);
    }
    yield resolved[index];
  }
}
