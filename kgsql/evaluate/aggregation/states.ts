import { newColumn } from '../../../core/columns/allocate.js';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import {
  type Column,
  fitsInline,
  makeId,
  serialOf,
  Tag,
  type TermId,
  tagOf,
  UNBOUND,
} from '../../../core/terms/term-id.js';
import type { Aggregate } from '../../algebra/algebra.js';
import { type Accumulator, createAccumulator } from '../../functions/aggregates.js';
import { integerValue, isSimpleString, type Value } from '../../functions/value.js';
import type { Context } from '../context.js';

const BYTES_PER_ACCUMULATOR = 128;
const BYTES_PER_GAP = 8;
const ROWS_PER_CHECK = 256;

/** The rows of one batch, as an aggregate sees them. */
export interface GroupedRows {
  readonly size: number;
  /** How many groups there are so far. */
  readonly groups: number;
  /** Absent if there are no keys, and so one group. */
  readonly groupOfRow: Uint32Array | undefined;
  /** How many rows each stands for. Absent if each stands for itself. */
  readonly weights: Column | undefined;
  /** How many they stand for together. */
  readonly total: number;
}

/** The values of rows that have no id, by row. */
type Computed = readonly (Value | undefined)[];

export function createState(aggregate: Aggregate, context: Context): AggregateState {
  switch (aggregate.name) {
    case 'COUNT':
      return new Counts(aggregate, context);
    case 'SUM':
    case 'AVG':
      return new Sums(aggregate, context);
    case 'MIN':
    case 'MAX':
    case 'SAMPLE':
      return new Choices(aggregate, context);
    case 'GROUP_CONCAT':
      return new Concatenations(aggregate, context);
  }
}

/** One aggregate over all groups. It works on ids where it can, and leaves values to an `Accumulator` for each group. */
export abstract class AggregateState {
  readonly #accumulators: (Accumulator | undefined)[] = [];

  constructor(
    protected readonly aggregate: Aggregate,
    protected readonly context: Context,
  ) {}

  /** `ids` are the argument's, and are absent in `COUNT(*)`. */
  abstract add(rows: GroupedRows, ids: Column | undefined, computed?: Computed): void | Promise<void>;

  protected abstract resultOf(group: number): TermId;

  async results(start: number, end: number): Promise<Column> {
    const results = newColumn(end - start);
    await this.inRuns(end - start, (from, to) => {
      for (let row = from; row < to; row++) results[row] = this.resultOf(start + row);
    });
    return results;
  }

  /** Calls `work` on runs of rows that are short enough to pause between, even if each row is decoded. */
  protected async inRuns(size: number, work: (start: number, end: number) => void): Promise<void> {
    const { budget } = this.context;
    for (let start = 0; start < size; start += ROWS_PER_CHECK) {
      if (budget.shouldPause()) await budget.pause();
      work(start, Math.min(size, start + ROWS_PER_CHECK));
    }
  }

  protected hasAccumulator(group: number): boolean {
    return this.#accumulators[group] !== undefined;
  }

  protected accumulatorOf(group: number): Accumulator {
    return this.#accumulators[group] ?? this.#newAccumulator(group);
  }

  #newAccumulator(group: number): Accumulator {
    const { budget } = this.context;
    const accumulators = this.#accumulators;
    budget.reserve(BYTES_PER_ACCUMULATOR + Math.max(0, group - accumulators.length) * BYTES_PER_GAP);
    // An array with a long gap would turn into a slow dictionary.
    while (accumulators.length < group) accumulators.push(undefined);
    const accumulator = createAccumulator(this.aggregate, budget);
    accumulators[group] = accumulator;
    return accumulator;
  }

  protected idOfInteger(integer: number): TermId {
    return fitsInline(integer) ? makeId(integer, Tag.integer) : this.context.idOfValue(integerValue(integer));
  }
}

class Counts extends AggregateState {
  readonly #counts = new ColumnBuilder(this.context.budget);

  add({ size, groups, groupOfRow, weights, total }: GroupedRows, ids: Column | undefined): void {
    const counts = this.#counts.extendTo(groups);
    if (!groupOfRow) {
      counts[0] += ids ? countBound(ids, weights) : total;
      return;
    }
    for (let row = 0; row < size; row++) {
      if (!ids || ids[row] !== UNBOUND) counts[groupOfRow[row]] += weights ? weights[row] : 1;
    }
  }

