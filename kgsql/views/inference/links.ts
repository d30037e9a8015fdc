import { append } from '../../../core/runtime/collections.js';
import type { TermId } from '../../../core/terms/term-id.js';

type Neighbours = ReadonlyMap<TermId, readonly TermId[]>;

/** The subjects and objects of some statements, indexed both ways. */
export class Links {
  readonly objectsOf = new Map<TermId, TermId[]>();
  readonly subjectsOf = new Map<TermId, TermId[]>();

  add(subject: TermId, object: TermId): void {
    append(this.objectsOf, subject, object);
    append(this.subjectsOf, object, subject);
  }

  addAll(other: Links): void {
    for (const [subject, objects] of other.objectsOf) for (const object of objects) this.add(subject, object);
  }
}

/** The start nodes, and every node that is reachable from them. */
export function closure(starts: Iterable<TermId>, neighbours: Neighbours): Set<TermId> {
  const reached = new Set(starts);
  // A set's iterator also visits what is added meanwhile.
  for (const node of reached) for (const next of neighbours.get(node) ?? []) reached.add(next);
  return reached;
}

export function* neighboursOf(starts: Iterable<TermId>, neighbours: Neighbours): Iterable<TermId> {
  for (const node of starts) yield* neighbours.get(node) ?? [];
}
