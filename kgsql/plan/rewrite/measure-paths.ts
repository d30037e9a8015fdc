import type { Algebra, Expression } from '../../algebra/algebra.js';
import { measureOf, variable } from '../../algebra/build.js';
import { mapBottomUp, visitAll } from '../../algebra/traverse.js';
import { variablesOf } from '../analysis/variables.js';

/**
 * Reads `length(?path)` and `cost(?path)` from the variables that the search binds beside the path. A query that wants
 * only distances then builds no path, which would take most of its time and memory.
 */
export function measurePaths(root: Algebra): Algebra {
  let hasSearch = false;
  visitAll(root, ({ kind }) => {
    hasSearch ||= kind === 'pathSearch';
  });
  return hasSearch ? mapBottomUp(root, withMeasures) : root;
}

function withMeasures(node: Algebra): Algebra {
  if (!('input' in node)) return node;
  const replace = (expression: Expression): Expression => {
    if (expression.kind !== 'call') return expression;
    const { name, args } = expression;
    const measure =
      (name === 'LENGTH' || name === 'COST') && args[0].kind === 'variable' && measureOf(name, args[0].name);
    if (measure && variablesOf(node.input).certain.has(measure)) return variable(measure);
    return { ...expression, args: args.map(replace) };
  };
  const replaceIn = <Holder extends { readonly expression: Expression }>(holder: Holder): Holder => ({
    ...holder,
    expression: replace(holder.expression),
  });
  if (node.kind === 'extend') return replaceIn(node);
  if (node.kind === 'filter') return { ...node, conditions: node.conditions.map(replaceIn) };
  if (node.kind === 'orderBy') return { ...node, keys: node.keys.map(replaceIn) };
  if (node.kind !== 'group') return node;
  const aggregates = node.aggregates.map((each) => ({ ...each, argument: each.argument && replace(each.argument) }));
  return { ...node, aggregates };
}
