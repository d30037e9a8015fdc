import type { Term } from '../../../core/terms/term.js';
import { UNBOUND } from '../../../core/terms/term-id.js';
import type { Algebra, Condition, Expression, Extend } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { someExpression } from '../../algebra/traverse.js';
import type { Batch } from '../../evaluate/batch.js';
import type { Computation } from '../../evaluate/expressions/computation.js';
import { extend } from '../../evaluate/expressions/extend.js';
import { filter } from '../../evaluate/expressions/filter.js';
import { RowScope } from '../../evaluate/expressions/row-scope.js';
import { undefinedFilter } from '../../evaluate/expressions/undefined-filter.js';
import { type Existence, existence, Found, semiJoin } from '../../evaluate/joins/nested.js';
import { canFail, isVolatile } from '../analysis/conditions.js';
import { intersectionOf, type Names, unionOf, unionOfAll } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import { selectivityOf } from '../cost/cardinality.js';
import { describeExpression } from '../describe.js';
import { nest } from './isolation.js';
import type { Pipeline } from './pipeline.js';
import { alsoNeeding, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';

/** Applies conditions one after another, each to the rows that the earlier ones left. */
export function planConditions(
  conditions: readonly Condition[],
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const requirements = [required];
  for (const { expression } of conditions.slice(1).reverse())
    requirements.push(alsoNeeding(requirements[requirements.length - 1], variablesIn(expression)));
  return conditions.reduce(
    (pipeline, condition, index) =>
      planCondition(condition, pipeline, requirements[conditions.length - 1 - index], planning),
    input,
  );
}

export function planExtend(node: Extend, input: Pipeline, required: RequiredProperties, planning: Planning): Pipeline {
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
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { certain, possible } = input.properties;
  const { computation, branches } = compute(expression, input, required, planning);
  const operator = extend(computation, planning.registers.of(variable), possible.has(variable), planning.context);
  const isCertain = expression.kind === 'constant' || (expression.kind === 'variable' && certain.has(expression.name));
  return input.pipe(
    { name: 'Extend', detail: () => `?${variable} = ${describeExpression(expression)}`, operator, branches },
    { certain: isCertain ? unionOf(certain, [variable]) : certain, possible: unionOf(possible, [variable]) },
  );
}

/** Plans rows with each expression's value in a variable, and names those variables. */
export function planColumns(
  expressions: readonly Expression[],
  required: RequiredProperties,
  planning: Planning,
  planRows: (wanted: RequiredProperties) => Pipeline,
  afterFirst?: (name: string, rows: Pipeline, wanted: RequiredProperties) => Pipeline,
): { rows: Pipeline; names: string[] } {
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
  input: Pipeline,
  visible: Names,
  planning: Planning,
  planBranch: (start: Pipeline, required: RequiredProperties) => Pipeline,
  mayFail = false,
): { test: Existence; branch: Pipeline } {
  const { nested, branch } = nest(input, visible, planning, (start, tag) =>
    planBranch(start, { needed: new Set([tag]), repeatsMatter: false, limit: NO_LIMIT }),
  );
  return { test: existence(nested, mayFail), branch };
}

function planExists(pattern: Algebra, input: Pipeline, planning: Planning): { test: Existence; branch: Pipeline } {
  const inside: Planning = { ...planning, obligations: undefined };
  const planBranch = (start: Pipeline, required: RequiredProperties): Pipeline =>
    inside.plan(pattern, start.assuming({ substituted: start.properties.possible }), required);
  return planExistence(input, variablesOf(pattern).mentioned, planning, planBranch, canFail(pattern));
}

function planCondition(
  condition: Condition,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { expression, text, isShortcut } = condition;
  const properties = { rows: input.properties.rows * selectivityOf([condition]) };
  const isNegated = expression.kind === 'call' && expression.name === '!';
  const tested = isNegated ? expression.args[0] : expression;
  if (tested.kind === 'exists' && text === undefined) {
    const { test, branch } = planExists(tested.pattern, input, planning);
    const operator = semiJoin(test, isNegated ? Found.no : Found.yes, planning.registers.ofAll(required.needed));
    return input.pipe({ name: isNegated ? 'AntiJoin' : 'SemiJoin', operator, branches: [branch] }, properties);
  }

  const { computation, branches } = compute(expression, input, required, planning);
  const fail = (batch: Batch, row: number): never => {
    throw undefinedFilter(expression, text ?? '', valuesAt(batch, row, input.properties.possible, planning));
  };
  const operator = filter(computation, text !== undefined ? fail : isShortcut ? 'keep' : 'drop', planning.context);
  return input.pipe({ name: 'Filter', detail: () => describeExpression(expression), operator, branches }, properties);
}

export function compute(
  expression: Expression,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): { computation: Computation; branches: Pipeline[] } {
  const { registers, context } = planning;
  const branches: Pipeline[] = [];
  const scope = new RowScope(
    context,
    (name) => registers.of(name),
    (pattern) => {
      const { test, branch } = planExists(pattern, input, planning);
      branches.push(branch);
      return test;
    },
  );
  const read = intersectionOf(variablesIn(expression), input.properties.possible);
  const isPure = !isVolatile(expression) && !someExpression(expression, (part) => part.kind === 'exists');
  const dependsOn = isPure && read.size <= 1 ? registers.ofAll(read) : undefined;
  return { computation: { expression, scope, dependsOn, kept: registers.ofAll(required.needed) }, branches };
}

function valuesAt(batch: Batch, row: number, names: Names, { registers, context }: Planning): Map<string, Term> {
  const values = new Map<string, Term>();
  for (const name of names) {
    const id = batch.columns[registers.of(name)]?.[row] ?? UNBOUND;
    if (id !== UNBOUND && !isHidden(name)) values.set(name, context.source.terms.termOf(id));
  }
  return values;
}
