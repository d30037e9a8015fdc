import type { Algebra, Condition, Expression } from '../../algebra/algebra.js';
import { VOLATILE } from '../../algebra/builtins.js';
import { existsPatternsOf, expressionsOf, inputsOf, someExpression } from '../../algebra/traverse.js';

/** Whether an undefined result aborts the command. See `splitConditions`. */
function throwsIfUndefined(condition: Condition): boolean {
  return condition.text !== undefined;
}

/** For conditions that run one straight after another, where a prefilter would only repeat a strict condition's work. */
export function withoutNeedlessPrefilters(conditions: readonly Condition[]): readonly Condition[] {
  return conditions.some(throwsIfUndefined) ? conditions.filter(({ isPrefilter }) => !isPrefilter) : conditions;
}

/** Whether it may run earlier than where it was written. */
export function isMovable(condition: Condition): boolean {
  return !throwsIfUndefined(condition) && !isVolatile(condition.expression);
}

/** Whether it may have another value each time, as `RAND()` does, and so an EXISTS that calls it. */
export function isVolatile(expression: Expression): boolean {
  return someExpression(expression, (part) =>
    part.kind === 'exists' ? hasVolatileExpression(part.pattern) : part.kind === 'call' && VOLATILE.has(part.name),
  );
}

const volatile = new WeakMap<Algebra, boolean>();

/** Whether the pattern has a volatile expression anywhere. */
export function hasVolatileExpression(node: Algebra): boolean {
  const answer =
    volatile.get(node) ?? (expressionsOf(node).some(isVolatile) || inputsOf(node).some(hasVolatileExpression));
  volatile.set(node, answer);
  return answer;
}

/** Whether the pattern has a strict condition anywhere, the steps of its searches included. */
export function hasStrictCondition(node: Algebra): boolean {
  return ('conditions' in node && node.conditions.some(throwsIfUndefined)) || inputsOf(node).some(hasStrictCondition);
}

const fallible = new WeakMap<Algebra, boolean>();

/** Whether the pattern has a strict condition, which must be evaluated on all the pattern's own rows, and no others. */
export function canFail(node: Algebra): boolean {
  const inputs = inputsOf(node);
  // The conditions of a search's step are evaluated on the steps that it meets, wherever it stands.
  if (inputs.length === 0 || node.kind === 'pathSearch') return false;
  const answer =
    fallible.get(node) ?? (('conditions' in node && node.conditions.some(throwsIfUndefined)) || inputs.some(canFail));
  fallible.set(node, answer);
  return answer;
}

const deterministic = new WeakMap<Algebra, boolean>();

/** Whether the pattern gives the same rows each time and under any plan, so that it may be evaluated more than once. */
export function isDeterministic(node: Algebra): boolean {
  const expressions = expressionsOf(node);
  const answer =
    deterministic.get(node) ??
    (!choosesFreely(node) &&
      !expressions.some(isVolatile) &&
      [...inputsOf(node), ...expressions.flatMap(existsPatternsOf)].every(isDeterministic));
  deterministic.set(node, answer);
  return answer;
}

/** A slice or a search may choose among ties. Any aggregate but COUNT can depend on the order of rows. */
function choosesFreely(node: Algebra): boolean {
  if (node.kind === 'group') return node.aggregates.some(({ name }) => name !== 'COUNT');
  return node.kind === 'slice' || node.kind === 'pathSearch' || asksElsewhere(node);
}

/** Whether the node may send a query to another system, which should get it only once. */
export function asksElsewhere(node: Algebra): boolean {
  return node.kind === 'service' || (node.kind === 'unnest' && node.collection === 'sql');
}
