import type { Algebra, Condition, Values } from '../../../algebra/algebra.js';
import { isMovable, isVolatile, withoutNeedlessPrefilters } from '../../analysis/conditions.js';
import { differenceOf, intersectionOf, isSubset, type Names, unionOf } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import type { JoinStep } from '../../cost/partial-order.js';
import type { ValuesOperator } from '../../operators/patterns.js';
import { leadingConjunction, planConjunction, pushDown } from '../../pushdown/pushdown.js';
import { planConditions } from '../expressions.js';
import { planPattern } from '../patterns/patterns.js';
import type { PipelineBuilder } from '../pipeline.js';
import { alsoNeeding, joinedWith, type Planning, type RequiredProperties } from '../planning.js';
import { withCombinedRows } from './combine.js';
import { planEquality } from './equality.js';
import { estimateRows, joinKeys } from './isolation.js';
import { orderParts, readBy } from './join-steps.js';

/** Joins the parts of a node in the cheapest order, and applies each condition as soon as it can be decided. */
export function planJoin(
  node: Algebra,
  conditions: readonly Condition[],
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const pushed = pushDown({ kind: 'filter', input: node, conditions }, input, required, planning);
  if (pushed) return pushed;
  const { steps } = orderParts(node, conditions.filter(isMovable), input.properties, planning);
  const placed = new Set(conditionsOf(steps.slice(0, -1)));
  const joinedOn = new Set(steps.map(({ equality }) => equality?.condition));
  const last = withoutNeedlessPrefilters(conditions.filter((each) => !placed.has(each) && !joinedOn.has(each)));
  const repeatsMatter = required.repeatsMatter || last.some(({ expression }) => isVolatile(expression));
  const neededAfter = neededAfterEach(steps, unionOf(required.needed, readBy(last)));

  let pipeline = input;
  for (let index = 0; index < steps.length; ) {
    const { equality, input: next, conditions: own } = steps[index];
    if (equality) {
      const needed = unionOf(neededAfter[index], variablesOf(next).mentioned, readBy(own));
      pipeline = planEquality(equality, next, pipeline, { ...required, needed }, planning);
    }
    const solvable = leadingConjunction(steps.slice(index), pipeline.properties, planning);
    const taken = steps.slice(index, index + Math.max(1, solvable.length));
    index += taken.length;
    const { input: part, rows } = taken[taken.length - 1];
    const due = conditionsOf(taken).filter((condition) => placed.has(condition));
    const afterConditions = { ...required, repeatsMatter, needed: neededAfter[index - 1] };
    const afterJoin = alsoNeeding(afterConditions, readBy(due));

    if (solvable.length > 0) {
      pipeline = planConjunction(solvable, due, pipeline, afterConditions, planning);
    } else {
      if (part.kind === 'pattern') pipeline = planPattern(part, pipeline, afterJoin, planning, rows);
      else pipeline = planning.plan(part, pipeline, afterJoin);
      pipeline = planConditions(due, pipeline, afterConditions, planning);
    }

    // Rows that differed only in a variable that is now dropped have become repeats, unless a tally merged them.
    const merged = part.kind === 'pattern' ? (part.tally?.unread ?? []) : [];
    const dropsVariable = !isSubset(differenceOf(variablesOf(part).possible, new Set(merged)), afterConditions.needed);
    if (!repeatsMatter && dropsVariable && index < steps.length)
      pipeline = withFewerRepeats(pipeline, afterConditions, planning);
    else if (dropsVariable) pipeline = withCombinedRows(pipeline, steps, index, afterConditions.needed, planning);
  }
  return planConditions(last, pipeline, required, planning);
}

export function planValues(
  node: Values,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { properties } = input;
  const operator: ValuesOperator = {
    kind: 'values',
    table: node,
    registers: planning.registers.ofAll(node.variables),
    join: properties.isUnit ? undefined : joinKeys(variablesOf(node), properties, required, planning),
  };
  return input.pipe(operator, joinedWith(properties, node, estimateRows(node, properties, planning)));
}

function conditionsOf(steps: readonly JoinStep[]): Condition[] {
  const conditions: Condition[] = [];
  for (const step of steps) conditions.push(...step.conditions);
  return conditions;
}

/** For each step, the variables that are read after it and its conditions. */
function neededAfterEach(steps: readonly JoinStep[], atEnd: Names): Names[] {
  const needed: Names[] = [];
  let later = atEnd;
  for (let index = steps.length - 1; index >= 0; index--) {
    needed[index] = later;
    const { input, conditions, equality } = steps[index];
    if (index > 0) later = unionOf(later, variablesOf(input).mentioned, readBy(conditions), equality?.reads ?? []);
  }
  return needed;
}

function withFewerRepeats(
  input: PipelineBuilder,
  required: RequiredProperties,
  { registers }: Planning,
): PipelineBuilder {
  return input.pipe({
    kind: 'reduce',
    kept: registers.ofAll(intersectionOf(required.needed, input.properties.possible)),
  });
}
