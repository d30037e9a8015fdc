import type { Comparison, Narrowing } from '../../storage/conjunction.js';
import type { Condition, Expression } from '../algebra/algebra.js';
import type { Builtin } from '../algebra/builtins.js';
import type { Names } from './names.js';
import type { Planning } from './planning.js';

type Relations = readonly Comparison['relation'][];

/** What must hold for a call to be true: with the variable first, and with the constant first. */
const IMPLIED: Partial<Record<Builtin, readonly [Relations, Relations?]>> = {
  '>': [['atLeast'], ['atMost']],
  '>=': [['atLeast'], ['atMost']],
  '<': [['atMost'], ['atLeast']],
  '<=': [['atMost'], ['atLeast']],
  '=': [
    ['atLeast', 'atMost'],
    ['atLeast', 'atMost'],
  ],
  CONTAINS: [['contains']],
  STRSTARTS: [['contains']],
  STRENDS: [['contains']],
};

/**
 * A narrowing that only drops rows for which the condition is false. Where its comparisons apply, each operand of the
 * condition is defined, so no undefined filter is hidden.
 */
export function narrowingOf(condition: Condition, certain: Names, planning: Planning): Narrowing[] {
  const comparisons = operandsOf(condition).map((operand) => comparisonsOf(operand, certain, planning));
  return comparisons.every((each) => each !== undefined)
    ? [{ kind: 'narrowing', comparisons: comparisons.flat() }]
    : [];
}

function operandsOf({ expression }: Condition): readonly Expression[] {
  return expression.kind === 'call' && expression.name === '&&' ? expression.args : [expression];
}

function comparisonsOf(
  expression: Expression,
  certain: Names,
  { registers, context }: Planning,
): Comparison[] | undefined {
  if (expression.kind !== 'call') return undefined;
  const variable = expression.args.find((argument) => argument.kind === 'variable');
  const term = expression.args.find((argument) => argument.kind === 'constant')?.term;
  if (!variable || term === undefined || !certain.has(variable.name)) return undefined;
  return IMPLIED[expression.name]?.[expression.args.indexOf(variable)]?.map((relation) => ({
    variable: registers.of(variable.name),
    relation,
    constant: context.source.terms.idOf(term),
  }));
}
