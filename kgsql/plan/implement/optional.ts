import type { LeftJoin, Minus, Union } from '../../algebra/algebra.js';
import { Found, nestedJoin, semiJoin, union } from '../../evaluate/joins/nested.js';
import { canFail, isVolatile } from '../analysis/conditions.js';
import { differenceOf, intersectionOf, NO_NAMES, overlaps, unionOf, unionOfAll } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import { pushDown } from '../pushdown/pushdown.js';
import { planConditions, planExistence } from './expressions.js';
import { mergeOf, nest, planSeparately } from './isolation.js';
import type { Pipeline } from './pipeline.js';
import { alsoNeeding, joinedWith, type Planning, type RequiredProperties } from './planning.js';

export function planLeftJoin(
  node: LeftJoin,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const pushed = pushDown(node, input, required, planning);
  if (pushed) return pushed;
  const { mentioned, possible } = variablesOf(node.right);
  const read = unionOfAll(node.conditions.map(({ expression }) => variablesIn(expression)));
  const repeatsMatter = required.repeatsMatter || node.conditions.some(({ expression }) => isVolatile(expression));
  const left = planning.plan(node.left, input, alsoNeeding({ ...required, repeatsMatter }, mentioned, read));

  const results = differenceOf(intersectionOf(required.needed, possible), left.properties.certain);
  const { nested, branch } = nest(left, unionOf(mentioned, read), planning, (start, tag) => {
    const wanted = { ...required, repeatsMatter, needed: unionOf(results, [tag]) };
    return planConditions(
      node.conditions,
      planning.plan(node.right, start, alsoNeeding(wanted, read)),
      wanted,
      planning,
    );
  });
  const operator = nestedJoin(
    nested,
    mergeOf(results, NO_NAMES, required, planning),
    planning.registers.ofAll(required.needed),
  );
  return left.pipe(
    { name: 'LeftJoin', operator, branches: [branch] },
    {
      possible: unionOf(left.properties.possible, possible),
      rows: Math.max(left.properties.rows, branch.properties.rows),
    },
  );
}

export function planMinus(node: Minus, input: Pipeline, required: RequiredProperties, planning: Planning): Pipeline {
  const pushed = pushDown(node, input, required, planning);
  if (pushed) return pushed;
  const ours = variablesOf(node.left);
  const theirs = variablesOf(node.right);
  const shared = intersectionOf(ours.possible, theirs.possible);
  const visible = unionOf(shared, intersectionOf(theirs.mentioned, input.properties.substituted));
  const left = planning.plan(node.left, input, alsoNeeding(required, visible));
  if (shared.size === 0) {
    // Nothing is removed, but an undefined filter still fails the command.
    if (canFail(node.right)) planSeparately(node.right, left, { ...required, needed: NO_NAMES }, planning);
    return left;
  }

  // Rows that are sure to share a variable need only be compatible, which is what a join tests.
  const alwaysOverlap = overlaps(ours.certain, theirs.certain);
  const { test, branch } = planExistence(left, visible, planning, (start, wanted) =>
    alwaysOverlap
      ? planning.plan(node.right, start, wanted)
      : planSeparately(node.right, start, wanted, planning, shared),
  );
  const operator = semiJoin(test, Found.no, planning.registers.ofAll(required.needed));
  return left.pipe({ name: 'Minus', operator, branches: [branch] });
}

export function planUnion(node: Union, input: Pipeline, required: RequiredProperties, planning: Planning): Pipeline {
  const branches = node.inputs.map((each) => planning.plan(each, input.branch(), required));
  const operators = branches.map((branch) => branch.run);
  const rows = branches.reduce((sum, branch) => sum + branch.properties.rows, 0);
  const operator = union(operators, planning.registers.ofAll(required.needed));
  return input.pipe({ name: 'Union', operator, branches }, joinedWith(input.properties, node, rows));
}
