import type { Algebra, Filter } from '../../algebra/algebra.js';
import { join } from '../../algebra/build.js';
import { mapBottomUp } from '../../algebra/traverse.js';
import { canFail, isMovable } from '../analysis/conditions.js';
import { isSubset } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';

/**
 * Makes one join of a filtered group and the join around it, so that their patterns can come in any order:
 * `A { B C FILTER(f) }` becomes `A B C FILTER(f)`. The filter is applied as early as before, since the order places it.
 */
export function flattenGroups(root: Algebra): Algebra {
  return mapBottomUp(root, (node) => {
    if (node.kind !== 'join' || !node.inputs.some(canBeLifted) || canFail(node)) return node;
    const input = join(node.inputs.map((each) => (canBeLifted(each) ? each.input : each)));
    return { kind: 'filter', input, conditions: node.inputs.filter(canBeLifted).flatMap((each) => each.conditions) };
  });
}

/** A condition that reads only what its own group is sure to bind has the same value in the larger join. */
function canBeLifted(node: Algebra): node is Filter {
  if (node.kind !== 'filter' || (node.input.kind !== 'join' && node.input.kind !== 'pattern')) return false;
  const { certain } = variablesOf(node.input);
  return node.conditions.every((each) => isMovable(each) && isSubset(variablesIn(each.expression), certain));
}
