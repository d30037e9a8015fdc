import type { Element, Group, InlineData } from '../../syntax/ast/clauses.js';
import { GrowingScope, scopeOf } from '../../syntax/scope.js';
import type { Algebra, Condition, Values } from '../algebra.js';
import { join, oneOf, union } from '../build.js';
import type { Context } from './context.js';
import { lowerCondition, lowerExpression } from './expression.js';
import { lowerPathSearch } from './path-search.js';
import { lowerSubquery } from './select.js';
import { lowerService } from './service.js';
import { lowerTriples } from './triples.js';
import { lowerClosedGroup, lowerUnnest, withLateralJoin } from './unnest.js';

/** SPARQL 1.1, section 18.2.2.6. */
export function lowerGroup(context: Context, group: Group): Algebra {
  const { input, conditions } = lowerClause(context, group);
  return conditions.length > 0 ? { kind: 'filter', input, conditions } : input;
}

/** If a column of VALUES is a parameter, only the rows that agree with its value are kept, and the column is dropped. */
export function lowerInlineData(context: Context, { variables, rows }: InlineData): Values {
  for (const variable of variables) context.count(variable);
  const given = variables.map(({ name }) => context.parameters.get(name));
  const isKept = (_: unknown, column: number): boolean => given[column] === undefined;
  const terms = context.asData(() => rows.map((row) => row.map((cell) => cell && context.term(cell))));
  const agrees = (row: Values['rows'][number]): boolean =>
    row.every((cell, column) => !cell || (given[column] ?? cell) === cell);
  return {
    kind: 'values',
    variables: variables.filter(isKept).map(({ name }) => name),
    rows: variables.every(isKept) ? terms : terms.filter(agrees).map((row) => row.filter(isKept)),
  };
}

/** Returns a group's own filters separately, because under OPTIONAL they become the conditions of the left join. */
function lowerClause(context: Context, { elements }: Group): { input: Algebra; conditions: Condition[] } {
  const conditions: Condition[] = [];
  const before: Element[] = [];
  const scopeBefore = new GrowingScope(before);
  let inputs: Algebra[] = [];
  for (const element of elements) {
    const earlierReads = context.lateralReads.length;
    switch (element.kind) {
      case 'filter':
        conditions.push(lowerCondition(context, element.constraint));
        break;
      case 'optional': {
        const optional = lowerClause(context, element.group);
        inputs = [{ kind: 'leftJoin', left: join(inputs), right: optional.input, conditions: optional.conditions }];
        break;
      }
      case 'minus':
        inputs = [lowerMinus(context, join(inputs), scopeBefore, element.group)];
        break;
      case 'bind': {
        const expression = lowerExpression(context, element.expression);
        inputs = [{ kind: 'extend', input: join(inputs), variable: context.assigned(element.variable), expression }];
        break;
      }
      case 'triples':
        inputs.push(lowerTriples(context, element.triples));
        break;
      case 'groups':
        inputs.push(union(element.branches.map((branch) => lowerGroup(context, branch))));
        break;
      case 'graph':
        inputs.push({ kind: 'graph', name: context.operand(element.name), input: lowerGroup(context, element.group) });
        break;
      case 'service':
        inputs.push(lowerService(context, element));
        break;
      case 'values':
        inputs.push(lowerInlineData(context, element));
        break;
      case 'select':
        inputs.push(lowerSubquery(context, element));
        break;
      case 'pathSearch':
        inputs.push(lowerPathSearch(context, element));
        break;
      case 'unnest':
        inputs.push(lowerUnnest(context, element));
        break;
    }
    inputs = withLateralJoin(context, inputs, earlierReads, scopeBefore);
    before.push(element);
  }
  return { input: join(inputs), conditions };
}

/** MINUS needs a variable on both sides. A parameter there has become a constant, so a hidden variable replaces it. */
function lowerMinus(context: Context, left: Algebra, leftScope: GrowingScope, group: Group): Algebra {
  const right = lowerClosedGroup(context, group);
  for (const name of context.parameters.size > 0 ? scopeOf(group) : []) {
    const value = context.parameters.get(name);
    if (value === undefined || !leftScope.has(name)) continue;
    const shared = oneOf(context.hidden().name, [value]);
    return { kind: 'minus', left: join([left, shared]), right: join([right, shared]) };
  }
  return { kind: 'minus', left, right };
}
