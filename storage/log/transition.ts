import type { Statement } from '../../core/terms/statement.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../../core/terms/term-id.js';
import { type Change, type ChangeKind, holdsAt, type Revision } from './commit-log.js';

/** What one commit did to one statement, not yet decoded. At least one of the two revisions is there. */
export interface Transition {
  readonly commit: number;
  readonly id: TermId;
  readonly before: Revision | undefined;
  readonly after: Revision | undefined;
}

export type LoggedChange = Change & { readonly commit: number };

/** Reads it from the revisions of a statement. */
export function transitionAt(commit: number, revisions: readonly Revision[]): Transition | undefined {
  const before = revisions.find((revision) => holdsAt(revision, commit - 1));
  const after = revisions.find((revision) => holdsAt(revision, commit));
  const either = before ?? after;
  return either && before !== after ? { commit, id: either.id, before, after } : undefined;
}

export function kindOf({ before, after }: Transition): ChangeKind {
  return !before ? 'added' : after ? 'changed' : 'deleted';
}

export function decodeTransition({ commit, before, after }: Transition, terms: TermTable): LoggedChange {
  const statement = decodeRevision((after ?? before) as Revision, terms);
  if (before && after) return { commit, kind: 'changed', statement, before: decodeRevision(before, terms) };
  return { commit, kind: after ? 'added' : 'deleted', statement };
}

function decodeRevision({ subject, predicate, object, id, graph }: Revision, terms: TermTable): Statement {
  return {
    subject: terms.termOf(subject),
    predicate: terms.termOf(predicate),
    object: terms.termOf(object),
    id: terms.termOf(id),
    graph: graph === DEFAULT_GRAPH ? null : terms.termOf(graph),
  };
}
