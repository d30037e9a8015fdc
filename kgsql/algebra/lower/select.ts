import type { Column, Select, Solutions } from '../../syntax/ast/clauses.js';
import { selectedVariables } from '../../syntax/scope.js';
import type { Algebra, Extend } from '../algebra.js';
import { constant, distinct, join, oneOf, project } from '../build.js';
import type { Context } from './context.js';
import { lowerCondition, lowerExpression } from './expression.js';
import { lowerInlineData } from './group.js';
import { Grouping } from './grouping.js';
import { lowerClosedGroup } from './unnest.js';

type Binding = Pick<Extend, 'variable' | 'expression'>;

/** The outermost SELECT. A parameter that it selects appears in the result with its value. */
export function lowerSelect(context: Context, select: Select): { where: Algebra; variables: string[] } {
  const variables = [...selectedVariables(select)];
  return { where: lowerProjection(context, select, variables), variables };
}

/** A subquery leaves parameters out of its columns, because the outer query has their values already. */
export function lowerSubquery(context: Context, select: Select): Algebra {
  const variables = [...selectedVariables(select)].filter((name) => !context.parameters.has(name));
  return lowerProjection(context, select, variables);
}

/** The rows of ASK, CONSTRUCT and DESCRIBE. */
export function lowerSolutions(context: Context, solutions: Solutions): Algebra {
  return sliced(lowerOrdered(context, solutions, [], []), solutions);
}

function lowerProjection(context: Context, select: Select, variables: readonly string[]): Algebra {
  const { columns, solutions } = select;
  const rows = lowerOrdered(context, solutions, columns === '*' ? [] : columns, variables);
  return sliced(select.distinct ? distinct(rows, variables) : project(rows, variables), solutions);
}

/** SPARQL 1.1, section 18.2.4, and ORDER BY. */
function lowerOrdered(
  context: Context,
  solutions: Solutions,
  columns: readonly Column[],
  selected: readonly string[],
): Algebra {
  let input = lowerClosedGroup(context, solutions.where);
  const grouping = solutions.grouped ? new Grouping(context, solutions) : undefined;
  const readInHaving = grouping?.forHaving(columns);
  const conditions = solutions.having.map((constraint) => lowerCondition(context, constraint, readInHaving));
  const bindings = lowerColumns(context, columns, grouping);
  const keys = solutions.orderBy.map(({ expression, descending }) => ({
    expression: lowerExpression(context, expression, grouping?.leniently),
    descending,
  }));
  if (grouping) input = grouping.group(input);
  if (conditions.length > 0) input = { kind: 'filter', input, conditions };
  if (solutions.values) input = join([input, lowerInlineData(context, solutions.values)]);
  for (const binding of bindings) input = { kind: 'extend', input, ...binding };
  input = withParameters(context, input, selected);
  return keys.length > 0 ? { kind: 'orderBy', input, keys } : input;
}

function lowerColumns(context: Context, columns: readonly Column[], grouping: Grouping | undefined): Binding[] {
  const bindings: Binding[] = [];
  for (const column of columns) {
    // A plain variable is lowered too, which checks that it is grouped.
    const expression = lowerExpression(context, column.expression ?? column.variable, grouping?.strictly);
    if (!column.expression) continue;
    grouping?.define(column.variable.name);
    bindings.push({ variable: context.assigned(column.variable), expression });
  }
  return bindings;
}

/** Past this many, selected parameters are joined, so that they cannot make the algebra deep. */
const MAX_EXTENDED_PARAMETERS = 32;

function withParameters(context: Context, rows: Algebra, selected: readonly string[]): Algebra {
  const joined: Algebra[] = [];
  let input = rows;
  let extended = 0;
  for (const name of selected) {
    const value = context.parameters.get(name);
    if (value === undefined) continue;
    // A parameter that was sent to a SERVICE is already bound in some rows, and Extend needs an unbound variable.
    if (context.serviceParameters.has(name) || ++extended > MAX_EXTENDED_PARAMETERS) joined.push(oneOf(name, [value]));
    else input = { kind: 'extend', input, variable: name, expression: constant(value) };
  }
  return joined.length > 0 ? join([input, ...joined]) : input;
}

function sliced(input: Algebra, { offset, limit }: Solutions): Algebra {
  return offset > 0 || limit < Infinity ? { kind: 'slice', input, offset, limit } : input;
}
