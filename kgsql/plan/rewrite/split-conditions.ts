import type { Algebra, Condition, Expression } from '../../algebra/algebra.js';
import { call } from '../../algebra/build.js';
import type { Builtin } from '../../algebra/builtins.js';
import { mapBottomUp, someExpression } from '../../algebra/traverse.js';
import type { Dialect } from '../../dialect.js';
import { hasStrictCondition, isVolatile, withoutNeedlessPrefilters } from '../analysis/conditions.js';
import { type Names, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';

/** A prefilter repeats the earlier conjuncts that can fail, so a long clause would get quadratically many. */
const MAX_PREFILTER_CONJUNCTS = 8;
const CONNECTIVES: ReadonlySet<Builtin> = new Set(['!', '&&', '||']);
/** In KGSQL these are defined for any terms. */
const TOTAL_TESTS: ReadonlySet<Builtin> = new Set([
  '=',
  '!=',
  'IN',
  'SAMETERM',
  'ISIRI',
  'ISBLANK',
  'ISLITERAL',
  'ISNUMERIC',
]);

/**
 * Splits the conditions of each clause at `&&`, so that each part can move by itself.
 *
 * In KGSQL an undefined filter fails the command. A part that could be undefined keeps its `text`, which makes it
 * strict: it runs last and in order, on exactly the rows of its clause. It also gets a prefilter, a copy that is free to
 * move and drops a row only if the clause is sure to be false for it. So no error is raised for a row that a join would
 * have removed, and none is hidden.
 */
export function splitConditions(root: Algebra, dialect: Dialect): Algebra {
  return mapBottomUp(root, (node) => {
    if (node.kind === 'filter') {
      return { ...node, conditions: splitClause(node.conditions, variablesOf(node.input).certain, dialect) };
    }
    if (node.kind !== 'leftJoin' || node.conditions.length === 0) return node;
    const certain = unionOf(variablesOf(node.left).certain, variablesOf(node.right).certain);
    return { ...node, conditions: withoutNeedlessPrefilters(splitClause(node.conditions, certain, dialect)) };
  });
}

function splitClause(conditions: readonly Condition[], certain: Names, dialect: Dialect): Condition[] {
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
      if (decisive.length <= MAX_PREFILTER_CONJUNCTS && decisive.every(isRepeatable)) {
        movable.push({ expression: decisive.length === 1 ? expression : call('&&', ...decisive), isPrefilter: true });
      }
      if (mayFail) fallibleSoFar.push(expression);
    }
  }
  return [...movable, ...strict];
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
  if (expression.kind === 'exists') return !hasStrictCondition(expression.pattern);
  if (expression.kind !== 'call') return false;
  const { name, args } = expression;
  if (CONNECTIVES.has(name)) return args.every((part) => isAlwaysBoolean(part, certain));
  const hasValue = (part: Expression): boolean =>
    part.kind === 'constant' || (part.kind === 'variable' && certain.has(part.name));
  return name === 'BOUND' || (TOTAL_TESTS.has(name) && args.every(hasValue));
}
