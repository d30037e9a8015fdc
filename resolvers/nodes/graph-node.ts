import { serialize } from '../../core/terms/serialize.js';
import type { Statement } from '../../core/terms/statement.js';
import { isLiteral, isTripleTerm, type Term } from '../../core/terms/term.js';

/** A resolver may return any term as a `Node`. Before its fields run, `identify` replaces a statement's id with the statement. */
export type GraphNode = Term | Statement;

export function isStatement(node: GraphNode): node is Statement {
  return typeof node !== 'string';
}

export function termOf(node: GraphNode): Term {
  return isStatement(node) ? node.id : node;
}

export function idOf(node: GraphNode): string {
  const term = termOf(node);
  return isLiteral(term) ? serialize(term) : term;
}

export function typeNameOf(node: GraphNode): 'Statement' | 'Literal' | 'TripleTerm' | 'Resource' {
  if (isStatement(node)) return 'Statement';
  if (isTripleTerm(node)) return 'TripleTerm';
  return isLiteral(node) ? 'Literal' : 'Resource';
}

export function byId(statements: readonly Statement[]): Map<Term, Statement> {
  return new Map(statements.map((statement) => [statement.id, statement]));
}
