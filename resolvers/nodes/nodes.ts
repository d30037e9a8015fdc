import { isMintedId } from '../../core/terms/minted-id.js';
import { SLOTS, type Statement } from '../../core/terms/statement.js';
import { iri, isResource, type Term } from '../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import type { Reader } from '../../kgsql/api.js';
import type { Scope } from '../request/scope.js';
import { type GraphNode, isStatement } from './graph-node.js';
import { statementsById, termsMatching } from './lookups.js';
import { sortedTerms } from './term-order.js';

const DELETED = iri(`${STANDARD_PREFIXES.kgsql}deleted`);

/** Replaces each term that is a statement's id with the statement, so that an id has one type name everywhere. */
export async function identify(nodes: readonly GraphNode[], scope: Scope): Promise<GraphNode[]> {
  const unknown = nodes.filter(
    (node): node is Term => !isStatement(node) && isResource(node) && !scope.nodes.has(node),
  );
  if (unknown.length > 0) {
    const stored = await statementsById(await scope.reader(), unknown);
    for (const term of unknown)
      scope.nodes.set(term, scope.unstored?.get(term) ?? stored.get(term) ?? unstoredNode(term));
  }
  return nodes.map((node) => (isStatement(node) ? node : (scope.nodes.get(node) ?? node)));
}

/** A minted id that is not stored names a deleted statement. It stays a `Statement`, as clients cache it under that type. */
function unstoredNode(term: Term): GraphNode {
  return isMintedId(term) ? deletedStatement(term) : term;
}

export function deletedStatement(id: Term): Statement {
  return { subject: DELETED, predicate: DELETED, object: DELETED, id, graph: null };
}

/** Those of the terms that some statement mentions. */
export function termsInUse(reader: Reader, terms: readonly Term[]): Promise<Set<Term>> {
  return termsMatching(reader, terms, (term) => SLOTS.map((slot) => ({ [slot]: term })));
}

export async function findNode(id: string, scope: Scope): Promise<GraphNode | null> {
  const term = (await scope.ids()).term(id, 'id');
  return (await termsInUse(await scope.reader(), [term])).has(term) ? term : null;
}

export async function findStatement(id: string, scope: Scope): Promise<Statement | undefined> {
  const term = (await scope.ids()).term(id, 'id');
  return (await statementsById(await scope.reader(), [term])).get(term);
}

export async function areStored(statements: readonly Statement[], _args: object, scope: Scope): Promise<boolean[]> {
  const ids = statements.map(({ id }) => id);
  const stored = await statementsById(await scope.reader(), ids);
  return ids.map((id) => stored.has(id));
}

export async function listGraphs(scope: Scope): Promise<readonly Term[]> {
  const { snapshot } = await scope.reader();
  return sortedTerms((await snapshot.namedGraphs()).map((id) => snapshot.terms.termOf(id)));
}
