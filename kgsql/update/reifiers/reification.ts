import type { NewStatement, Slot } from '../../../core/terms/statement.js';
import { isResource, isTripleTerm, type Term } from '../../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, type TermTable } from '../../../core/terms/term-id.js';
import { partsOf, tripleTerm } from '../../../core/terms/triple-term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import { TRIPLE_SLOTS } from '../../views/reifiers/descriptions.js';
import type { Editor } from '../editor.js';

// A template adds and removes `reifier rdf:reifies <<( triple )>>` like any triple. The files of this folder turn that
// into changes to the statements, after which they are what an import of the resulting RDF would have stored.

export const QUAD_SLOTS = [...TRIPLE_SLOTS, 'graph'] as const;

/** A triple, with its reifier as the id. */
export type Reification = NewStatement & { readonly id: Term };

export function isReifies({ subject, predicate, object, id }: NewStatement): boolean {
  return predicate === RDF.reifies && id === undefined && isTripleTerm(object) && isResource(subject);
}

export function reificationOf({ subject: id, object: triple, graph }: NewStatement): Reification {
  const [subject, predicate, object] = partsOf(triple);
  return { subject, predicate, object, graph, id };
}

export function reifiesOf({ subject, predicate, object, graph, id }: Reification): NewStatement {
  return { subject: id, predicate: RDF.reifies, object: tripleTerm(subject, predicate, object), graph };
}

export async function* batchesOf<Item>(items: readonly Item[], { budget }: Editor): AsyncIterable<readonly Item[]> {
  for (let start = 0; start < items.length; start += BATCH_SIZE) {
    if (budget.shouldPause()) await budget.pause();
    yield items.slice(start, start + BATCH_SIZE);
  }
}

export function columnsFor<Name extends Slot>(
  statements: readonly NewStatement[],
  terms: TermTable,
  slots: readonly Name[],
): Record<Name, Column> {
  const column = (slot: Slot): Column =>
    Float64Array.from(statements, ({ [slot]: term }) => (term ? terms.idOf(term) : DEFAULT_GRAPH));
  return Object.fromEntries(slots.map((slot) => [slot, column(slot)])) as Record<Name, Column>;
}
