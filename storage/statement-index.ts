import type { Selector, Statement } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';
import type { Column } from '../core/terms/term-id.js';
import type { Source } from './source.js';

/** A set of statements that can be matched and paged. Views filter and merge these. */
export interface StatementIndex extends Pick<Source, 'terms' | 'match' | 'estimate' | 'namedGraphs'> {
  /** Within the matches of one row, the statements of one triple come together. */
  readonly groupsTriples?: boolean;

  /** Pages in an order of the store's choosing, by key: a late page costs what the first does. */
  pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]>;

  /** Pages of the different terms that fill a slot, also by key. */
  pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]>;
}

interface PageRequest {
  readonly limit: number;
  /** Reads in the reverse order, at the same cost: from the end, or from the row that precedes `after`. */
  readonly descending?: boolean | undefined;
  /**
   * Ascending ids. The caller will drop the rows of all other subjects, so a store may skip those. It is given only with
   * a selector that has no subject or id, and with a listing of subjects.
   */
  readonly subjects?: Column | undefined;
}

export interface StatementPageRequest extends PageRequest {
  readonly selector: Selector;
  /** A cursor from an earlier page of the same selector; anything else is `BAD_INPUT`. */
  readonly after?: string | undefined;
}

export interface PagedStatement {
  readonly statement: Statement;
  /** Stays valid whatever is written later. */
  readonly cursor: string;
}

export type TermListing =
  | { readonly kind: 'subjects' }
  | { readonly kind: 'predicates' }
  | { readonly kind: 'objects' }
  | { readonly kind: 'subjectsOf'; readonly predicate: Term; readonly object: Term }
  | { readonly kind: 'objectsOf'; readonly predicate: Term };

export interface TermPageRequest extends PageRequest {
  readonly listing: TermListing;
  /** The last term of the page before. */
  readonly after?: Term | undefined;
}
