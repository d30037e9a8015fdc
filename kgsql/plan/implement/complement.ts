import { literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Aggregate, Algebra, Expression, Group, Pattern } from '../../algebra/algebra.js';
import { call, constant, distinct, filter, join, union, variable } from '../../algebra/build.js';
import { aggregatesOf, readByGroup } from '../analysis/aggregates.js';
import { isMovable } from '../analysis/conditions.js';
import { intersectionOf, overlaps } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import { estimateRows } from './joins/isolation.js';
import { UNIT_ROW } from './pipeline.js';
import type { Planning } from './planning.js';

/** The right side is read up to twice, and each of its rows costs a probe, so it must be this many times smaller. */
const MIN_RATIO = 3;

/** A pattern, and what each of its rows is tested against or extended by. */
interface OneSided {
  readonly kind: 'exists' | 'notExists' | 'optional';
  readonly left: Pattern;
  readonly right: Algebra;
}

/**
 * A group over EXISTS, NOT EXISTS, MINUS or OPTIONAL must visit each row of the left side, however few the right side
 * has. This gives algebra that starts from the right side instead, if that is much the smaller. With M for the rows of
 * L that have a match, which are a join of L with the distinct keys of R:
 *
 * - `L EXISTS R` is M;
 * - `L MINUS R` has as many rows as L, less those of M;
 * - `L OPTIONAL R` has those, and the rows of the join of L and R.
 *
 * L by itself is then counted without its join key, from a tally. Sparqloscope's joins of a large side with a small one
 * take a twentieth of the time that they do row by row.
 */
export function fromSmallerSide(group: Group, planning: Planning): Algebra | undefined {
  const sides = sidesOf(group.input);
  if (!sides?.left.tally || !isBasicPattern(sides.right)) return undefined;
  const { kind, left, right } = sides;
  const keys = [...intersectionOf(variablesOf(left).certain, variablesOf(right).certain)];
  const rowsOf = (node: Algebra): number => estimateRows(node, UNIT_ROW, planning);
  if (keys.length === 0 || rowsOf(right) * MIN_RATIO >= rowsOf(left)) return undefined;

  const matched = join([distinct(right, keys), left]);
  if (kind === 'exists') return { ...group, input: matched };
  const onlyCountsRows = aggregatesOf(group).every(
    ({ name, argument, distinct }) => name === 'COUNT' && !argument && !distinct,
  );
  if (!onlyCountsRows || group.aggregates.length === 0 || overlaps(keys, readByGroup(group))) return undefined;
  return countDifference(group, kind === 'optional' ? [left, join([left, right])] : [left], matched, planning);
}

function sidesOf(node: Algebra): OneSided | undefined {
  const oneSided = (kind: OneSided['kind'], left: Algebra, right: Algebra): OneSided | undefined =>
    left.kind === 'pattern' ? { kind, left, right } : undefined;
  if (node.kind === 'minus') return oneSided('notExists', node.left, node.right);
  if (node.kind === 'leftJoin' && node.conditions.length === 0) return oneSided('optional', node.left, node.right);
  if (node.kind !== 'filter' || node.conditions.length !== 1 || !isMovable(node.conditions[0])) return undefined;
  const [{ expression }] = node.conditions;
  const isNegated = expression.kind === 'call' && expression.name === '!';
  const test = isNegated ? expression.args[0] : expression;
  return test.kind === 'exists' ? oneSided(isNegated ? 'notExists' : 'exists', node.input, test.pattern) : undefined;
}

/** Such a side means the same by itself as it does for each row of the other. */
function isBasicPattern(node: Algebra): boolean {
  return node.kind === 'pattern' || (node.kind === 'join' && node.inputs.every(isBasicPattern));
}

/** The group, with each of its counts as the number of the `added` rows less that of the `subtracted`. */
function countDifference(
  group: Group,
  added: readonly Algebra[],
  subtracted: Algebra,
  { registers }: Planning,
): Algebra {
  const [mark, all, marked] = ['subtracted', 'all', 'marked'].map((purpose) => registers.hiddenName(purpose));
  const number = (value: number): Expression => constant(literal(String(value), XSD.integer));
  const input = union([...added, { kind: 'extend', input: subtracted, variable: mark, expression: number(1) }]);
  const aggregates: Aggregate[] = [
    { variable: all, name: 'COUNT', distinct: false },
    { variable: marked, name: 'COUNT', argument: variable(mark), distinct: false },
  ];
  const difference = call('-', variable(all), call('+', variable(marked), variable(marked)));
  const groups: Algebra = { ...group, input, aggregates };
  return group.aggregates.reduce<Algebra>(
    (rows, { variable: result }) => ({ kind: 'extend', input: rows, variable: result, expression: difference }),
    // A key all of whose rows are subtracted has no group.
    group.keys.length === 0 ? groups : filter(groups, call('>', difference, number(0))),
  );
}
