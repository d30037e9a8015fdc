import { newRowNumbers } from '../../../core/columns/allocate.js';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { gather } from '../../../core/columns/columns.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { badInput } from '../../../core/runtime/errors.js';
import { type Column, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import { compareNumbers } from '../../functions/numbers/arithmetic.js';
import type { NumberValue } from '../../functions/numbers/number.js';
import { describeTerm } from '../../plan/describe.js';
import type { StepRegisters } from '../../plan/operators/operators.js';
import { batchOf, columnOf, columnsOf, type Operator, only, tagged } from '../batch.js';
import type { Context } from '../context.js';

/** One row of VIA, as it is written, whichever way a search has crossed it. */
export interface Step {
  readonly from: TermId;
  readonly statement: TermId;
  readonly to: TermId;
  /** `UNBOUND` if the search has no COST. */
  readonly cost: TermId;
}

/** VIA for one direction. The operator is absent where the plan never searches that way. */
export interface StepSource {
  readonly isForward: boolean;
  readonly operator: Operator | undefined;
  readonly registers: StepRegisters;
}

/**
 * The steps that lead on from each node that a search has asked about, in one direction. VIA is evaluated once for each
 * such node. Steps are numbered, and those of one node have consecutive numbers.
 */
export class StepTable {
  readonly isForward: boolean;
  readonly #nodes: RowTable;
  /** The steps of the node numbered `n` are those from `#offsets[n]` up to `#offsets[n + 1]`. */
  readonly #offsets: ColumnBuilder;
  readonly #ends: ColumnBuilder;
  readonly #statements: ColumnBuilder;
  readonly #costs: ColumnBuilder;
  /** The node that each step leads to, as `RowTable` takes it. Each `load` replaces it. */
  ends: readonly [Column] = [new Float64Array(0)];

  constructor(
    private readonly source: StepSource,
    private readonly context: Context,
    private readonly budget: Budget,
  ) {
    this.isForward = source.isForward;
    this.#nodes = new RowTable(1, budget);
    this.#offsets = new ColumnBuilder(budget);
    this.#ends = new ColumnBuilder(budget);
    this.#statements = new ColumnBuilder(budget);
    this.#costs = new ColumnBuilder(budget);
    this.#offsets.push(0);
  }

  get size(): number {
    return this.#ends.size + this.#nodes.size;
  }

  has(node: TermId): boolean {
    return this.#nodes.findId(node) !== NOT_FOUND;
  }

  /** The number of a loaded node's first step, and the number after that of its last. */
  rangeOf(node: TermId): readonly [start: number, end: number] {
    const number = this.#nodes.findId(node);
    return [this.#offsets.at(number) as number, this.#offsets.at(number + 1) as number];
  }

  /** `node` is the one that the step leads on from. */
  stepAt(step: number, node: TermId): Step {
    const end = this.ends[0][step];
    const [from, to] = this.isForward ? [node, end] : [end, node];
    return { from, statement: this.#statements.at(step) as TermId, to, cost: this.#costs.at(step) ?? UNBOUND };
  }

  costAt(step: number): NumberValue {
    return this.context.valueOfId(this.#costs.at(step) as TermId) as NumberValue;
  }

  /** Adds the steps of the nodes that the table does not have yet. */
  async load(nodes: Column): Promise<void> {
    const missing = new ColumnBuilder(this.budget);
    await this.budget.inChunks(nodes.length, (start, end) => {
      const chunk = nodes.subarray(start, end);
      missing.append(gather(chunk, this.#nodes.addNew([chunk], chunk.length)));
    });
    for (let start = 0; start < missing.size; start += BATCH_SIZE) {
      await this.#loadBatch(missing.column().subarray(start, start + BATCH_SIZE));
    }
    missing.release();
    this.ends = [this.#ends.column()];
  }

  async #loadBatch(nodes: Column): Promise<void> {
    const { operator, registers, isForward } = this.source;
    if (!operator) throw new Error('The plan has no operators for a search in this direction.');
    const { tag, statement, cost } = registers;
    const [start, end] = isForward ? [registers.from, registers.to] : [registers.to, registers.from];
    const steps = new RowTable(3, this.budget);
    const costs = new ColumnBuilder(this.budget);
    for await (const rows of operator(only(tagged(batchOf(nodes.length, [start], [nodes]), [start], tag)))) {
      const columns = columnsOf(rows, [tag, statement, end]);
      const describe = (row: number): string => this.#describe(nodes[columns[0][row] - 1], columns[2][row]);
      if (columns[1].includes(UNBOUND)) {
        const step = describe(columns[1].indexOf(UNBOUND));
        throw badInput(`${step} has no statement, as VIA leaves its second variable unbound.`);
      }
      const numbers = steps.addAll(columns, rows.size);
      if (cost !== undefined) this.#keepLeast(costs.extendTo(steps.size), numbers, columnOf(rows, cost), describe);
      if (this.budget.shouldPause()) await this.budget.pause();
    }
    this.#append(nodes.length, steps, cost === undefined ? undefined : costs.column());
    steps.release();
    costs.release();
  }

  /** Rows that differ only in their cost are one step, which costs the least of them. */
  #keepLeast(least: Column, steps: Uint32Array, costs: Column, describe: (row: number) => string): void {
    const { context } = this;
    for (let row = 0; row < costs.length; row++) {
      const cost = context.valueOfId(costs[row]);
      if (cost?.kind !== 'number' || !(cost.nearest >= 0)) {
        const problem = cost ? `costs ${describeTerm(context.source.terms.termOf(costs[row]))}` : 'has no cost';
        throw badInput(`${describe(row)} ${problem}. COST must be a number that is not negative.`);
      }
      const known = context.valueOfId(least[steps[row]]) as NumberValue | undefined;
      if (!known || compareNumbers(cost, known) < 0) least[steps[row]] = costs[row];
    }
  }

  /** Stores the steps in the order of their nodes, by a counting sort. */
  #append(nodeCount: number, steps: RowTable, costs: Column | undefined): void {
    const tags = steps.column(0);
    const places = newRowNumbers(nodeCount + 1);
    for (let step = 0; step < tags.length; step++) places[tags[step]]++;
    for (let node = 1; node <= nodeCount; node++) {
      places[node] += places[node - 1];
      this.#offsets.push(this.#ends.size + places[node]);
    }
    const order = newRowNumbers(tags.length);
    for (let step = 0; step < tags.length; step++) order[places[tags[step] - 1]++] = step;
    this.#statements.append(gather(steps.column(1), order));
    this.#ends.append(gather(steps.column(2), order));
    if (costs) this.#costs.append(gather(costs, order));
  }

  #describe(node: TermId, end: TermId): string {
    const ends = this.isForward ? [node, end] : [end, node];
    const [from, to] = ends.map((id) => describeTerm(this.context.source.terms.termOf(id)));
    return `The step from ${from} to ${to}`;
  }
}
