import type { Algebra, Condition } from '../../algebra/algebra.js';
import { mapBottomUp } from '../../algebra/traverse.js';
import { canFail, isMovable } from '../analysis/conditions.js';
import { intersectionOf, isSubset } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';

/**
 * Moves each condition below the OPTIONALs, BINDs, MINUSes and UNNESTs that it does not depend on, and merges filters
 * that meet. Where a condition goes within a join depends on the join's order, and is decided with it.
 */
export function pushFilters(root: Algebra): Algebra {
  return mapBottomUp(root, (node) => (node.kind === 'filter' ? filtered(node.input, node.conditions) : node));
}

function filtered(input: Algebra, conditions: readonly Condition[]): Algebra {
  if (conditions.length === 0) return input;
  // Dropping rows before a strict condition has seen them would hide its error.
  if (canFail(input)) return { kind: 'filter', input, conditions };
  if (input.kind === 'filter') return filtered(input.input, [...input.conditions, ...conditions]);
  if (input.kind !== 'leftJoin' && input.kind !== 'minus' && input.kind !== 'extend' && input.kind !== 'lateral') {
    return { kind: 'filter', input, conditions };
  }

  const below = input.kind === 'extend' ? input.input : input.left;
  const isDecidedBelow = (condition: Condition): boolean =>
    isMovable(condition) &&
    isSubset(
      intersectionOf(variablesIn(condition.expression), variablesOf(input).possible),
      variablesOf(below).certain,
    );
  const pushed = filtered(below, conditions.filter(isDecidedBelow));
  const rebuilt = input.kind === 'extend' ? { ...input, input: pushed } : { ...input, left: pushed };
  const remaining = conditions.filter((condition) => !isDecidedBelow(condition));
  return remaining.length === 0 ? rebuilt : { kind: 'filter', input: rebuilt, conditions: remaining };
}
