import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import type { Term } from '../../../core/terms/term.js';
import type { Expression } from '../../../kgsql/algebra/algebra.js';
import { lowerCommand } from '../../../kgsql/algebra/lower/command.js';
import type { Dialect } from '../../../kgsql/dialect.js';
import { compileExpression, type Scope } from '../../../kgsql/functions/compile.js';
import { termOfValue, valueOfTerm } from '../../../kgsql/functions/value.js';
import { parseCommand } from '../../../kgsql/syntax/parse.js';
import { PROLOGUE, shortTerm } from '../../support/short-terms.js';

export interface Setting extends Partial<Scope> {
  bindings?: Record<string, Term>;
}

export function parseExpression(text: string, dialect: Dialect = 'sparql'): Expression {
  const parsed = parseCommand(`${PROLOGUE} SELECT (${text} AS ?result) {}`, { dialect, maxNesting: 128 });
  let node: any = (lowerCommand(parsed, { prefixes: new Map(), parameters: new Map() }) as any).where;
  while (node.kind !== 'extend') node = node.input;
  return node.expression;
}

export function scopeOf({ bindings = {}, ...overrides }: Setting = {}): Scope {
  return {
    dialect: 'sparql',
    now: new Date('2024-02-29T12:30:45.500Z'),
    budget: new Budget(),
    variable: (name) => () => bindings[name] && valueOfTerm(bindings[name]),
    exists: () => () => undefined,
    blankNodeScope: (row) => `r${row}x`,
    ...overrides,
  };
}

export function evaluateToTerm(text: string, setting: Setting = {}): Term | undefined {
  const value = compileExpression(parseExpression(text, setting.dialect), scopeOf(setting))(0);
  return value && termOfValue(value);
}

/** The result as a query would spell it, or `undefined` spelled out. */
export function evaluate(text: string, setting?: Setting): string {
  const term = evaluateToTerm(text, setting);
  return term === undefined ? 'undefined' : shortTerm(term);
}

/** A test for each line of the form `expression => result`. */
export function itEvaluates(table: string, dialects: readonly Dialect[] = ['sparql', 'kgsql']): void {
  for (const line of table.trim().split('\n')) {
    const [expression, result] = line.split(' => ').map((part) => part.trim());
    it(`${expression} is ${result}`, () => {
      for (const dialect of dialects) expect(evaluate(expression, { dialect }), dialect).toBe(result);
    });
  }
}
