import { iri, literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Aggregate, Constraint, Expression as ExpressionNode } from '../../syntax/ast/clauses.js';
import type { Variable } from '../../syntax/ast/terms.js';
import type { Condition, Expression } from '../algebra.js';
import { call, constant, exists } from '../build.js';
import type { Builtin } from '../builtins.js';
import type { Context } from './context.js';
import { lowerCorrelatedGroup } from './unnest.js';

/** Programs write long lists of constants after IN, and those are little work to plan. */
const PARTS_PER_LISTED_CONSTANT = 1 / 4;

/** The operators, and the functions that the planner looks for in a condition. They give no string or ill-typed literal. */
const GIVES_NO_TEXT = /^(?:\W+|IN|BOUND|SAMETERM|CONTAINS|STRSTARTS|STRENDS|REGEX)$/;

/** How an expression over groups reads aggregates, and the variables that are not parameters. */
export type GroupReader = (node: Variable | Aggregate) => Expression;

export function lowerExpression(context: Context, node: ExpressionNode, read?: GroupReader): Expression {
  const lowerAll = (args: readonly ExpressionNode[]): Expression[] =>
    args.map((argument) => lowerExpression(context, argument, read));
  if ('args' in node || node.kind === 'exists' || read) context.count(node);
  switch (node.kind) {
    case 'variable':
      return read && !context.parameters.has(node.name) ? read(node) : context.operand(node);
    case 'aggregate':
      if (!read) throw new Error('The parser let an aggregate stand outside a grouped query.');
      return read(node);
    case 'exists':
      return exists(lowerCorrelatedGroup(context, node.group));
    case 'extension':
      return { kind: 'extension', iri: context.term(node.name), args: lowerAll(node.args) };
    case 'call': {
      if (node.name === 'IN') return lowerMembership(context, node.args, read);
      const args = lowerAll(node.args).map((argument, index) =>
        isConditionOf(node.name, index) ? asCondition(context, argument) : argument,
      );
      const { base } = context.names;
      if (node.name === 'BOUND' && args[0].kind === 'constant') return constant(literal('true', XSD.boolean));
      if (node.name === 'IRI' && base !== undefined) args.push(constant(iri(base)));
      return { kind: 'call', name: node.name, args };
    }
    default:
      return constant(context.term(node));
  }
}

function lowerMembership(context: Context, nodes: readonly ExpressionNode[], read?: GroupReader): Expression {
  const args = nodes.map((node) => {
    if (node.kind !== 'iri' && node.kind !== 'prefixedName' && node.kind !== 'literal' && node.kind !== 'constant')
      return lowerExpression(context, node, read);
    context.count(node, PARTS_PER_LISTED_CONSTANT);
    return constant(context.asData(() => context.term(node)));
  });
  return { kind: 'call', name: 'IN', args };
}

export function lowerCondition(context: Context, { expression, text }: Constraint, read?: GroupReader): Condition {
  return { expression: asCondition(context, lowerExpression(context, expression, read)), text };
}

function isConditionOf(name: Builtin, argument: number): boolean {
  return name === '!' || name === '&&' || name === '||' || (name === 'IF' && argument === 0);
}

/** SPARQL 1.2 takes fewer values for true or false than 1.1 does, so its rule holds only where a command declares it. */
function asCondition({ command }: Context, expression: Expression): Expression {
  if (command.dialect !== 'sparql' || !command.version?.startsWith('1.2')) return expression;
  const isUnaffected =
    expression.kind === 'exists' || (expression.kind === 'call' && GIVES_NO_TEXT.test(expression.name));
  return isUnaffected ? expression : call('!!', expression);
}
