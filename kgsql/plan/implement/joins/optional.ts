import type { LeftJoin, Minus, Union } from '../../../algebra/algebra.js';
import { canFail, isVolatile } from '../../analysis/conditions.js';
import { equalitiesOf } from '../../analysis/equalities.js';
import { differenceOf, intersectionOf, NO_NAMES, overlaps, unionOf } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import type { NestedJoinOperator, UnionOperator } from '../../operators/operators.js';
import { pushDown } from '../../pushdown/pushdown.js';
import { planConditions, planExistence } from '../expressions.js';
import type { PipelineBuilder } from '../pipeline.js';
import { alsoNeeding, joinedWith, type Planning, type RequiredProperties } from '../planning.js';
import { mergeOf, nest, planSeparately } from './isolation.js';
import { readBy } from './join-steps.js';
import { planJoin } from './joins.js';

export function planLeftJoin(
  node: LeftJoin,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const pushed = pushDown(node, input, required, planning);
  if (pushed) return pushed;
  const { mentioned, possible } = variablesOf(node.right);
  const read = readBy(node.conditions);
  const repeatsMatter = required.repeatsMatter || node.conditions.some(({ expression }) => isVolatile(expression));
  const left = planning.plan(node.left, input, alsoNeeding({ ...required, repeatsMatter }, mentioned, read));

  const results = differenceOf(intersectionOf(required.needed, possible), left.properties.certain);
  const { nested, rows } = nest(left, unionOf(mentioned, read), planning, (start, tag) => {
    const wanted = { ...required, repeatsMatter, needed: unionOf(results, [tag]) };
    return planRightSide(node, start, wanted, planning);
  });
  const operator: NestedJoinOperator = {
    kind: 'nestedJoin',
    label: 'LeftJoin',
    nested,
    merge: mergeOf(results, NO_NAMES, required, planning),
    unmatched: planning.registers.ofAll(required.needed),
  };
  return left.pipe(operator, {
    possible: unionOf(left.properties.possible, possible),
    rows: Math.max(left.properties.rows, rows),
  });
}

/** The conditions of an OPTIONAL take part in the order of its join, unless that is better evaluated by itself. */
function planRightSide(
  { right, conditions }: LeftJoin,
  start: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const isRelated =
    overlaps(variablesOf(right).mentioned, start.properties.possible) || conditions.flatMap(equalitiesOf).length > 0;
  if (conditions.length > 0 && isRelated && !canFail(right))
    return planJoin(right, conditions, start, required, planning);
  const rows = planning.plan(right, start, alsoNeeding(required, readBy(conditions)));
  return planConditions(conditions, rows, required, planning);
}

export function planMinus(
  node: Minus,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const pushed = pushDown(node, input, required, planning);
  if (pushed) return pushed;
  const ours = variablesOf(node.left);
  const theirs = variablesOf(node.right);
  const shared = intersectionOf(ours.possible, theirs.possible);
  const visible = unionOf(shared, intersectionOf(theirs.mentioned, input.properties.substituted));
  const left = planning.plan(node.left, input, alsoNeeding(required, visible));
  if (shared.size === 0) {
    // Nothing is removed, but an undefined filter still fails the command, so the right side stays as an eager join.
    if (canFail(node.right)) planSeparately(node.right, left, { ...required, needed: NO_NAMES }, planning);
    return left;
  }

  // Rows that are sure to share a variable need only be compatible, which is what a join tests.
  const alwaysOverlap = overlaps(ours.certain, theirs.certain);
  const test = planExistence(left, visible, planning, (start, wanted) =>
    alwaysOverlap
      ? planning.plan(node.right, start, wanted)
      : planSeparately(node.right, start, wanted, planning, shared),
  );
  const kept = planning.registers.ofAll(required.needed);
  return left.pipe({ kind: 'semiJoin', label: 'Minus', test, isNegated: true, kept });
}

export function planUnion(
  node: Union,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const pushed = pushDown(node, input, required, planning);
  if (pushed) return pushed;
  const branches = node.inputs.map((each) => planning.plan(each, input.branch(), required));

  const rows = branches.reduce((sum, branch) => sum + branch.properties.rows, 0);
  const operator: UnionOperator = {
    kind: 'union',
    branches: branches.map((branch) => branch.build()),
    kept: planning.registers.ofAll(required.needed),
  };
  return input.pipe(operator, joinedWith(input.properties, node, rows));
}
