import type { Relation } from '../../../storage/conjunction.js';
import type { Condition, Expression } from '../../algebra/algebra.js';
import type { Builtin } from '../../algebra/builtins.js';
import type { Names } from '../analysis/names.js';
import type { Planning } from '../implement/planning.js';
import type { PushedComparison } from '../operators/patterns.js';

/** What a call says of its variable: when that comes first, and when the constant does. */
const RELATIONS: Partial<Record<Builtin, readonly [Relation, Relation?]>> = {
  '>': ['>', '<'],
  '>=': ['>=', '<='],
  '<': ['<', '>'],
  '<=': ['<=', '>='],
  '=': ['=', '='],
  '!=': ['!=', '!='],
  CONTAINS: ['contains'],
  STRSTARTS: ['startsWith'],
  STRENDS: ['endsWith'],
};

/**
 * The conditions as comparisons of a variable with a term, if that is all that they are. A source drops a row only where
 * each comparison is defined and one is false, so no undefined filter is hidden. The engine still applies the conditions.
 */
export function comparisonsOf(
  conditions: readonly Condition[],
  certain: Names,
  planning: Planning,
): PushedComparison[] | undefined {
  const comparisons = conditions.flatMap(operandsOf).map((operand) => comparisonOf(operand, certain, planning));
  return comparisons.every((each) => each !== undefined) ? comparisons : undefined;
}

function operandsOf({ expression }: Condition): readonly Expression[] {
  return expression.kind === 'call' && expression.name === '&&' ? expression.args : [expression];
}

function comparisonOf(expression: Expression, certain: Names, { registers }: Planning): PushedComparison | undefined {
  if (expression.kind !== 'call') return undefined;
  const variable = expression.args.find((argument) => argument.kind === 'variable');
  const term = expression.args.find((argument) => argument.kind === 'constant')?.term;
  if (!variable || term === undefined || !certain.has(variable.name)) return undefined;
  const relation = RELATIONS[expression.name]?.[expression.args.indexOf(variable)];
  return relation && { variable: registers.of(variable.name), relation, term };
}
