import { isIri, type Term } from '../../core/terms/term.js';
import { KGSQL } from '../../core/terms/vocabulary.js';
import type { Expression, Operand } from '../algebra/algebra.js';
import type { Builtin } from '../algebra/builtins.js';
import type { Dialect } from '../dialect.js';
import { checkedReader, coalesce, concatenation, constantReader, newBlankNode, strictCall } from './calls.js';
import { castTo } from './casts.js';
import { compare, effectiveBooleanValue, equals, strictBooleanValue } from './comparison.js';
import { strictFunction } from './library.js';
import { connective, negation, strictConnective } from './logic.js';
import type { Evaluator, Scope, Test } from './scope.js';
import { sortKey } from './strings/functions.js';
import { booleanValue, termOfValue, type Value } from './value.js';

export type { Evaluator, Scope } from './scope.js';

/** `IN` with fewer IRIs than this is faster comparing their ids one by one than looking the term up in a set. */
const MIN_IRIS_FOR_A_SET = 32;

type Relation = (left: Value, right: Value) => boolean | undefined;
type TestCompiler = (args: readonly Expression[], scope: Scope) => Test;

/** The operators and functions that give true or false. A filter uses the result without wrapping it in a `Value`. */
const TESTS = {
  '||': (args, scope) => connective(true, conditions(args, scope), scope.dialect),
  '&&': (args, scope) => connective(false, conditions(args, scope), scope.dialect),
  '!': ([operand], scope) => negation(compileCondition(operand, scope)),
  '!!': ([operand], scope) => {
    if (scope.dialect === 'kgsql') return compileCondition(operand, scope);
    const evaluate = compileExpression(operand, scope);
    return (row) => strictBooleanValue(evaluate(row));
  },
  OR: (args, scope) => strictConnective(true, conditions(args, scope)),
  AND: (args, scope) => strictConnective(false, conditions(args, scope)),
  NOT: ([operand], scope) => negation(compileCondition(operand, scope)),
  '=': equality,
  '!=': (args, scope) => negation(equality(args, scope)),
  '<': ordering((order) => order < 0),
  '<=': ordering((order) => order <= 0),
  '>': ordering((order) => order > 0),
  '>=': ordering((order) => order >= 0),
  SAMETERM: (args, scope) => sameness((left, right) => termOfValue(left) === termOfValue(right), args, scope),
  IN: membership,
  BOUND: ([operand], scope) => {
    const evaluate = compileExpression(operand, scope);
    return (row) => evaluate(row) !== undefined;
  },
} satisfies Partial<Record<Builtin, TestCompiler>>;

export function compileExpression(expression: Expression, scope: Scope): Evaluator {
  switch (expression.kind) {
    case 'variable':
      return checkedReader(scope.variable(expression.name), scope);
    case 'constant':
      return constantReader(expression.term, scope);
    case 'exists':
      return scope.exists(expression.pattern);
    case 'extension': {
      const apply = expression.iri === KGSQL.sortKey ? sortKey : castTo(expression.iri);
      return apply && expression.args.length === 1
        ? strictCall(apply, expressions(expression.args, scope), scope)
        : () => undefined;
    }
    case 'call':
      return compileCall(expression.name, expression.args, scope);
  }
}

export function compileCondition(expression: Expression, scope: Scope): Test {
  if (expression.kind === 'call' && isTest(expression.name)) return TESTS[expression.name](expression.args, scope);
  const evaluate = compileExpression(expression, scope);
  const { dialect } = scope;
  return (row) => truthOf(evaluate(row), dialect);
}

/** SPARQL takes the effective Boolean value, while in KGSQL anything but a Boolean is undefined. */
export function truthOf(value: Value | undefined, dialect: Dialect): boolean | undefined {
  if (dialect === 'sparql') return effectiveBooleanValue(value);
  return value?.kind === 'boolean' ? value.truth : undefined;
}

function compileCall(name: Builtin, args: readonly Expression[], scope: Scope): Evaluator {
  if (isTest(name)) {
    const test = TESTS[name](args, scope);
    return (row) => {
      const truth = test(row);
      return truth === undefined ? undefined : booleanValue(truth);
    };
  }
  const operands = expressions(args, scope);
  switch (name) {
    case 'IF': {
      const [condition, whenTrue, whenFalse] = operands;
      return (row) => {
        const truth = effectiveBooleanValue(condition(row));
        return truth === undefined ? undefined : (truth ? whenTrue : whenFalse)(row);
      };
    }
    case 'COALESCE':
      return coalesce(operands);
    case 'CONCAT':
      return concatenation(operands, scope);
    case 'BNODE':
      return newBlankNode(operands[0], scope);
    default:
      return strictCall(strictFunction(name, scope), operands, scope);
  }
}

function equality(args: readonly Expression[], scope: Scope): Test {
  return sameness((left, right) => equals(left, right, scope.dialect), args, scope);
}

function sameness(relation: Relation, args: readonly Expression[], scope: Scope): Test {
  const [left, right] = args;
  const test = relate(relation, expressions(args, scope));
  const shortcut = isOperand(left) && isOperand(right) ? scope.identity?.(left, right) : undefined;
  return shortcut ? (row) => shortcut(row) ?? test(row) : test;
}

function ordering(holds: (order: number) => boolean): TestCompiler {
  return (args, scope) =>
    relate(
      (left, right) => {
        const order = compare(left, right, scope.dialect);
        return order === undefined ? undefined : holds(order);
      },
      expressions(args, scope),
    );
}

/** `x IN (a, b)` is `x = a || x = b`, with `x` evaluated once. */
function membership([needle, ...candidates]: readonly Expression[], scope: Scope): Test {
  const { dialect } = scope;
  const iris = candidates.length >= MIN_IRIS_FOR_A_SET && irisOf(candidates);
  if (iris) return amongIris(compileExpression(needle, scope), iris);
  if (isOperand(needle)) {
    return connective(
      true,
      candidates.map((candidate) => equality([needle, candidate], scope)),
      dialect,
    );
  }
  const evaluate = compileExpression(needle, scope);
  let value: Value | undefined;
  const isEqual: Relation = (left, right) => equals(left, right, dialect);
  const tests = expressions(candidates, scope).map((candidate) => relate(isEqual, [() => value, candidate]));
  const isAmong = connective(true, tests, dialect);
  return (row) => {
    value = evaluate(row);
    return isAmong(row);
  };
}

/** The expressions as IRIs, if that is all that they are. */
function irisOf(candidates: readonly Expression[]): Set<Term> | undefined {
  const iris = new Set<Term>();
  for (const candidate of candidates) {
    if (candidate.kind !== 'constant' || !isIri(candidate.term)) return undefined;
    iris.add(candidate.term);
  }
  return iris;
}

function amongIris(evaluate: Evaluator, iris: ReadonlySet<Term>): Test {
  return (row) => {
    const value = evaluate(row);
    return value && value.kind === 'iri' && iris.has(value.term);
  };
}

function relate(relation: Relation, [first, second]: readonly Evaluator[]): Test {
  return (row) => {
    const left = first(row);
    const right = left && second(row);
    return right && relation(left, right);
  };
}

function expressions(args: readonly Expression[], scope: Scope): Evaluator[] {
  return args.map((argument) => compileExpression(argument, scope));
}

function conditions(args: readonly Expression[], scope: Scope): Test[] {
  return args.map((argument) => compileCondition(argument, scope));
}

function isTest(name: Builtin): name is keyof typeof TESTS {
  return name in TESTS;
}

function isOperand(expression: Expression): expression is Operand {
  return expression.kind === 'variable' || expression.kind === 'constant';
}
