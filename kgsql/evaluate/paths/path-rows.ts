import { rowRange } from '../../../core/columns/columns.js';
import { makeId, Tag, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import { add } from '../../functions/numbers/arithmetic.js';
import { formatNumber, integerValue, type NumberValue } from '../../functions/numbers/number.js';
import { parseCost, pathLiteral } from '../../functions/paths.js';
import type { PathSearchOperator } from '../../plan/operators/operators.js';
import { type Batch, batchOf, type Register } from '../batch.js';
import type { Context } from '../context.js';
import { mergeRows } from '../joins/merge.js';
import type { FoundPath } from './search.js';
import type { Step } from './step-table.js';

const OUTPUTS = ['from', 'to', 'path', 'length', 'cost'] as const;

/** Collects the paths that are found for a batch, each beside the rows that it is for. It builds only what is read later. */
export class PathRows {
  #rows: number[] = [];
  #columns = emptyColumns();

  constructor(
    private readonly batch: Batch,
    private readonly operator: PathSearchOperator,
    private readonly context: Context,
  ) {}

  get size(): number {
    return this.#rows.length;
  }

  add(found: FoundPath, rows: readonly number[]): void {
    const { operator } = this;
    const steps = operator.path === undefined ? undefined : found.steps();
    const total = steps || operator.cost !== undefined ? this.#costOf(found, steps) : undefined;
    const path = steps && total ? this.#pathId(found.from, steps, total) : UNBOUND;
    const cost = operator.cost === undefined ? UNBOUND : this.context.idOfValue(total);
    const columns = this.#columns;
    for (const row of rows) {
      this.#rows.push(row);
      columns.from.push(found.from);
      columns.to.push(found.to);
      columns.path.push(path);
      columns.length.push(makeId(found.length, Tag.integer));
      columns.cost.push(cost);
    }
  }

  /** The incoming rows joined with the paths that were added since the last call. There may be none. */
  take(): Batch {
    const { operator, size } = this;
    const outputs = OUTPUTS.filter((name) => operator[name] !== undefined);
    const found = batchOf(
      size,
      outputs.map((name) => operator[name] as Register),
      outputs.map((name) => new Float64Array(this.#columns[name])),
    );
    const joined = mergeRows(this.batch, new Uint32Array(this.#rows), found, rowRange(0, size), operator.merge);
    this.#rows = [];
    this.#columns = emptyColumns();
    return joined;
  }

  #costOf(found: FoundPath, steps: readonly Step[] | undefined): NumberValue {
    if (this.operator.step.cost === undefined) return integerValue(found.length);
    const addStep = (sum: NumberValue, { cost }: Step): NumberValue =>
      add(sum, this.context.valueOfId(cost) as NumberValue);
    const total = found.cost ?? (steps ?? found.steps()).reduce(addStep, integerValue(0));
    // The path's literal would give a float back as a double, and `cost` must agree with it.
    return total.type === 'float' ? (parseCost(formatNumber(total)) as NumberValue) : total;
  }

  #pathId(from: TermId, steps: readonly Step[], cost: NumberValue): TermId {
    const { terms } = this.context.source;
    const nodes = [terms.termOf(from), ...steps.map(({ to }) => terms.termOf(to))];
    return terms.idOf(pathLiteral({ nodes, statements: steps.map(({ statement }) => terms.termOf(statement)), cost }));
  }
}

function emptyColumns(): Record<(typeof OUTPUTS)[number], TermId[]> {
  return { from: [], to: [], path: [], length: [], cost: [] };
}
