import type { Algebra, Condition } from '../../../algebra/algebra.js';
import { isMovable } from '../../analysis/conditions.js';
import { type Equality, equalitiesOf } from '../../analysis/equalities.js';
import { lateralReadsOf } from '../../analysis/lateral.js';
import { canBeLookedUp } from '../../analysis/lookups.js';
import { differenceOf, intersectionOf, type Names, overlaps, unionOf, unionOfAll } from '../../analysis/names.js';
import { variablesIn, variablesOf } from '../../analysis/variables.js';
import { type JoinOrder, orderJoin } from '../../cost/join-order.js';
import type { PendingCondition } from '../../cost/partial-order.js';
import type { RowProperties } from '../pipeline.js';
import { domainsOf, type Planning } from '../planning.js';

/** The parts of a node in the cheapest order, each with the movable conditions that can first be decided after it. */
export function orderParts(
  node: Algebra,
  conditions: readonly Condition[],
  properties: RowProperties,
  planning: Planning,
): JoinOrder {
  const { mentioned, certain } = variablesOf(node);
  const inputs = node.kind === 'join' ? node.inputs : [node];
  const alwaysBound = unionOf(certain, properties.certain);
  const problem = {
    inputs,
    conditions: conditions.map((condition) => pending(condition, inputs, alwaysBound)),
    equalities: equalitiesByInput(inputs, conditions.flatMap(equalitiesOf), properties),
    bound: domainsOf(unionOf(mentioned, readBy(conditions)), properties, planning),
    rows: properties.rows,
    probeCost: planning.target.probeCost,
    statistics: planning.statistics,
  };
  return orderJoin(problem, planning.budget);
}

function pending(condition: Condition, inputs: readonly Algebra[], alwaysBound: Names): PendingCondition {
  const read = variablesIn(condition.expression);
  const uncertain = differenceOf(read, alwaysBound);
  const follows =
    uncertain.size === 0 ? [] : inputs.filter((input) => overlaps(uncertain, variablesOf(input).possible));
  return { condition, awaits: intersectionOf(read, alwaysBound), follows };
}

/** The estimated cost of joining the rows with a node, which may be a filtered join. */
export function costOfJoining(node: Algebra, properties: RowProperties, planning: Planning): number {
  const [joined, conditions] = node.kind === 'filter' ? [node.input, node.conditions.filter(isMovable)] : [node, []];
  return orderParts(joined, conditions, properties, planning).cost;
}

export function readBy(conditions: readonly Condition[]): Names {
  return unionOfAll(conditions.map(({ expression }) => variablesIn(expression)));
}

/**
 * An equality can bind a variable that nothing else has bound, for an input that is sure to bind it. The input may have
 * to run a second time by itself, to list that variable's values (see `EqualTermsOperator`).
 */
function equalitiesByInput(
  inputs: readonly Algebra[],
  equalities: readonly Equality[],
  incoming: RowProperties,
): Map<Algebra, Equality[]> {
  const byInput = new Map<Algebra, Equality[]>();
  if (equalities.length === 0) return byInput;
  const uncertain = unionOfAll(inputs.map(variablesOf).map(({ possible, certain }) => differenceOf(possible, certain)));
  const usable = equalities.filter(({ unknown }) => !incoming.possible.has(unknown) && !uncertain.has(unknown));
  for (const input of inputs) {
    const { certain, mentioned } = variablesOf(input);
    const own = usable.filter(({ unknown }) => certain.has(unknown));
    const standsAlone = !overlaps(mentioned, incoming.substituted) && lateralReadsOf(input).size === 0;
    if (own.length > 0 && standsAlone && canBeLookedUp(input)) byInput.set(input, own);
  }
  return byInput;
}
