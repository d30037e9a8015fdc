import { newColumn } from '../../../core/columns/allocate.js';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { rowRange } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import { type Column, makeId, Tag, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import { type Accumulator, createAccumulator } from '../../functions/aggregates.js';
import type { Value } from '../../functions/value.js';
import type { Aggregation, Computation, GroupOperator } from '../../plan/operators.js';
import {
  type Batch,
  type Batches,
  batchOf,
  columnOf,
  columnsOf,
  type Operator,
  type Register,
  unitBatch,
} from '../batch.js';
import type { Context } from '../context.js';
import { type BoundComputation, numbersComputer } from '../expressions/computation.js';

const BYTES_PER_ACCUMULATOR = 128;
const ROWS_PER_CHECK = 256;

interface BoundAggregation extends Aggregation {
  /** Gives the summand's values, if there is one. */
  readonly compute: ((batch: Batch) => Promise<readonly (Value | undefined)[]>) | undefined;
}

export function group(
  operator: GroupOperator,
  bind: (summand: Computation) => BoundComputation,
  context: Context,
): Operator {
  const { keys } = operator;
  const aggregations = operator.aggregations.map((each) => ({
    ...each,
    compute: each.summand && numbersComputer(bind(each.summand)),
  }));
  return (input) => groupsOf(input, keys, aggregations, context);
}

async function* groupsOf(
  input: Batches,
  keys: readonly Register[],
  aggregations: readonly BoundAggregation[],
  context: Context,
): Batches {
  const { budget } = context;
  const registers = [...keys, ...aggregations.map(({ result }) => result)];
  const groups = new RowTable(keys.length, budget);
  // Without keys there is one group, even of no rows.
  if (keys.length === 0) groups.add(columnsOf(unitBatch(), keys), 0);
  const states = aggregations.map((aggregation) => new AggregateState(aggregation, context));
  for await (const batch of input) {
    const groupOfRow =
      keys.length === 0 ? new Uint32Array(batch.size) : groups.addAll(columnsOf(batch, keys), batch.size);
    for (const state of states) await state.add(batch, groupOfRow, groups.size);
  }
  for (let start = 0; start < groups.size; start += BATCH_SIZE) {
    const end = Math.min(groups.size, start + BATCH_SIZE);
    const columns = keys.map((_, position) => groups.column(position, start, end));
    for (const state of states) columns.push(await state.results(start, end));
    yield batchOf(end - start, registers, columns);
  }
}

/** One aggregate over all groups. Counting needs no values, and so decodes nothing. */
class AggregateState {
  readonly #counts: ColumnBuilder;
  readonly #accumulators: Accumulator[] = [];
  readonly #seen: RowTable | undefined;

  constructor(
    private readonly aggregation: BoundAggregation,
    private readonly context: Context,
  ) {
    this.#counts = new ColumnBuilder(context.budget);
    if (aggregation.aggregate.distinct) this.#seen = new RowTable(aggregation.arguments.length + 1, context.budget);
  }

  async add(batch: Batch, groupOfRow: Uint32Array, groups: number): Promise<void> {
    const { aggregate, arguments: registers, compute } = this.aggregation;
    if (compute) {
      const computed = await compute(batch);
      return this.#accumulate(rowRange(0, batch.size), groupOfRow, (row) => computed[row]);
    }
    const rows = this.#seen?.addNew([new Float64Array(groupOfRow), ...columnsOf(batch, registers)], batch.size);
    const values = aggregate.argument && columnOf(batch, registers[0]);
    if (aggregate.name === 'COUNT' || !values) return count(this.#counts.extendTo(groups), groupOfRow, rows, values);
    return this.#accumulate(rows ?? rowRange(0, batch.size), groupOfRow, (row) => this.context.valueOfId(values[row]));
  }

  async results(start: number, end: number): Promise<Column> {
    const { budget } = this.context;
    const results = newColumn(end - start);
    for (let group = start; group < end; group++) {
      if (group % ROWS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
      results[group - start] = this.#resultOf(group);
    }
    return results;
  }

  async #accumulate(
    rows: Uint32Array,
    groupOfRow: Uint32Array,
    valueAt: (row: number) => Value | undefined,
  ): Promise<void> {
    const { budget } = this.context;
    const addRun = (start: number, end: number): void => {
      for (let index = start; index < end; index++)
        this.#accumulatorOf(groupOfRow[rows[index]]).add(valueAt(rows[index]));
    };
    for (let start = 0; start < rows.length; start += ROWS_PER_CHECK) {
      if (budget.shouldPause()) await budget.pause();
      addRun(start, Math.min(rows.length, start + ROWS_PER_CHECK));
    }
  }

  #resultOf(group: number): TermId {
    if (this.aggregation.aggregate.name === 'COUNT') return makeId(this.#counts.at(group) ?? 0, Tag.integer);
    return this.context.idOfValue(this.#accumulatorOf(group).result());
  }

  #accumulatorOf(group: number): Accumulator {
    const { budget } = this.context;
    while (this.#accumulators.length <= group) {
      budget.reserve(BYTES_PER_ACCUMULATOR);
      this.#accumulators.push(createAccumulator(this.aggregation.aggregate, budget));
    }
    return this.#accumulators[group];
  }
}

/** Counts the given rows, or all of them, unless their value is unbound. */
function count(
  counts: Column,
  groupOfRow: Uint32Array,
  rows: Uint32Array | undefined,
  values: Column | undefined,
): void {
  const size = rows?.length ?? groupOfRow.length;
  for (let index = 0; index < size; index++) {
    const row = rows ? rows[index] : index;
    if (!values || values[row] !== UNBOUND) counts[groupOfRow[row]]++;
  }
}
