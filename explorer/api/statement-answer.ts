import type { Answer } from './answer.js';
import { type Item, lookUp, type Statement } from './items.js';

export interface BareStatement {
  readonly id: string;
  readonly subject: { readonly id: string };
  readonly predicate: { readonly iri: string };
  readonly object: { readonly id: string };
}

export const BARE_STATEMENT = 'id subject { id } predicate { iri } object { id }';

const MAX_NESTING = 3;

/** Constructed statements are not in the store, so only their parts can be looked up there. */
export function statementAnswer(summary: string, statements: readonly BareStatement[]): Answer {
  const rows = statements.map(({ subject, predicate, object }) => [subject.id, predicate.iri, object.id]);
  const partsById = new Map(statements.map(({ id }, index) => [id, rows[index]]));

  const withParts = (id: string, depth: number): string[] => {
    const parts = depth < MAX_NESTING ? (partsById.get(id) ?? []) : [];
    return [id, ...parts.flatMap((part) => withParts(part, depth + 1))];
  };

  const assemble = (id: string, depth: number, stored: ReadonlyMap<string, Item>): Item | Statement => {
    const item = stored.get(id) as Item;
    const parts = partsById.get(id);
    if (!parts) return item;
    const named = { kind: 'Statement', id, shortId: item.shortId, label: item.shortId } as const;
    if (depth === MAX_NESTING) return named;
    const [subject, predicate, object] = parts.map((part) => assemble(part, depth + 1, stored));
    return { ...named, subject, predicate: { iri: predicate.id, label: predicate.label }, object };
  };

  return {
    summary,
    columns: ['subject', 'predicate', 'object'],
    rows,
    statementIds: [...partsById.keys()],
    async lookUp(ids, signal) {
      const needed = ids.flatMap((id) => withParts(id, 0));
      const stored = await lookUp(needed, signal);
      return new Map(ids.map((id) => [id, assemble(id, 0, stored)]));
    },
  };
}
