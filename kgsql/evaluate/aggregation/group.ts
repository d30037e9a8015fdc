import { gather } from '../../../core/columns/columns.js';
import { rowSet } from '../../../core/columns/row-set.js';
import { RowTable } from '../../../core/columns/row-table.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { Aggregation, Computation, GroupOperator } from '../../plan/operators/operators.js';
import { type Batch, type Batches, batchOf, columnOf, columnsOf, type Operator, type Register } from '../batch.js';
import type { Context } from '../context.js';
import { type BoundComputation, type Numbers, numbersComputer } from '../expressions/computation.js';
import { type AggregateState, createState, type GroupedRows } from './states.js';
import { Weigher } from './weights.js';

interface BoundAggregation extends Aggregation {
  /** Gives the summand's values, if there is one. */
  readonly compute: ((batch: Batch) => Promise<Numbers>) | undefined;
}

export function group(
  operator: GroupOperator,
  bind: (summand: Computation) => BoundComputation,
  context: Context,
): Operator {
  const aggregations = operator.aggregations.map((each) => ({
    ...each,
    compute: each.summand && numbersComputer(bind(each.summand)),
  }));
  return (input) => groupsOf(input, operator, aggregations, context);
}

async function* groupsOf(
  input: Batches,
  { keys, weights }: GroupOperator,
  aggregations: readonly BoundAggregation[],
  context: Context,
): Batches {
  const { budget } = context;
  const table = keys.length === 0 ? undefined : new RowTable(keys.length, budget);
  const weigher = new Weigher(weights);
  const aggregators = aggregations.map((aggregation) => new Aggregator(aggregation, keys, context));
  for await (const batch of input) {
    const groupOfRow = table?.addAll(columnsOf(batch, keys), batch.size);
    const rows = { size: batch.size, groups: table?.size ?? 1, groupOfRow, ...weigher.weigh(batch) };
    for (const aggregator of aggregators) await aggregator.add(batch, rows);
  }

  // Without keys there is one group, even of no rows.
  const groups = table?.size ?? 1;
  const registers = [...keys, ...aggregations.map(({ result }) => result)];
  for (let start = 0; start < groups; start += BATCH_SIZE) {
    const end = Math.min(groups, start + BATCH_SIZE);
    const columns = table ? keys.map((_, position) => table.column(position, start, end)) : [];
    for (const { state } of aggregators) columns.push(await state.results(start, end));
    yield batchOf(end - start, registers, columns);
  }
}

/** Gives one aggregate's state its arguments: computed, or from their column, and for DISTINCT only the new ones. */
class Aggregator {
  readonly state: AggregateState;
  readonly #seen: ReturnType<typeof rowSet> | undefined;

  constructor(
    private readonly aggregation: BoundAggregation,
    keys: readonly Register[],
    context: Context,
  ) {
    const { aggregate, arguments: registers } = aggregation;
    this.state = createState(aggregate, context);
    if (aggregate.distinct) this.#seen = rowSet(registers.length + Math.min(1, keys.length), context.budget);
  }

  async add(batch: Batch, rows: GroupedRows): Promise<void> {
    const { aggregate, arguments: registers, compute } = this.aggregation;
    if (compute) {
      const { ids, others } = await compute(batch);
      return this.state.add(rows, ids, others);
    }
    const ids = aggregate.argument && columnOf(batch, registers[0]);
    if (!this.#seen) return this.state.add(rows, ids);

    const { size, groups, groupOfRow } = rows;
    const compared = columnsOf(batch, registers);
    const fresh = this.#seen.addNew(groupOfRow ? [new Float64Array(groupOfRow), ...compared] : compared, size);
    const isAll = fresh.length === size;
    const groupOfFresh = isAll || !groupOfRow ? groupOfRow : fresh.map((row) => groupOfRow[row]);
    return this.state.add(
      { size: fresh.length, groups, groupOfRow: groupOfFresh, weights: undefined, total: fresh.length },
      isAll || !ids ? ids : gather(ids, fresh),
    );
  }
}
