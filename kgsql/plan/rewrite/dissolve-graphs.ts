import type { Algebra, Graph, Operand } from '../../algebra/algebra.js';
import { join } from '../../algebra/build.js';
import { existsPatternsOf, expressionsOf, inputsOf, mapBottomUp } from '../../algebra/traverse.js';
import { variablesOf } from '../analysis/variables.js';

/**
 * Moves the name of a GRAPH into its patterns, where that means the same as evaluating them in each graph in turn.
 * They become part of the join around them: `A GRAPH ?g { B C }` is one join of `A`, `B in ?g` and `C in ?g`.
 */
export function dissolveGraphs(root: Algebra): Algebra {
  return mapBottomUp(root, (node) => {
    if (node.kind === 'graph' && canDissolve(node)) return inGraph(node.input, node.name);
    return node.kind === 'join' ? join(node.inputs) : node;
  });
}

/** The name is not in scope inside GRAPH, so nothing there but a plain pattern may mention it. */
function canDissolve({ name, input }: Graph): boolean {
  const isNameUsed = name.kind === 'variable' && variablesOf(input).mentioned.has(name.name);
  return needsStatement(input) && (!isNameUsed || isOnlyPatterns(input));
}

function isOnlyPatterns(node: Algebra): boolean {
  return node.kind === 'pattern' || (node.kind === 'join' && node.inputs.every(isOnlyPatterns));
}

/** Whether every row, and every row of each part, comes from some statement of the enclosing graph. */
function needsStatement(node: Algebra): boolean {
  switch (node.kind) {
    case 'pattern':
      return node.graph === undefined;
    case 'join': {
      const matched = node.inputs.filter((input) => input.kind !== 'values');
      return matched.length > 0 && matched.every(needsStatement);
    }
    case 'union':
    case 'leftJoin':
    case 'filter':
    case 'extend':
      return [...inputsOf(node), ...expressionsOf(node).flatMap(existsPatternsOf)].every(needsStatement);
    case 'hasType':
    case 'repeat':
    case 'pathSearch':
    case 'unnest':
    case 'lateral':
    case 'values':
    case 'minus':
    case 'graph':
    case 'service':
    case 'group':
    case 'orderBy':
    case 'project':
    case 'distinct':
    case 'slice':
      return false;
  }
}

function inGraph(root: Algebra, graph: Operand): Algebra {
  return mapBottomUp(root, (node) => (node.kind === 'pattern' ? { ...node, graph } : node));
}
