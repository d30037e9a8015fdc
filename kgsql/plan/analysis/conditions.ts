import type { Algebra, Condition, Expression } from '../../algebra/algebra.js';
import { call } from '../../algebra/build.js';
import { VOLATILE } from '../../algebra/builtins.js';
import { inputsOf, someExpression } from '../../algebra/traverse.js';
import type { Dialect } from '../../dialect.js';
import type { Names } from './names.js';

/**
 * Splits a clause's conditions at `&&`, and leaves `text` only on those that must fail the command when undefined.
 * These strict ones run last and in order. Each gets a shortcut, free to move, that drops a row only if the clause is
 * sure to be false for it. So no error is raised for a row that a join would remove, and none is hidden.
 */
export function splitConditions(conditions: readonly Condition[], certain: Names, dialect: Dialect): Condition[] {
  const movable: Condition[] = [];
  const strict: Condition[] = [];
  const fallibleSoFar: Expression[] = [];
  for (const { expression: whole, text } of conditions) {
    for (const expression of conjunctsOf(whole)) {
      const mayFail = dialect === 'kgsql' && text !== undefined && !isAlwaysBoolean(expression, certain);
      if (text === undefined || (!mayFail && strict.length === 0)) {
        movable.push({ expression });
        continue;
      }
      strict.push({ expression, text });
      const decisive = [...fallibleSoFar, expression];
      if (decisive.length <= 8 && decisive.every(isRepeatable)) {
        movable.push({ expression: decisive.length === 1 ? expression : call('&&', ...decisive), isShortcut: true });
      }
      if (mayFail) fallibleSoFar.push(expression);
    }
  }
  return [...movable, ...strict];
}

function isStrict(condition: Condition): boolean {
  return condition.text !== undefined;
}

/** Of conditions that run one straight after another, those that do not merely anticipate a later one. */
export function withoutIdleShortcuts(conditions: readonly Condition[]): readonly Condition[] {
  return conditions.some(isStrict) ? conditions.filter(({ isShortcut }) => !isShortcut) : conditions;
}

export function isMovable(condition: Condition): boolean {
  return !isStrict(condition) && !isVolatile(condition.expression);
}

export function isVolatile(expression: Expression): boolean {
  return someExpression(expression, (part) => part.kind === 'call' && VOLATILE.has(part.name));
}

const fallible = new WeakMap<Algebra, boolean>();

/** Whether the pattern has a strict condition, once split. Such a pattern must meet all its own rows, and no others. */
export function canFail(node: Algebra): boolean {
  const inputs = inputsOf(node);
  if (inputs.length === 0) return false;
  const answer =
    fallible.get(node) ?? (('conditions' in node && node.conditions.some(isStrict)) || inputs.some(canFail));
  fallible.set(node, answer);
  return answer;
}

function conjunctsOf(expression: Expression): readonly Expression[] {
  return expression.kind === 'call' && expression.name === '&&' ? expression.args.flatMap(conjunctsOf) : [expression];
}

/** Whether evaluating it a second time is cheap, and gives the same value. */
function isRepeatable(expression: Expression): boolean {
  return !isVolatile(expression) && !someExpression(expression, (part) => part.kind === 'exists');
}

/** In the KGSQL dialect. `false` only means that it is not known to be so. */
function isAlwaysBoolean(expression: Expression, certain: Names): boolean {
  if (expression.kind === 'exists') return !canFail(expression.pattern);
  if (expression.kind !== 'call') return false;
  switch (expression.name) {
    case 'BOUND':
      return true;
    case '!':
    case '&&':
    case '||':
      return expression.args.every((part) => isAlwaysBoolean(part, certain));
    case '=':
    case '!=':
    case 'IN':
    case 'SAMETERM':
    case 'ISIRI':
    case 'ISBLANK':
    case 'ISLITERAL':
    case 'ISNUMERIC':
      return expression.args.every(
        (part) => part.kind === 'constant' || (part.kind === 'variable' && certain.has(part.name)),
      );
    default:
      return false;
  }
}
