import { datatypeOf, isLiteral } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Expression as ExpressionNode, Group, Unnest as UnnestNode } from '../../syntax/ast/clauses.js';
import type { Variable } from '../../syntax/ast/terms.js';
import { truncate } from '../../syntax/location.js';
import type { GrowingScope } from '../../syntax/scope.js';
import type { Algebra, Expression, Unnest } from '../algebra.js';
import { join } from '../build.js';
import type { Context } from './context.js';
import { lowerExpression } from './expression.js';
import { lowerGroup } from './group.js';

// UNNEST reads what is bound before it, in its own group or in those around it. Lowering it adds the variables that it
// reads to `context.lateralReads`. Each enclosing group then takes off those that it binds, and keeps its order of joins
// up to there. A variable that is left at the top is bound nowhere, which would give no rows in silence.

export function lowerUnnest(context: Context, node: UnnestNode): Unnest {
  const { collection } = node;
  const args = node.args.map((argument) => lowerExpression(context, argument));
  if (collection === 'sql') checkSql(context, node, args);
  for (const variable of node.variables) context.count(variable);
  for (const read of node.args.flatMap(variablesReadBy)) {
    if (!context.parameters.has(read.name)) context.lateralReads.push(read);
  }
  const variables = node.variables.map((variable) => context.assigned(variable));
  const namespaces = collection === 'xpath' ? context.names.allNamespaces() : undefined;
  for (const [prefix, namespace] of namespaces ?? [])
    context.memory.charge(prefix.length + namespace.length, node.args[1]);
  return { kind: 'unnest', collection, args, variables, namespaces };
}

/**
 * The parts of a group so far, once an element has been added to them. The element made the lateral reads after the
 * first `earlierReads`, and `scope` has the variables that are bound before it.
 */
export function withLateralJoin(
  context: Context,
  inputs: Algebra[],
  earlierReads: number,
  scope: GrowingScope,
): Algebra[] {
  const { lateralReads } = context;
  if (lateralReads.length === earlierReads) return inputs;
  for (const read of lateralReads.splice(earlierReads)) if (!scope.has(read.name)) lateralReads.push(read);
  if (inputs.length === 1) return inputs;
  return [{ kind: 'lateral', left: join(inputs.slice(0, -1)), right: inputs[inputs.length - 1] }];
}

/** For a group that sees nothing around it: a WHERE clause, the right side of MINUS, or the pattern of VIA. */
export function lowerClosedGroup(context: Context, group: Group): Algebra {
  const earlierReads = context.lateralReads.length;
  const lowered = lowerGroup(context, group);
  const unbound = context.lateralReads.at(earlierReads);
  if (!unbound) return lowered;
  const hint = 'UNNEST sees what is bound before it, but not from inside a subquery, MINUS or VIA.';
  throw context.badInput(unbound, `Nothing binds ?${truncate(unbound.name)} before this UNNEST.`, hint);
}

/** For the group of an EXISTS, which sees the whole row that it is asked about. */
export function lowerCorrelatedGroup(context: Context, group: Group): Algebra {
  const earlierReads = context.lateralReads.length;
  const lowered = lowerGroup(context, group);
  context.lateralReads.length = earlierReads;
  return lowered;
}

function variablesReadBy(node: ExpressionNode): Variable[] {
  if (node.kind === 'variable') return [node];
  return 'args' in node ? node.args.flatMap(variablesReadBy) : [];
}

/** SQL that is computed from the graph would run whatever somebody has stored there. */
function checkSql(context: Context, node: UnnestNode, args: readonly Expression[]): void {
  for (const [index, role] of ['name of the database', 'text of the query'].entries()) {
    const argument = args[index];
    if (argument.kind === 'constant' && isLiteral(argument.term) && datatypeOf(argument.term) === XSD.string) continue;
    const hint = 'Values go after the query, as in sql("erp", "select name from part where id = $1", ?id).';
    throw context.badInput(node.args[index], `The ${role} must be a string, or a parameter that holds one.`, hint);
  }
}
