import type { Algebra, Condition } from '../../algebra/algebra.js';
import { isVolatile } from '../analysis/conditions.js';
import { differenceOf, intersectionOf, type Names, unionOf, unionOfAll } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import type { JoinStep } from '../cost/partial-order.js';
import { planConditions } from '../implement/expressions.js';
import { readBy } from '../implement/joins/join-steps.js';
import type { PipelineBuilder, RowProperties } from '../implement/pipeline.js';
import { NO_LIMIT, type Planning, type RequiredProperties } from '../implement/planning.js';
import type { PushedHints, SolveOperator } from '../operators/patterns.js';
import { comparisonsOf } from './filters.js';
import { isSolvable, MAX_PATTERNS, patternsIn, type Translation, Translator } from './translation.js';

// A source with `solve`, such as Neo4j, answers several patterns in one call, which the interface calls a conjunction.
// The planner still orders the join. `Translator` then turns as much of it as the source can take into a `solve`
// operator, with the comparisons (filters.ts) and the top-k order (ranking.ts) by which the source may skip rows early.
// Those two are only hints: the engine applies the filter and the sort again to whatever comes back.

/** Plans the whole node as one conjunction, if the source takes those and the node has that form. */
export function pushDown(
  node: Algebra,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
  hints: PushedHints = {},
): PipelineBuilder | undefined {
  if (!planning.target.canSolve) return undefined;
  const conditions = node.kind === 'filter' ? node.conditions : [];
  // A volatile condition is decided anew for each repeat of a row.
  const rows = {
    ...required,
    repeatsMatter: required.repeatsMatter || conditions.some(({ expression }) => isVolatile(expression)),
  };
  const translation = new Translator(planning, hints.best).translate(node, input.properties, rows);
  if (!translation) return undefined;
  const limit = required.limited === node && required.limit < NO_LIMIT ? required.limit : undefined;
  const usable = translation.rest.length === 0 ? { ...hints, limit } : beforeFilter(hints, translation, planning);
  return planTranslation(translation, variablesOf(node).mentioned, input, rows, planning, usable);
}

/** The hints that hold if the engine filters afterwards. A source may keep only the best rows if it is told that filter. */
function beforeFilter(
  { countRepeats, best }: PushedHints,
  { rest, properties }: Translation,
  planning: Planning,
): PushedHints {
  const provided = best && comparisonsOf(rest, properties.certain, planning);
  return { countRepeats, best: provided && { ...best, provided } };
}

/** Plans the node as one conjunction if possible, and otherwise in the usual way. */
export function planWhole(
  node: Algebra,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
  hints?: PushedHints,
): PipelineBuilder {
  return pushDown(node, input, required, planning, hints) ?? planning.plan(node, input, required);
}

/** The steps at the start that the source can take as one conjunction: none, or at least two. */
export function leadingConjunction(
  steps: readonly JoinStep[],
  properties: RowProperties,
  planning: Planning,
): JoinStep[] {
  if (!planning.target.canSolve) return [];
  const solvable: JoinStep[] = [];
  let patterns = 0;
  for (const step of steps) {
    // An equality binds its variable in the engine, so it can only come before a conjunction.
    if (!isSolvable(step.input, properties) || (step.equality && solvable.length > 0)) break;
    patterns += patternsIn(step.input);
    if (patterns > MAX_PATTERNS) break;
    solvable.push(step);
  }
  return solvable.length > 1 ? solvable : [];
}

/** Plans a leading conjunction, and then the conditions. */
export function planConjunction(
  steps: readonly JoinStep[],
  conditions: readonly Condition[],
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const translation = new Translator(planning).translateSteps(steps, conditions, input.properties, required);
  const mentioned = unionOfAll([readBy(conditions), ...steps.map((step) => variablesOf(step.input).mentioned)]);
  return planTranslation(translation, mentioned, input, required, planning, {});
}

function planTranslation(
  { parts, rest, properties }: Translation,
  mentioned: Names,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
  hints: PushedHints,
): PipelineBuilder {
  const { registers } = planning;
  const needed = unionOf(required.needed, readBy(rest));
  const wanted = differenceOf(intersectionOf(properties.possible, needed), input.properties.possible);
  const operator: SolveOperator = {
    kind: 'solve',
    parts,
    hints: { ...hints, expected: required.limit < NO_LIMIT ? required.limit : undefined },
    given: registers.ofAll(intersectionOf(mentioned, input.properties.certain)),
    wanted: registers.ofAll(wanted),
    passed: registers.ofAll(differenceOf(needed, wanted)),
    repeatsMatter: required.repeatsMatter,
  };
  const { certain, possible, rows } = properties;
  const solved = input.pipe(operator, { certain, possible, rows });
  return planConditions(rest, solved, required, planning);
}
