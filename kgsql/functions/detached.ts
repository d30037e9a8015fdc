import { Budget } from '../../core/runtime/budget.js';
import type { Limits } from '../../core/runtime/limits.js';
import type { Term } from '../../core/terms/term.js';
import type { Expression } from '../algebra/algebra.js';
import { variable } from '../algebra/build.js';
import type { Dialect } from '../dialect.js';
import { compileExpression } from './compile.js';
import type { Evaluator, Scope } from './scope.js';
import { termOfValue, valueOfTerm } from './value.js';

/** An expression with all that it reads of one row, as plain data that another thread can evaluate. */
interface DetachedExpression {
  readonly expression: Expression;
  readonly bindings: ReadonlyMap<string, Term | undefined>;
  readonly blankNodeScope: string;
  readonly dialect: Dialect;
  readonly now: Date;
  readonly limits: Limits;
}

export function detach(whole: Expression, scope: Scope, row: number): DetachedExpression {
  const bindings = new Map<string, Term | undefined>();
  const bind = (name: string, read: Evaluator): Expression => {
    const value = read(row);
    bindings.set(name, value && termOfValue(value));
    return variable(name);
  };
  const detached = (part: Expression): Expression => {
    if (part.kind === 'exists') return bind(`#exists${bindings.size}`, scope.exists(part.pattern));
    if (part.kind === 'variable' && !bindings.has(part.name)) return bind(part.name, scope.variable(part.name));
    return 'args' in part ? { ...part, args: part.args.map(detached) } : part;
  };
  const { dialect, now, budget } = scope;
  const expression = detached(whole);
  return { expression, bindings, blankNodeScope: scope.blankNodeScope(row), dialect, now, limits: budget.limits };
}

export function evaluateDetached(detached: DetachedExpression): Term | undefined {
  const { expression, bindings, blankNodeScope, dialect, now, limits } = detached;
  const values = new Map(Array.from(bindings, ([name, term]) => [name, term && valueOfTerm(term)]));
  const value = compileExpression(expression, {
    dialect,
    now,
    budget: new Budget(limits),
    variable: (name) => () => values.get(name),
    exists(): never {
      throw new Error('EXISTS was left in a detached expression.');
    },
    blankNodeScope: () => blankNodeScope,
  })(0);
  return value && termOfValue(value);
}
