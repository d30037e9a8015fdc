import {
  type Comparison,
  type Conjunct,
  type ConjunctPattern,
  isObjectOf,
  type PushedFilter,
  type Relation,
} from '../../../storage/conjunction.js';
import type { Condition, Expression } from '../../algebra/algebra.js';
import type { Builtin } from '../../algebra/builtins.js';
import type { Names } from '../analysis/names.js';
import type { Planning } from '../implement/planning.js';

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
 * A narrowing that only drops rows for which the condition is false. Where its comparisons apply, each operand of the
 * condition is defined, so no undefined filter is hidden.
 */
export function narrowingOf(condition: Condition, certain: Names, planning: Planning): PushedFilter[] {
  const comparisons = comparisonsOf([condition], certain, planning);
  return comparisons ? [{ kind: 'narrowing', comparisons }] : [];
}

/** The pattern with the narrowings of its object, and then the others. */
export function narrowed(pattern: ConjunctPattern, narrowings: readonly PushedFilter[]): Conjunct[] {
  const own = narrowings.filter(({ comparisons }) =>
    comparisons.every(({ variable }) => isObjectOf(pattern, variable)),
  );
  return [{ ...pattern, narrowings: own }, ...narrowings.filter((each) => !own.includes(each))];
}

/** The conditions as comparisons, if that is all that they are. */
export function comparisonsOf(
  conditions: readonly Condition[],
  certain: Names,
  planning: Planning,
): Comparison[] | undefined {
  const comparisons = conditions.flatMap(operandsOf).map((operand) => comparisonOf(operand, certain, planning));
  return comparisons.every((each) => each !== undefined) ? comparisons : undefined;
}

function operandsOf({ expression }: Condition): readonly Expression[] {
  return expression.kind === 'call' && expression.name === '&&' ? expression.args : [expression];
}

function comparisonOf(
  expression: Expression,
  certain: Names,
  { registers, context }: Planning,
): Comparison | undefined {
  if (expression.kind !== 'call') return undefined;
  const variable = expression.args.find((argument) => argument.kind === 'variable');
  const term = expression.args.find((argument) => argument.kind === 'constant')?.term;
  if (!variable || term === undefined || !certain.has(variable.name)) return undefined;
  const relation = RELATIONS[expression.name]?.[expression.args.indexOf(variable)];
  return relation && { variable: registers.of(variable.name), relation, constant: context.source.terms.idOf(term) };
}
