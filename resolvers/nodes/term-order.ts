import type { Term } from '../../core/terms/term.js';
import { compareText, compareValues } from '../../kgsql/functions/order.js';
import { valueOfTerm } from '../../kgsql/functions/value.js';

/** The different terms in the order of ORDER BY, so that a list is the same on every store. */
export function sortedTerms(terms: readonly Term[]): readonly Term[] {
  if (terms.length < 2) return terms;
  return [...new Set(terms)]
    .map((term) => ({ term, value: valueOfTerm(term) }))
    .sort((left, right) => compareValues(left.value, right.value) || compareText(left.term, right.term))
    .map(({ term }) => term);
}
