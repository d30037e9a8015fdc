import type { Observation } from '../../plan/cost/statistics.js';
import type { Plan } from '../../plan/operators/operators.js';
import type { MatchOperator } from '../../plan/operators/patterns.js';
import type { BoundPlan } from '../../plan/planner.js';

// Estimates assume that all terms are alike, so one hub can make a join a thousand times as large as planned. The cure
// is progressive optimisation (Markl and others): each join with a pattern counts its rows, and one that gives far too
// many has the query planned again with the counts so far. If that changes the order of the joins, the attempt is
// abandoned, and the query starts over. The counts are lower bounds, so the order changes once the work done shows
// another to be cheaper. Nothing learned is kept: it holds for one request's terms, and for what its reader may see.

/** A join of fewer rows takes a few milliseconds, whatever was expected. */
const MIN_ROWS = 32_768;
/** It must give this many times the expected rows. */
const MIN_ERROR = 8;
/** And it must make up this share of the work so far, all of which starting over would lose. */
const MIN_SHARE_OF_WORK = 0.2;

/** Thrown through the running operators, to end an attempt. */
export class BetterPlan {
  constructor(
    readonly plan: Plan,
    /** All that the attempts so far have found. */
    readonly observations: readonly Observation[],
    /** The join that gave too many rows. */
    readonly cause: MatchOperator,
    readonly rows: number,
  ) {}
}

/** Counts the rows of one join with a pattern. */
export class Meter {
  incoming = 0;
  outgoing = 0;
  #nextCheck: number;

  constructor(
    readonly operator: MatchOperator,
    private readonly monitor: Monitor,
  ) {
    this.#nextCheck = Math.max(MIN_ROWS, operator.expectedRows * MIN_ERROR);
  }

  /** May throw a `BetterPlan`. */
  gave(rows: number): void {
    this.outgoing += rows;
    if (this.outgoing < this.#nextCheck) return;
    this.#nextCheck = 2 * this.outgoing;
    this.monitor.reconsider(this);
  }
}

/** Watches one attempt at a query. */
export class Monitor {
  /** Set once rows have been handed on, after which the attempt must run to its end. */
  isCommitted = false;
  readonly #meters = new Map<MatchOperator, Meter>();

  constructor(
    private readonly bound: BoundPlan,
    private readonly earlier: readonly Observation[],
  ) {}

  /** The body of a GRAPH is instantiated for each graph, and all its instances have one meter. */
  meterFor(operator: MatchOperator): Meter {
    const meter = this.#meters.get(operator) ?? new Meter(operator, this);
    this.#meters.set(operator, meter);
    return meter;
  }

  reconsider({ operator, outgoing }: Meter): void {
    const { plan, replan } = this.bound;
    const meters = [...this.#meters.values()].filter(({ incoming }) => incoming > 0);
    const work = meters.reduce((sum, meter) => sum + meter.outgoing, 0);
    if (this.isCommitted || !replan || outgoing < work * MIN_SHARE_OF_WORK) return;
    const observations = [...this.earlier, ...meters.map(observationOf)];
    const better = replan(observations);
    if (String(better.patternOrder) !== String(plan.patternOrder))
      throw new BetterPlan(better, observations, operator, outgoing);
  }
}

function observationOf({ operator: { pattern, places }, incoming, outgoing }: Meter): Observation {
  const given = places.filter(({ bound }) => bound === 'all').map(({ slot }) => slot);
  return { pattern, given, fanOut: outgoing / incoming };
}
