import { badInput, type KgsqlError } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import { isLiteralId, Tag, type TermId, tagOf } from '../../core/terms/term-id.js';
import { describeTerm } from '../plan/describe.js';

const ROLES = {
  predicate: 'a predicate, as it is no IRI',
  id: "a statement's id, as it is a literal",
  graph: "a graph's name, as it is a literal",
} as const;

type CheckedSlot = keyof typeof ROLES;

/** The first slot that holds a forbidden kind of term. Only the ids' tags are read, so a caller may pass bare tags. */
export function slotOfWrongKind(predicate: TermId, id: TermId, graph: TermId): CheckedSlot | undefined {
  if (isLiteralId(predicate) || tagOf(predicate) === Tag.blankNode) return 'predicate';
  if (isLiteralId(id)) return 'id';
  return isLiteralId(graph) ? 'graph' : undefined;
}

export function wrongKind(slot: CheckedSlot, term: Term): KgsqlError {
  return badInput(`${describeTerm(term)} cannot be ${ROLES[slot]}.`);
}
