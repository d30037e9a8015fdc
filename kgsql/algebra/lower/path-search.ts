import type { PathSearch as PathSearchNode } from '../../syntax/ast/clauses.js';
import { truncate } from '../../syntax/location.js';
import { scopeOf } from '../../syntax/scope.js';
import type { Algebra, PathSearch } from '../algebra.js';
import { measureOf } from '../build.js';
import { visitAll } from '../traverse.js';
import type { Context } from './context.js';
import { lowerExpression } from './expression.js';
import { lowerClosedGroup } from './unnest.js';

/** A step is planned up to three times, once for each way to search, so planning is exponential in their nesting. */
const MAX_NESTED_SEARCHES = 3;

export function lowerPathSearch(context: Context, search: PathSearchNode): PathSearch {
  const { mode, max } = search;
  context.count(search.path, 4);
  const path = context.assigned(search.path);
  const [stepFrom, stepStatement, stepTo] = search.via.map((each) => context.assigned(each));
  const { step, stepCost } = withCost(context, lowerClosedGroup(context, search.group), search);
  if (countSearches(step) > MAX_NESTED_SEARCHES) {
    throw context.badInput(
      search.path,
      `The VIA of this search holds more than ${MAX_NESTED_SEARCHES} other searches.`,
    );
  }
  return {
    kind: 'pathSearch',
    mode,
    from: context.operand(search.from),
    to: context.operand(search.to),
    step,
    stepFrom,
    stepStatement,
    stepTo,
    stepCost,
    max,
    path,
    length: measureOf('LENGTH', path),
    cost: measureOf('COST', path),
  };
}

function withCost(
  context: Context,
  step: Algebra,
  { cost, group }: PathSearchNode,
): Pick<PathSearch, 'step' | 'stepCost'> {
  if (!cost) return { step };
  const expression = lowerExpression(context, cost);
  if (expression.kind !== 'variable') {
    const { name } = context.hidden();
    return { step: { kind: 'extend', input: step, variable: name, expression }, stepCost: name };
  }
  if (scopeOf(group).has(expression.name)) return { step, stepCost: expression.name };
  throw context.badInput(cost, `The pattern of VIA does not bind the cost ?${truncate(expression.name)}.`);
}

function countSearches(step: Algebra): number {
  let count = 0;
  visitAll(step, ({ kind }) => {
    if (kind === 'pathSearch') count++;
  });
  return count;
}
