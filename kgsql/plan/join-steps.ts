import type { Algebra, Condition } from '../algebra/algebra.js';
import { type JoinStep, orderJoin } from './join-order.js';
import { type Names, unite, uniteAll, within } from './names.js';
import type { Flow } from './pipeline.js';
import type { Planning } from './planning.js';
import { variablesIn, variablesOf } from './variables.js';

/** The parts of a node in the cheapest order, each with the movable conditions that can first be decided after it. */
export function orderSteps(
  node: Algebra,
  conditions: readonly Condition[],
  flow: Flow,
  planning: Planning,
): JoinStep[] {
  const inScope = unite(variablesOf(node).possible, flow.possible);
  const problem = {
    inputs: node.kind === 'join' ? node.inputs : [node],
    conditions: conditions.map((condition) => ({
      condition,
      awaits: within(variablesIn(condition.expression), inScope),
    })),
    bound: new Map(Array.from(flow.certain, (name) => [name, flow.rows])),
    rows: flow.rows,
  };
  return orderJoin(problem, planning.statistics, planning.context.budget);
}

export function readBy(conditions: readonly Condition[]): Names {
  return uniteAll(conditions.map(({ expression }) => variablesIn(expression)));
}
