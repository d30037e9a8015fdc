import type { Algebra, Condition } from '../../algebra/algebra.js';
import { intersectionOf, type Names, unionOf, unionOfAll } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import { type JoinStep, orderJoin } from '../cost/join-order.js';
import type { RowProperties } from './pipeline.js';
import type { Planning } from './planning.js';

/** The parts of a node in the cheapest order, each with the movable conditions that can first be decided after it. */
export function orderSteps(
  node: Algebra,
  conditions: readonly Condition[],
  properties: RowProperties,
  planning: Planning,
): JoinStep[] {
  const inScope = unionOf(variablesOf(node).possible, properties.possible);
  const problem = {
    inputs: node.kind === 'join' ? node.inputs : [node],
    conditions: conditions.map((condition) => ({
      condition,
      awaits: intersectionOf(variablesIn(condition.expression), inScope),
    })),
    bound: new Map(Array.from(properties.certain, (name) => [name, properties.rows])),
    rows: properties.rows,
    probeCost: planning.target.probeCost,
  };
  return orderJoin(problem, planning.statistics, planning.budget);
}

export function readBy(conditions: readonly Condition[]): Names {
  return unionOfAll(conditions.map(({ expression }) => variablesIn(expression)));
}
