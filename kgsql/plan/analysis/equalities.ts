import type { Condition, Expression } from '../../algebra/algebra.js';
import { isMovable } from './conditions.js';
import type { Names } from './names.js';
import { variablesIn } from './variables.js';

/** A condition `known = ?unknown`. Once the one side can be computed, the other's values can be looked up. */
export interface Equality {
  readonly condition: Condition;
  readonly known: Expression;
  /** The variables of `known`. */
  readonly reads: Names;
  readonly unknown: string;
  /** It is `sameTerm`, which unlike `=` tells 1 from 1.0. */
  readonly isOfTerms: boolean;
}

/** The ways in which a join could use the condition: two for `?a = ?b`, and one for `?a + 1 = ?b`. */
export function equalitiesOf(condition: Condition): Equality[] {
  const { expression, isPrefilter } = condition;
  if (expression.kind !== 'call' || (expression.name !== '=' && expression.name !== 'SAMETERM')) return [];
  if (isPrefilter || !isMovable(condition)) return [];
  return expression.args.flatMap((side, index) => {
    const known = expression.args[1 - index];
    const reads = variablesIn(known);
    if (side.kind !== 'variable' || reads.size === 0) return [];
    return { condition, known, reads, unknown: side.name, isOfTerms: expression.name === 'SAMETERM' };
  });
}
