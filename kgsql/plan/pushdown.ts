import type { PushdownHints } from '../../storage/conjunction.js';
import type { Algebra, Condition } from '../algebra/algebra.js';
import { solve } from '../evaluate/solve.js';
import { isVolatile } from './conditions.js';
import { planConditions } from './expressions.js';
import type { JoinStep } from './join-order.js';
import { readBy } from './join-steps.js';
import { differenceOf, intersectionOf, type Names, unionOf, unionOfAll } from './names.js';
import type { Pipeline, RowProperties } from './pipeline.js';
import { NO_LIMIT, type Planning, queryLog, type RequiredProperties } from './planning.js';
import { comparisonsOf } from './pushdown-narrowing.js';
import { isSolvable, MAX_PATTERNS, type Translation, Translator } from './pushdown-translation.js';
import { variablesOf } from './variables.js';

/** Plans the whole node as one conjunction, if the source takes those and the node has that form. */
export function pushDown(
  node: Algebra,
  input: Pipeline,
  demand: RequiredProperties,
  planning: Planning,
  appetite: PushdownHints = {},
): Pipeline | undefined {
  if (!planning.context.source.solve) return undefined;
  const conditions = node.kind === 'filter' ? node.conditions : [];
  // A volatile condition is decided anew for each repeat of a row.
  const rows = {
    ...demand,
    repeatsMatter: demand.repeatsMatter || conditions.some(({ expression }) => isVolatile(expression)),
  };
  const translation = new Translator(planning, appetite.best).translate(node, input.flow, rows);
  if (!translation) return undefined;
  const limit = demand.limited === node && demand.limit < NO_LIMIT ? demand.limit : undefined;
  const usable = translation.rest.length === 0 ? { ...appetite, limit } : beforeFilter(appetite, translation, planning);
  return planTranslation(translation, variablesOf(node).mentioned, input, rows, planning, usable);
}

/** Which solutions come first depends on the conditions that are left, so a source can rank only if it knows them. */
function beforeFilter(
  { tallied, best }: PushdownHints,
  { rest, flow }: Translation,
  planning: Planning,
): PushdownHints {
  const provided = best && comparisonsOf(rest, flow.certain, planning);
  return { tallied, best: provided && { ...best, provided } };
}

/** Plans the node as one conjunction if possible, and otherwise in the usual way. */
export function planWhole(
  node: Algebra,
  input: Pipeline,
  demand: RequiredProperties,
  planning: Planning,
  appetite?: PushdownHints,
): Pipeline {
  return pushDown(node, input, demand, planning, appetite) ?? planning.plan(node, input, demand);
}

/** The steps at the start that the source can take as one conjunction: none, or at least two. */
export function leadingConjunction(steps: readonly JoinStep[], flow: RowProperties, planning: Planning): JoinStep[] {
  if (!planning.context.source.solve) return [];
  const leading = steps.slice(0, MAX_PATTERNS);
  const end = leading.findIndex(({ input }) => !isSolvable(input, flow));
  const solvable = end < 0 ? leading : leading.slice(0, end);
  return solvable.length > 1 ? solvable : [];
}

/** Plans a leading conjunction, and then the conditions. */
export function planConjunction(
  steps: readonly JoinStep[],
  conditions: readonly Condition[],
  input: Pipeline,
  demand: RequiredProperties,
  planning: Planning,
): Pipeline {
  const translation = new Translator(planning).translateSteps(steps, conditions, input.flow, demand);
  const mentioned = unionOfAll([readBy(conditions), ...steps.map((step) => variablesOf(step.input).mentioned)]);
  return planTranslation(translation, mentioned, input, demand, planning, {});
}

function planTranslation(
  { parts, rest, flow, describe }: Translation,
  mentioned: Names,
  input: Pipeline,
  demand: RequiredProperties,
  planning: Planning,
  appetite: PushdownHints,
): Pipeline {
  const { registers, context } = planning;
  const needed = unionOf(demand.needed, readBy(rest));
  const wanted = differenceOf(intersectionOf(flow.possible, needed), input.flow.possible);
  const { queries, trace } = queryLog(planning);
  const operator = solve(
    {
      ...appetite,
      expected: demand.limit < NO_LIMIT ? demand.limit : undefined,
      parts,
      given: registers.ofAll(intersectionOf(mentioned, input.flow.certain)),
      wanted: registers.ofAll(wanted),
      passed: registers.ofAll(differenceOf(needed, wanted)),
      repeatsMatter: demand.repeatsMatter,
      trace,
    },
    context.source,
  );
  const { certain, possible, rows } = flow;
  const solved = input.pipe({ name: 'Conjunction', detail: describe, operator, queries }, { certain, possible, rows });
  return planConditions(rest, solved, demand, planning);
}
