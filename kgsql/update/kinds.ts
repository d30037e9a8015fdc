import { badInput, type KgsqlError } from '../../core/runtime/errors.js';
import { isLiteral, type Term } from '../../core/terms/term.js';
import { isResourceId, Tag, type TermId, tagOf } from '../../core/terms/term-id.js';
import { describeTerm } from '../plan/describe.js';

const ROLES = { predicate: 'a predicate', id: "a statement's id", graph: "a graph's name" } as const;

type CheckedSlot = keyof typeof ROLES;

/** The first slot that holds a forbidden kind of term. Only the ids' tags are read, so a caller may pass bare tags. */
export function slotOfWrongKind(predicate: TermId, id: TermId, graph: TermId): CheckedSlot | undefined {
  if (!isResourceId(predicate) || tagOf(predicate) === Tag.blankNode) return 'predicate';
  if (!isResourceId(id)) return 'id';
  return isResourceId(graph) ? undefined : 'graph';
}

export function wrongKind(slot: CheckedSlot, term: Term): KgsqlError {
  const kind = slot === 'predicate' ? 'no IRI' : isLiteral(term) ? 'a literal' : 'a triple term';
  return badInput(`${describeTerm(term)} cannot be ${ROLES[slot]}, as it is ${kind}.`);
}
