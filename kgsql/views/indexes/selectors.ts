import { groupBy } from '../../../core/runtime/collections.js';
import { type Selector, SLOTS, type Slot } from '../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import { ALL_GRAPHS, type ConstantPattern, type Source } from '../../../storage/source.js';

/** How many statements each selector picks, by one probe for each shape of selector. With `firstOnly`, whether any. */
export async function countMatches(
  source: Pick<Source, 'terms' | 'match'>,
  selectors: readonly Selector[],
  { firstOnly = false }: { readonly firstOnly?: boolean } = {},
): Promise<number[]> {
  const counts = selectors.map(() => 0);
  const slotsOf = (place: number): Slot[] => SLOTS.filter((slot) => selectors[place][slot] !== undefined);
  for (const places of groupBy(selectors.keys(), (place) => slotsOf(place).join()).values()) {
    const valuesOf = (slot: Slot): TermId | Column => {
      const ids = Float64Array.from(places, (place) => {
        const term = selectors[place][slot];
        return term ? source.terms.idOf(term) : DEFAULT_GRAPH;
      });
      return places.length === 1 ? ids[0] : ids;
    };
    const given = Object.fromEntries(slotsOf(places[0]).map((slot) => [slot, valuesOf(slot)]));
    // Selectors that give nothing are all one question.
    const size = Object.keys(given).length > 0 ? places.length : 1;
    for await (const { rows } of source.match({
      size,
      given,
      wanted: [],
      graphs: ALL_GRAPHS,
      distinct: false,
      firstOnly,
    })) {
      for (const row of rows) counts[places[row]]++;
    }
    for (const place of places.slice(size)) counts[place] = counts[places[0]];
  }
  return counts;
}

export function patternOf(selector: Selector, terms: TermTable): ConstantPattern {
  const slots = SLOTS.filter((slot) => selector[slot] !== undefined);
  return Object.fromEntries(slots.map((slot) => [slot, selector[slot] ? terms.idOf(selector[slot]) : DEFAULT_GRAPH]));
}
