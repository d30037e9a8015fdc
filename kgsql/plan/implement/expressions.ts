import type { Algebra, Condition, Expression, Extend } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { existsPatternsOf } from '../../algebra/traverse.js';
import { canFail, isVolatile } from '../analysis/conditions.js';
import { intersectionOf, type Names, unionOf, unionOfAll } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import { selectivityOf } from '../cost/cardinality.js';
import { domainAlong } from '../cost/domains.js';
import type { Computation, ExistenceTest, ExtendOperator, FilterOperator } from '../operators/operators.js';
import { nest } from './joins/isolation.js';
import type { PipelineBuilder } from './pipeline.js';
import { alsoNeeding, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';

/** Applies conditions one after another, each to the rows that the earlier ones left. */
export function planConditions(
  conditions: readonly Condition[],
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const requirements = [required];
  for (const { expression } of conditions.slice(1).reverse())
    requirements.push(alsoNeeding(requirements[requirements.length - 1], variablesIn(expression)));
  return conditions.reduce(
    (pipeline, condition, index) =>
      planCondition(condition, pipeline, requirements[conditions.length - 1 - index], planning),
    input,
  );
}

export function planExtend(
  node: Extend,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { variable, expression } = node;
  const repeatsMatter = required.repeatsMatter || isVolatile(expression);
  const below = planning.plan(
    node.input,
    input,
    alsoNeeding({ ...required, repeatsMatter }, variablesIn(expression), [variable]),
  );
  return planBinding(variable, expression, below, required, planning);
}

export function planBinding(
  variable: string,
  expression: Expression,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { certain, possible } = input.properties;
  const { registers } = planning;
  const operator: ExtendOperator = {
    kind: 'extend',
    value: planComputation(expression, input, planning),
    kept: registers.ofAll(required.needed),
    target: registers.of(variable),
    mayBeBound: possible.has(variable),
  };
  const isCertain = expression.kind === 'constant' || (expression.kind === 'variable' && certain.has(expression.name));
  return input.pipe(operator, {
    certain: isCertain ? unionOf(certain, [variable]) : certain,
    possible: unionOf(possible, [variable]),
  });
}

/**
 * Plans rows with each expression's value in a variable, and names those variables. `afterFirst` may add operators
 * between the first expression and the others.
 */
export function planColumns(
  expressions: readonly Expression[],
  required: RequiredProperties,
  planning: Planning,
  planRows: (wanted: RequiredProperties) => PipelineBuilder,
  afterFirst?: (name: string, rows: PipelineBuilder, wanted: RequiredProperties) => PipelineBuilder,
): { rows: PipelineBuilder; names: string[] } {
  const names = expressions.map((each) =>
    each.kind === 'variable' ? each.name : planning.registers.hiddenName('value'),
  );
  const wanted = {
    ...required,
    needed: unionOfAll([required.needed, names, ...expressions.map(variablesIn)]),
    repeatsMatter: required.repeatsMatter || expressions.some(isVolatile),
  };
  let rows = planRows(wanted);
  for (const [index, expression] of expressions.entries()) {
    if (expression.kind !== 'variable') rows = planBinding(names[index], expression, rows, wanted, planning);
    if (index === 0 && afterFirst) rows = afterFirst(names[0], rows, wanted);
  }
  return { rows, names };
}

/** Plans a branch whose rows only tell which incoming rows have a match. */
export function planExistence(
  input: PipelineBuilder,
  visible: Names,
  planning: Planning,
  planBranch: (start: PipelineBuilder, required: RequiredProperties) => PipelineBuilder,
  mayFail = false,
): ExistenceTest {
  const { nested } = nest(input, visible, planning, (start, tag) =>
    planBranch(start, { needed: new Set([tag]), repeatsMatter: false, limit: NO_LIMIT }),
  );
  return { ...nested, canFail: mayFail };
}

function planExists(pattern: Algebra, input: PipelineBuilder, planning: Planning): ExistenceTest {
  const inside: Planning = { ...planning, eagerJoins: undefined };
  const planBranch = (start: PipelineBuilder, required: RequiredProperties): PipelineBuilder =>
    inside.plan(pattern, start.assuming({ substituted: start.properties.possible }), required);
  return planExistence(input, variablesOf(pattern).mentioned, planning, planBranch, canFail(pattern));
}

function planCondition(
  condition: Condition,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { expression } = condition;
  const { registers } = planning;
  const { lineage, rows: incoming } = input.properties;
  const rows = incoming * selectivityOf([condition], (name) => domainAlong(name, lineage, 0, planning.statistics));
  const isNegated = expression.kind === 'call' && expression.name === '!';
  const tested = isNegated ? expression.args[0] : expression;
  if (tested.kind === 'exists' && condition.text === undefined) {
    const test = planExists(tested.pattern, input, planning);
    const label = isNegated ? 'AntiJoin' : 'SemiJoin';
    return input.pipe({ kind: 'semiJoin', label, test, isNegated, kept: registers.ofAll(required.needed) }, { rows });
  }
  const operator: FilterOperator = {
    kind: 'filter',
    condition: planComputation(expression, input, planning),
    ifUndefined: ifUndefined(condition, input.properties.possible),
    kept: registers.ofAll(required.needed),
  };
  return input.pipe(operator, { rows });
}

function ifUndefined({ text, isPrefilter }: Condition, inScope: Names): FilterOperator['ifUndefined'] {
  if (text === undefined) return isPrefilter ? 'keep' : 'drop';
  return { text, variables: [...inScope].filter((name) => !isHidden(name)) };
}

export function planComputation(expression: Expression, input: PipelineBuilder, planning: Planning): Computation {
  const tests = new Map(existsPatternsOf(expression).map((pattern) => [pattern, planExists(pattern, input, planning)]));
  const read = planning.registers.ofAll(intersectionOf(variablesIn(expression), input.properties.possible));
  const isPure = !isVolatile(expression) && tests.size === 0;
  return { expression, tests, dependsOn: isPure && read.length <= 1 ? read : undefined };
}
