import type { Algebra, Condition } from '../../algebra/algebra.js';
import { existsPatternsOf, mapBottomUp } from '../../algebra/traverse.js';
import { canFail, isMovable } from '../analysis/conditions.js';
import { isSubset } from '../analysis/names.js';
import { groupDepthOf } from '../analysis/nesting.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';

/**
 * Copies a condition on the keys of a group to below that group, from a HAVING or from around a subquery. The groups
 * that it would drop are then never computed.
 */
export function filterGroups(root: Algebra): Algebra {
  return mapBottomUp(root, (node) => {
    if (node.kind !== 'filter' || groupDepthOf(node) === 0 || canFail(node.input)) return node;
    const input = belowGroups(node.input, node.conditions.filter(canBeCopied));
    return input === node.input ? node : { ...node, input };
  });
}

function canBeCopied(condition: Condition): boolean {
  const { expression } = condition;
  return isMovable(condition) && variablesIn(expression).size > 0 && existsPatternsOf(expression).length === 0;
}

/** Follows the conditions' variables down through the nodes that hand them on unchanged. */
function belowGroups(node: Algebra, all: readonly Condition[]): Algebra {
  const conditions = groupDepthOf(node) === 0 ? [] : decidedBy(node, all);
  if (conditions.length === 0) return node;
  switch (node.kind) {
    case 'group': {
      const onKeys = decidedBy(node.input, conditions).filter(({ expression }) =>
        isSubset(variablesIn(expression), new Set(node.keys)),
      );
      if (onKeys.length === 0) return node;
      return { ...node, input: { kind: 'filter', input: belowGroups(node.input, onKeys), conditions: onKeys } };
    }
    case 'join':
    case 'union': {
      const inputs = node.inputs.map((input) => belowGroups(input, conditions));
      return inputs.every((input, index) => input === node.inputs[index]) ? node : { ...node, inputs };
    }
    case 'leftJoin':
    case 'minus':
    case 'lateral': {
      const left = belowGroups(node.left, conditions);
      return left === node.left ? node : { ...node, left };
    }
    case 'filter':
    case 'extend':
    case 'orderBy':
    case 'project': {
      const input = belowGroups(node.input, conditions);
      return input === node.input ? node : { ...node, input };
    }
    case 'distinct': {
      const input = belowGroups(node.input.input, conditions);
      return input === node.input.input ? node : { ...node, input: { ...node.input, input } };
    }
    // A slice would keep other rows. The rest have no group below them, or run it anew for each graph or step.
    case 'slice':
    case 'pattern':
    case 'hasType':
    case 'values':
    case 'service':
    case 'unnest':
    case 'graph':
    case 'repeat':
    case 'pathSearch':
      return node;
  }
}

function decidedBy(node: Algebra, conditions: readonly Condition[]): Condition[] {
  return conditions.filter(({ expression }) => isSubset(variablesIn(expression), variablesOf(node).certain));
}
