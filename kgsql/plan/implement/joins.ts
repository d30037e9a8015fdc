import type { Algebra, Condition, Values } from '../../algebra/algebra.js';
import type { Batches } from '../../evaluate/batch.js';
import { distinct } from '../../evaluate/modifiers/modifiers.js';
import { ValueRows } from '../../evaluate/patterns/values.js';
import { isMovable, isVolatile, withoutIdleShortcuts } from '../analysis/conditions.js';
import { intersectionOf, isSubset, type Names, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import type { JoinStep } from '../cost/join-order.js';
import { describeNames } from '../describe.js';
import { leadingConjunction, planConjunction, pushDown } from '../pushdown/pushdown.js';
import { planConditions } from './expressions.js';
import { estimateRows, hashJoinStage } from './isolation.js';
import { orderSteps, readBy } from './join-steps.js';
import { planPattern } from './patterns.js';
import type { Pipeline } from './pipeline.js';
import { alsoNeeding, joinedWith, type Planning, type RequiredProperties } from './planning.js';

/** Dropping repeats between joins only saves work, so it gets little memory. */
const MAX_REMEMBERED = 1_000_000;

/** Joins the parts of a node in the cheapest order, and applies each condition as soon as it can be decided. */
export function planJoin(
  node: Algebra,
  conditions: readonly Condition[],
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const pushed = pushDown({ kind: 'filter', input: node, conditions }, input, required, planning);
  if (pushed) return pushed;
  const steps = orderSteps(node, conditions.filter(isMovable), input.properties, planning);
  const placed = new Set(conditionsOf(steps.slice(0, -1)));
  const last = withoutIdleShortcuts(conditions.filter((condition) => !placed.has(condition)));
  const repeatsMatter = required.repeatsMatter || last.some(({ expression }) => isVolatile(expression));
  const neededAfter = neededAfterEach(steps, unionOf(required.needed, readBy(last)));

  let pipeline = input;
  for (let index = 0; index < steps.length; ) {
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

    const hasSpentVariable = !isSubset(variablesOf(part).possible, afterConditions.needed);
    if (!repeatsMatter && hasSpentVariable && index < steps.length)
      pipeline = withFewerRepeats(pipeline, afterConditions, planning);
  }
  return planConditions(last, pipeline, required, planning);
}

export function planValues(node: Values, input: Pipeline, required: RequiredProperties, planning: Planning): Pipeline {
  const rows = new ValueRows(node.rows, planning.registers.ofAll(node.variables), planning.context);
  const build = (): Batches => rows;
  const operator = input.properties.isUnit
    ? build
    : hashJoinStage({ ...variablesOf(node), build }, input.properties, required, planning).stage.operator;
  const stage = { name: 'Values', detail: () => describeNames(node.variables), operator };
  return input.pipe(stage, joinedWith(input.properties, node, estimateRows(node, input.properties, planning)));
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
    if (index > 0) later = unionOf(later, variablesOf(steps[index].input).mentioned, readBy(steps[index].conditions));
  }
  return needed;
}

function withFewerRepeats(input: Pipeline, required: RequiredProperties, { registers, context }: Planning): Pipeline {
  const live = intersectionOf(required.needed, input.properties.possible);
  const operator = distinct(registers.ofAll(live), context.budget, MAX_REMEMBERED);
  return input.pipe({ name: 'Reduce', detail: () => describeNames(live), operator });
}
