import { newColumn } from '../../core/columns/allocate.js';
import { RowTable } from '../../core/columns/row-table.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Term } from '../../core/terms/term.js';
import { type Column, type TermId, type TermTable, UNBOUND } from '../../core/terms/term-id.js';
import { sortWithPauses } from '../evaluate/modifiers/ranks.js';
import { compareValues } from '../functions/order.js';
import { type Value, valueOfTerm } from '../functions/value.js';

/** While all of a predicate's texts are sorted, only this much of each is in memory. */
const KEPT_CHARACTERS = 160;
const BYTES_PER_VALUE = 80 + KEPT_CHARACTERS;
/** Terms read, or comparisons made, between looks at the clock. */
const STEPS_PER_CHECK = 256;
const SURROGATE = /[\uD800-\uDFFF]/;

/** ORDER BY's comparison. With `breakTies`, as for its last key, only a term and itself are equal. */
export function compareTerms(a: Term | undefined, b: Term | undefined, breakTies: boolean): number {
  if (a === b) return 0;
  if (a === undefined || b === undefined) return a === undefined ? -1 : 1;
  return compareValues(valueOfTerm(a), valueOfTerm(b)) || (breakTies ? (a < b ? -1 : 1) : 0);
}

/** Whole numbers that sort as the column's terms do under `compareTerms`. */
export async function rankTerms(column: Column, breakTies: boolean, terms: TermTable, outer: Budget): Promise<Column> {
  const budget = outer.child();
  const table = new RowTable(1, budget);
  const ranks = newColumn(column.length);
  await budget.inChunks(column.length, (start, end) => {
    ranks.set(table.addAll([column.subarray(start, end)], end - start), start);
  });
  budget.reserve(table.size * BYTES_PER_VALUE);
  const compare = await comparisonOf(table.column(0), breakTies, terms, budget);
  const places = Array.from({ length: table.size }, (_, place) => place);
  const sorted = await sortWithPauses(places, compare, STEPS_PER_CHECK, budget);
  const rankOfPlace = newColumn(table.size);
  for (let index = 1; index < sorted.length; index++) {
    if (index % STEPS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
    const isTie = !breakTies && compare(sorted[index - 1], sorted[index]) === 0;
    rankOfPlace[sorted[index]] = isTie ? rankOfPlace[sorted[index - 1]] : index;
  }
  await budget.inChunks(ranks.length, (start, end) => {
    for (let row = start; row < end; row++) ranks[row] = rankOfPlace[ranks[row]];
  });
  budget.releaseAll();
  return ranks;
}

/** Compares two places of `ids`. What it keeps of the terms settles most comparisons, and it reads them again if not. */
async function comparisonOf(
  ids: Column,
  breakTies: boolean,
  terms: TermTable,
  budget: Budget,
): Promise<(a: number, b: number) => number> {
  const termOf = (id: TermId): Term | undefined => (id === UNBOUND ? undefined : terms.termOf(id));
  const kept: (Value | string | undefined)[] = [];
  for (const id of ids) {
    const term = termOf(id);
    const count = kept.push(term === undefined ? undefined : abbreviated(valueOfTerm(term)));
    if (count % STEPS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
  }
  return (a, b) => {
    const [left, right] = [kept[a], kept[b]];
    let order = 0;
    if (typeof left === 'string' && typeof right === 'string') order = left < right ? -1 : Number(left > right);
    else if (typeof left === 'object' && typeof right === 'object') order = compareValues(left, right);
    return order || compareTerms(termOf(ids[a]), termOf(ids[b]), breakTies);
  };
}

/** The runtime compares strings fastest, and without surrogates its order is that of code points. IRIs precede texts. */
function abbreviated(value: Value): Value | string | undefined {
  if (value.kind !== 'iri' && value.kind !== 'string') return value;
  const [rank, text] = value.kind === 'string' ? ['2', value.text] : ['1', value.term];
  const start = rank + text.slice(0, KEPT_CHARACTERS);
  // The test also makes a copy of the start, where a slice would hold on to the whole text.
  return SURROGATE.test(start) ? undefined : start;
}

/** The first of `size` places at which a test holds, given that it holds at all later ones. */
export function firstWhere(size: number, holds: (place: number) => boolean): number {
  let [low, high] = [0, size];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
