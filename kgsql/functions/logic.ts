import type { Dialect } from '../dialect.js';
import type { Test } from './scope.js';

/**
 * `||` if `decisive` is true, and `&&` if it is false: one operand with that value settles the result.
 * KGSQL stops at the first undefined operand, while SPARQL goes on in case a later one settles it.
 */
export function connective(decisive: boolean, operands: readonly Test[], dialect: Dialect): Test {
  return (row) => {
    let outcome: boolean | undefined = !decisive;
    for (const operand of operands) {
      const truth = operand(row);
      if (truth === decisive) return decisive;
      if (truth === undefined) {
        if (dialect === 'kgsql') return undefined;
        outcome = undefined;
      }
    }
    return outcome;
  };
}

/** KGSQL's `or(…)` and `and(…)`, which are undefined if any argument is. */
export function strictConnective(decisive: boolean, operands: readonly Test[]): Test {
  return (row) => {
    let outcome = !decisive;
    for (const operand of operands) {
      const truth = operand(row);
      if (truth === undefined) return undefined;
      if (truth === decisive) outcome = decisive;
    }
    return outcome;
  };
}

export function negation(operand: Test): Test {
  return (row) => {
    const truth = operand(row);
    return truth === undefined ? undefined : !truth;
  };
}
