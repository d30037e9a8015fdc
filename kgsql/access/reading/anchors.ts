// To find what a rule may allow, it is run the other way round: with the statement's variables unbound, so that it gives
// their values. `?entity :owner ?user` then lists the user's entities. Not every pattern means the same that way, so it
// is first relaxed to the parts that do. It may then give too much, which the judge drops, but never too little.

import { isIri, type Term } from '../../../core/terms/term.js';
import type { Algebra, Expression, Operand, Repeat } from '../../algebra/algebra.js';
import { filter, join, oneOf, union } from '../../algebra/build.js';
import { someExpression } from '../../algebra/traverse.js';
import { isSubset } from '../../plan/analysis/names.js';
import { variablesIn, variablesOf } from '../../plan/analysis/variables.js';
import { NO_VALUE } from '../rules/pattern.js';
import type { StatementVariable } from '../rules/rule.js';

/** From the one that usually picks the fewest statements. */
const ANCHORS: readonly StatementVariable[] = ['statement', 'subject', 'entity', 'object', 'graph', 'predicate'];

/** A pattern that has a row, with the statement's value of `variable`, for each statement that a rule holds for. */
export interface Anchor {
  readonly where: Algebra;
  /** Absent if the pattern narrows nothing down, so that the rule holds either for no statement or perhaps for any. */
  readonly variable: StatementVariable | undefined;
}

/** One anchor for each branch, if the whole rule is a UNION. */
export function anchorsOf(pattern: Algebra): Anchor[] {
  const relaxed = relax(pattern);
  return (relaxed.kind === 'union' ? relaxed.inputs : [relaxed]).map((where) => {
    const { certain } = variablesOf(where);
    return { where, variable: ANCHORS.find((name) => certain.has(name)) };
  });
}

function relax(node: Algebra): Algebra {
  switch (node.kind) {
    case 'pattern':
    case 'hasType':
    case 'values':
      return node;
    case 'repeat':
      return mayStayOutsideGraph(node) ? join([]) : node;
    case 'join':
      return join(node.inputs.map(relax));
    case 'union':
      return union(node.inputs.map(relax));
    case 'graph':
      return { ...node, input: relax(node.input) };
    case 'leftJoin':
    case 'minus':
      return relax(node.left);
    case 'extend':
      return relax(node.input);
    case 'filter': {
      const tests = node.conditions.flatMap(({ expression }) => conjunctsOf(expression));
      const input = join([relax(node.input), ...tests.flatMap((test) => valuesFor(test) ?? [])]);
      const { certain } = variablesOf(input);
      return filter(input, ...tests.filter((test) => isSubset(variablesIn(test), certain) && !hasPattern(test)));
    }
    // Leaving out any other part of a join only lets more rows through.
    default:
      return join([]);
  }
}

/** A walk of no steps between two variables lists only subjects and objects, but holds for any term that it is given. */
function mayStayOutsideGraph({ min, from, to }: Repeat): boolean {
  const names = [from, to].flatMap((end) => (end.kind === 'variable' ? [end.name] : []));
  return min === 0 && names.length === 2 && names.some((name) => ['statement', 'predicate', 'graph'].includes(name));
}

function conjunctsOf(expression: Expression): Expression[] {
  return expression.kind === 'call' && expression.name === '&&' ? expression.args.flatMap(conjunctsOf) : [expression];
}

function hasPattern(expression: Expression): boolean {
  return someExpression(expression, ({ kind }) => kind === 'exists');
}

/** `?predicate = :name` and `?graph IN (:a, :b)` as a table. */
function valuesFor(test: Expression): Algebra | undefined {
  if (test.kind !== 'call' || !['=', 'SAMETERM', 'IN'].includes(test.name)) return undefined;
  const [tested, ...values] =
    test.name !== 'IN' && test.args[0].kind === 'constant' ? test.args.toReversed() : test.args;
  if (tested.kind !== 'variable' || !ANCHORS.includes(tested.name as StatementVariable)) return undefined;
  return values.every(isName)
    ? oneOf(
        tested.name,
        values.map(({ term }) => term),
      )
    : undefined;
}

/** Literals are left out, since different ones can be equal. */
function isName(expression: Expression): expression is Operand & { readonly term: Term } {
  return expression.kind === 'constant' && isIri(expression.term) && expression.term !== NO_VALUE;
}
