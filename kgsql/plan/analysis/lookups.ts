import type { Algebra } from '../../algebra/algebra.js';
import { inputsOf } from '../../algebra/traverse.js';
import { canFail, isDeterministic } from './conditions.js';

/**
 * Whether the planner may give a variable of the node a value that the query does not, in order to look up only the rows
 * with that value. They must be just those that evaluating the whole node and then filtering would leave.
 */
export function canBeLookedUp(node: Algebra): boolean {
  return isDeterministic(node) && !canFail(node) && !matchesAbsentTerms(node);
}

/** `[?x xsd:string]` holds for any string that it is given, but by itself lists only those of the graph. */
function matchesAbsentTerms(node: Algebra): boolean {
  return node.kind === 'hasType' ? (node.roles?.datatype ?? true) : inputsOf(node).some(matchesAbsentTerms);
}