  protected resultOf(group: number): TermId {
    return this.idOfInteger(this.#counts.at(group) ?? 0);
  }
}

function countBound(ids: Column, weights: Column | undefined): number {
  let count = 0;
  for (let row = 0; row < ids.length; row++) if (ids[row] !== UNBOUND) count += weights ? weights[row] : 1;
  return count;
}

/** Small integers are added up straight from their ids, for as long as the sum is exact. */
class Sums extends AggregateState {
  readonly #integerSums = new ColumnBuilder(this.context.budget);
  /** How many rows are in each of those sums. */
  readonly #integerRows = new ColumnBuilder(this.context.budget);

  add({ size, groups, groupOfRow, weights }: GroupedRows, ids: Column, computed?: Computed): Promise<void> {
    const integerSums = this.#integerSums.extendTo(groups);
    const integerRows = this.#integerRows.extendTo(groups);
    return this.inRuns(size, (start, end) => {
      for (let row = start; row < end; row++) {
        const group = groupOfRow ? groupOfRow[row] : 0;
        const times = weights ? weights[row] : 1;
        const id = ids[row];
        const term = serialOf(id) * times;
        if (tagOf(id) === Tag.integer && Math.abs(integerSums[group]) + Math.abs(term) <= Number.MAX_SAFE_INTEGER) {
          integerSums[group] += term;
          integerRows[group] += times;
        } else this.accumulatorOf(group).add(computed?.[row] ?? this.context.valueOfId(id), times);
      }
    });
  }

  protected resultOf(group: number): TermId {
    const integers = this.#integerSums.at(group) ?? 0;
    if (this.aggregate.name === 'SUM' && !this.hasAccumulator(group)) return this.idOfInteger(integers);
    const accumulator = this.accumulatorOf(group);
    const rows = this.#integerRows.at(group) ?? 0;
    // The sum goes in as one row and the other rows as zeros, so that an average divides by all of them.
    if (rows > 0) accumulator.add(integerValue(integers));
    if (rows > 1) accumulator.add(integerValue(0), rows - 1);
    return this.context.idOfValue(accumulator.result());
  }
}

/** The result is one of the arguments, so its id is noted, and need not be looked up. */
class Choices extends AggregateState {
  readonly #chosen = new ColumnBuilder(this.context.budget);

  add({ size, groups, groupOfRow }: GroupedRows, ids: Column): Promise<void> {
    const chosen = this.#chosen.extendTo(groups);
    const takesFirst = this.aggregate.name === 'SAMPLE';
    return this.inRuns(size, (start, end) => {
      for (let row = start; row < end; row++) {
        const group = groupOfRow ? groupOfRow[row] : 0;
        if (chosen[group] !== UNBOUND && (takesFirst || chosen[group] === ids[row])) continue;
        const value = this.context.valueOfId(ids[row]);
        const accumulator = this.accumulatorOf(group);
        accumulator.add(value);
        // After an error there is no result, and the id of an unbound argument says the same.
        if (accumulator.result() === value) chosen[group] = ids[row];
      }
    });
  }

  protected resultOf(group: number): TermId {
    return this.#chosen.at(group) ?? UNBOUND;
  }
}

/** A group's first piece waits as an id. If it stays the only one and is a plain string, it is the result as it stands. */
class Concatenations extends AggregateState {
  readonly #firsts = new ColumnBuilder(this.context.budget);

  add({ size, groups, groupOfRow }: GroupedRows, ids: Column): Promise<void> {
    const firsts = this.#firsts.extendTo(groups);
    return this.inRuns(size, (start, end) => {
      for (let row = start; row < end; row++) {
        const group = groupOfRow ? groupOfRow[row] : 0;
        const isFirst = firsts[group] === UNBOUND && !this.hasAccumulator(group);
        if (isFirst && ids[row] !== UNBOUND) firsts[group] = ids[row];
        else this.#started(group).add(this.context.valueOfId(ids[row]));
      }
    });
  }

  protected resultOf(group: number): TermId {
    const first = this.#firsts.at(group) ?? UNBOUND;
    const only = this.hasAccumulator(group) ? undefined : this.context.valueOfId(first);
    return only && isSimpleString(only) ? first : this.context.idOfValue(this.#started(group).result());
  }

  #started(group: number): Accumulator {
    const first = this.hasAccumulator(group) ? undefined : this.context.valueOfId(this.#firsts.at(group) ?? UNBOUND);
    const accumulator = this.accumulatorOf(group);
    if (first) accumulator.add(first);
    return accumulator;
  }
}
