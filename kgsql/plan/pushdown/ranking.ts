import type { Algebra, Extend, Group, OrderBy } from '../../algebra/algebra.js';
import { join } from '../../algebra/build.js';
import { variablesOf } from '../analysis/variables.js';
import type { JoinStep } from '../cost/partial-order.js';
import { orderParts } from '../implement/joins/join-steps.js';
import type { RowProperties } from '../implement/pipeline.js';
import { joinedWith, type Planning } from '../implement/planning.js';
import type { PushedRanking } from '../operators/patterns.js';

/** A source ranks in its own memory, so a longer list is better sorted here. */
const MAX_RANKED = 10_000;

interface RankedGroups {
  readonly group: Group;
  /** Those between the group and the ordering, from the group up. */
  readonly bindings: readonly Extend[];
  readonly best: PushedRanking;
}

/** The ranking by which a source can find the first `count` rows, if they are ordered by a variable. */
export function rankingOf(node: OrderBy, count: number, { registers }: Planning): PushedRanking | undefined {
  const name = leadingVariable(node, count);
  if (name === undefined || !variablesOf(node.input).certain.has(name)) return undefined;
  return { by: registers.of(name), descending: node.keys[0].descending, count };
}

/** As `rankingOf`, for groups that are ordered by their size. */
export function rankedGroupsOf(node: OrderBy, count: number, { target }: Planning): RankedGroups | undefined {
  let name = leadingVariable(node, count);
  if (name === undefined || !target.canSolve) return undefined;
  const bindings: Extend[] = [];
  let group: Algebra = node.input;
  for (; group.kind === 'extend'; group = group.input) {
    bindings.unshift(group);
    if (group.variable === name && group.expression.kind === 'variable') name = group.expression.name;
  }
  if (group.kind !== 'group' || group.keys.length === 0) return undefined;

  // The source ranks solutions by how often they repeat, which is a group's size only if its key is the whole solution.
  const { certain } = variablesOf(group.input);
  const onlyCountsRows = group.aggregates.every(
    (each) =>
      each.name === 'COUNT' &&
      !each.distinct &&
      (!each.argument || (each.argument.kind === 'variable' && certain.has(each.argument.name))),
  );
  if (!onlyCountsRows || !group.aggregates.some(({ variable }) => variable === name)) return undefined;
  return { group, bindings, best: { by: 'repeats', descending: node.keys[0].descending, count } };
}

/**
 * The same join, but beginning with the pattern that holds the ranked variable, if most of its statements will match.
 * A source can then pick the best statements first, and join only those.
 */
export function rankedFirst(
  steps: JoinStep[],
  { by }: PushedRanking,
  properties: RowProperties,
  planning: Planning,
): JoinStep[] {
  const inputs = steps.map(({ input }) => input);
  const ranked = inputs.find(
    (input) =>
      input.kind === 'pattern' && input.object.kind === 'variable' && planning.registers.of(input.object.name) === by,
  );
  const isUnfiltered = properties.possible.size === 0 && steps.every(({ conditions }) => conditions.length === 0);
  if (!ranked || ranked === inputs[0] || !isUnfiltered) return steps;
  const [first] = orderParts(ranked, [], properties, planning).steps;
  if (2 * steps[steps.length - 1].rows < first.rows) return steps;
  const others = join(inputs.filter((input) => input !== ranked));
  const afterFirst = { ...properties, ...joinedWith(properties, ranked, first.rows) };
  return [first, ...orderParts(others, [], afterFirst, planning).steps];
}

function leadingVariable({ keys: [first], after }: OrderBy, count: number): string | undefined {
  const isShortList = count > 0 && count <= MAX_RANKED && !after;
  return isShortList && first?.expression.kind === 'variable' ? first.expression.name : undefined;
}
