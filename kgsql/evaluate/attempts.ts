import { BATCH_SIZE } from '../../storage/source.js';
import type { PlanNode, RowBatch } from '../api.js';
import type { Observation } from '../plan/cost/statistics.js';
import { OperatorDescriber } from '../plan/describe-operator.js';
import type { BoundPlan } from '../plan/planner.js';
import { BetterPlan, Monitor } from './joins/monitor.js';

/** With fewer patterns there is no step between the first and the result, so no order makes rows in vain. */
const MIN_PATTERNS = 3;
const MAX_RESTARTS = 3;

/** One request's instance of a plan. */
export interface Execution {
  /** As in `Plan`. */
  readonly canFail: boolean;
  /** Nothing is read from the source until these rows are. */
  run(): AsyncIterable<RowBatch>;
  /** With the `explain` option, the plan's operators and what each has done so far. */
  explain(): PlanNode | undefined;
}

type Start = (bound: BoundPlan, monitor?: Monitor) => Execution;

/** Runs the plan, and starts over whenever the `Monitor` finds a better one. The caller wants `limit` rows. */
export function withRestarts(bound: BoundPlan, limit: number, start: Start): Execution {
  if (!bound.replan || bound.plan.patternOrder.length < MIN_PATTERNS) return start(bound);
  const attempts = new Attempts(bound, Math.min(limit, BATCH_SIZE), start);
  return { canFail: bound.plan.canFail, run: () => attempts.run(), explain: () => attempts.explain() };
}

class Attempts {
  readonly #abandoned: { readonly reason: BetterPlan; readonly milliseconds: number }[] = [];
  #monitor: Monitor;
  #execution: Execution;

  constructor(
    private readonly first: BoundPlan,
    /** Rows that have been handed on cannot be taken back, so the first few wait until there are this many. */
    private readonly heldRows: number,
    private readonly start: Start,
  ) {
    this.#monitor = new Monitor(first, []);
    this.#execution = start(first, this.#monitor);
  }

  async *run(): AsyncIterable<RowBatch> {
    for (;;) {
      const began = performance.now();
      const held: RowBatch[] = [];
      let rows = 0;
      try {
        for await (const batch of this.#execution.run()) {
          held.push(batch);
          rows += batch.size;
          if (rows < this.heldRows) continue;
          this.#monitor.isCommitted = true;
          for (const each of held.splice(0)) yield each;
        }
        for (const each of held) yield each;
        return;
      } catch (reason) {
        if (!(reason instanceof BetterPlan)) throw reason;
        this.#abandoned.push({ reason, milliseconds: performance.now() - began });
        this.#restart({ ...this.first, plan: reason.plan }, reason.observations);
      }
    }
  }

  /** The last plan, under a node for each restart that names the join which caused it. */
  explain(): PlanNode | undefined {
    const last = this.#execution.explain();
    if (!last) return undefined;
    const describer = new OperatorDescriber(this.first);
    return this.#abandoned.reduceRight<PlanNode>(
      (next, { reason: { cause, rows }, milliseconds }) => ({
        operator: 'Restart',
        detail: `after ${rows} rows of ${describer.describe(cause)[1]}, where ${Math.round(cause.expectedRows)} were expected`,
        estimatedRows: next.estimatedRows,
        actualRows: next.actualRows,
        milliseconds: milliseconds + next.milliseconds,
        queries: [],
        children: [next],
      }),
      last,
    );
  }

  #restart(bound: BoundPlan, observations: readonly Observation[]): void {
    this.#monitor = new Monitor(bound, observations);
    this.#monitor.isCommitted = this.#abandoned.length === MAX_RESTARTS;
    this.#execution = this.start(bound, this.#monitor);
  }
}
