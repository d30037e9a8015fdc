import type { Budget } from '../../../core/runtime/budget.js';
import type { Algebra, Condition } from '../../algebra/algebra.js';
import { isSubset, type Names } from '../analysis/names.js';
import { bind, type Domains, fanOut, selectivityOf } from './cardinality.js';
import type { Statistics } from './statistics.js';

export interface JoinStep {
  readonly input: Algebra;
  /** The estimate after the join, before the conditions. */
  readonly rows: number;
  /** Those that can first be decided after this step. */
  readonly conditions: readonly Condition[];
}

export interface PendingCondition {
  readonly condition: Condition;
  /** The variables that must be bound before it can be decided. */
  readonly awaits: Names;
}

export interface JoinProblem {
  readonly inputs: readonly Algebra[];
  readonly conditions: readonly PendingCondition[];
  readonly bound: Domains;
  readonly rows: number;
  readonly probeCost: number;
}

/** The cost of putting a row in a hash table. The unit of all costs is reading one row along an index. */
const HASH_BUILD_COST = 3;
/** Up to this many inputs, each is tried as the first. */
const MAX_TRIED_AS_FIRST = 10;
/** Caps the candidates that are sized over all steps, so a join of very many inputs only weighs the next few at each. */
const MAX_CANDIDATES = 16_384;

/** Builds an order greedily from each possible start, and takes the one that is cheapest as a whole. */
export function orderJoin(problem: JoinProblem, statistics: Statistics, budget: Budget): JoinStep[] {
  const { inputs } = problem;
  let best = orderGreedily(problem, undefined, statistics, budget);
  if (inputs.length > MAX_TRIED_AS_FIRST) return best.steps;
  const cheapestStart = best.steps[0]?.input;
  for (const start of inputs) {
    // An order costs at least the rows of its first step.
    if (start === cheapestStart || problem.rows * fanOut(start, problem.bound, statistics) >= best.cost) continue;
    const order = orderGreedily(problem, start, statistics, budget);
    if (order.cost < best.cost) best = order;
  }
  return best.steps;
}

function orderGreedily(
  problem: JoinProblem,
  start: Algebra | undefined,
  statistics: Statistics,
  budget: Budget,
): { steps: JoinStep[]; cost: number } {
  const remaining = [...problem.inputs];
  const domains = new Map(problem.bound);
  const steps: JoinStep[] = [];
  const window = Math.ceil(MAX_CANDIDATES / remaining.length);
  let pending = problem.conditions;
  let { rows } = problem;
  let cost = 0;
  while (remaining.length > 0) {
    if (steps.length % 16 === 15) budget.check();
    const index =
      start && steps.length === 0
        ? remaining.indexOf(start)
        : cheapestOf(remaining.slice(0, window), domains, statistics);
    const [input] = remaining.splice(index, 1);
    const joined = Math.min(rows * fanOut(input, domains, statistics), Number.MAX_VALUE);
    cost += accessCost(input, rows, problem.probeCost, statistics) + joined;
    bind(domains, input, joined, statistics);

    const conditions: Condition[] = [];
    pending = pending.filter(({ condition, awaits }) => {
      const isReady = isSubset(awaits, domains);
      if (isReady) conditions.push(condition);
      return !isReady;
    });
    steps.push({ input, rows: joined, conditions });
    // An estimate below one row is mostly wrong, and would make whatever follows look free.
    rows = joined === 0 ? 0 : Math.max(1, joined * selectivityOf(conditions));
  }
  return { steps, cost };
}

function cheapestOf(inputs: readonly Algebra[], domains: Domains, statistics: Statistics): number {
  if (inputs.length === 1) return 0;
  const fanOuts = inputs.map((input) => fanOut(input, domains, statistics));
  return Math.max(0, fanOuts.indexOf(Math.min(...fanOuts)));
}

/** The cost of finding the matches of `rows` rows: by a probe for each, or through a hash table if that is cheaper. */
function accessCost(input: Algebra, rows: number, probeCost: number, statistics: Statistics): number {
  const probing = rows * probeCost;
  return input.kind === 'pattern'
    ? Math.min(probing, statistics.of(input).statements * HASH_BUILD_COST + rows)
    : probing;
}

/** The number of rows at which probing for them has cost as much as hashing a pattern of this size. */
export function rowsWorthHashing(statements: number, probeCost: number): number {
  return (statements * HASH_BUILD_COST) / (probeCost - 1);
}
