import type { Budget } from '../../../core/runtime/budget.js';
import type { Algebra } from '../../algebra/algebra.js';
import { type JoinProblem, type JoinStep, PartialOrder } from './partial-order.js';

/** A join of more inputs than this is only ordered greedily. */
const MAX_SEARCHED = 12;
/** The search keeps so many sets of inputs of each size, which is all of them for a join of up to six. */
const BEAM_WIDTH = 24;
/** Caps the candidates that are sized over all steps, so a join of very many inputs only weighs the next few at each. */
const MAX_CANDIDATES = 16_384;

export interface JoinOrder {
  readonly steps: JoinStep[];
  readonly cost: number;
}

/** Builds an order greedily, and then searches for a cheaper one. */
export function orderJoin(problem: JoinProblem, budget: Budget): JoinOrder {
  const start = new PartialOrder(problem);
  // A table of one row only gives values to variables. Anywhere but first, it would split a conjunction in two.
  for (const input of problem.inputs) if (input.kind === 'values' && input.rows.length === 1) start.add(input);
  const { length } = start.remaining;
  if (length < 2 || length > MAX_SEARCHED) return completeGreedily(start, budget);
  const greedy = completeGreedily(start.copy(), budget);
  return search(start, greedy.cost) ?? greedy;
}

/** Always takes next the input that leaves the fewest rows. */
function completeGreedily(order: PartialOrder, budget: Budget): PartialOrder {
  const window = Math.ceil(MAX_CANDIDATES / order.remaining.length);
  while (order.remaining.length > 0) {
    if (order.steps.length % 16 === 15) budget.check();
    const candidates = order.remaining.slice(0, window);
    const fanOuts = candidates.length === 1 ? [0] : candidates.map((input) => order.fanOutOf(input));
    order.add(candidates[Math.max(0, fanOuts.indexOf(Math.min(...fanOuts)))]);
  }
  return order;
}

/** An order with one more step, which is only built if it proves to be among the cheapest. */
interface Extension {
  readonly order: PartialOrder;
  readonly input: Algebra;
  readonly cost: number;
}

/**
 * Dynamic programming, as in System R: the cheapest order of a set of inputs extends the cheapest order of a smaller
 * set. Orders that already cost `ceiling` are given up, which for a selective query is nearly all of them.
 */
function search(start: PartialOrder, ceiling: number): PartialOrder | undefined {
  const inputs = start.remaining;
  const bitOf = (input: Algebra): number => 1 << inputs.indexOf(input);
  let orders = new Map([[0, start]]);
  for (let size = 0; size < inputs.length; size++) {
    const cheapest = new Map<number, Extension>();
    for (const [joined, order] of orders) {
      for (const input of order.remaining) {
        const set = joined | bitOf(input);
        const cost = order.costWith(input);
        if (cost < (cheapest.get(set)?.cost ?? ceiling)) cheapest.set(set, { order, input, cost });
      }
    }
    const kept = [...cheapest].sort(([, a], [, b]) => a.cost - b.cost).slice(0, BEAM_WIDTH);
    orders = new Map(kept.map(([set, { order, input }]) => [set, order.copy().add(input)]));
  }
  return orders.values().next().value;
}
