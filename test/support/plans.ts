import type { PlanNode } from '../../kgsql/api.js';

export function nodesOf(plan: PlanNode | undefined): PlanNode[] {
  return plan ? [plan, ...plan.children.flatMap(nodesOf)] : [];
}

/** The operators of that name that gave rows. */
export function activeIn(plan: PlanNode | undefined, operator: string): PlanNode[] {
  return nodesOf(plan).filter((node) => node.operator === operator && node.actualRows > 0);
}
