import { sortRowsInTurns } from '../../core/columns/column-sort.js';
import { gather, rowRange } from '../../core/columns/columns.js';
import { RowTable } from '../../core/columns/row-table.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Term } from '../../core/terms/term.js';
import type { Column, TermId, TermTable } from '../../core/terms/term-id.js';
import { ALL_GRAPHS, type Source } from '../../storage/source.js';
import type { LogPosition, WrittenStatement } from '../../storage/tracker.js';
import { compareValues } from '../functions/order.js';
import { valueOfTerm } from '../functions/value.js';
import { type Following, upToDate } from './cache.js';
import { compareTerms, firstWhere, rankTerms } from './sort-terms.js';
import { bytesOfTerm, type TermList, termListOf } from './term-list.js';

/** The values that were written since the order was built may take this share of its memory, or this much. */
const ADDED_SHARE = 1 / 2;
const MIN_ADDED_BYTES = 2 ** 17;

/**
 * The different objects of a predicate in the order of ORDER BY, for ranges and for the first few. They are of all
 * graphs, and some may be out of use, so a caller matches the ones that it takes. It gives nothing if the source has no
 * derived indexes. `fork` gives the source to build it from, where a new term table would save the request memory.
 */
export function valueOrderOf(
  predicate: Term,
  source: Source,
  budget: Budget,
  fork = async (_budget: Budget): Promise<Source> => source,
): Promise<ValueOrder | undefined> {
  return upToDate(`values ${JSON.stringify(predicate)}`, source, budget, async (position, own) => {
    return new ValueOrder(predicate, await sortedObjects(predicate, await fork(own), own), position);
  });
}

interface Added {
  readonly term: Term;
  /** The number of the first value in the list that sorts after it. */
  readonly before: number;
}

export class ValueOrder implements Following {
  position: LogPosition;
  readonly bytes: number;
  /** In order. It is replaced and never changed, as a request may be reading it. */
  #added: readonly Added[] = [];
  #room: number;

  constructor(
    private readonly predicate: Term,
    private readonly list: TermList,
    readonly builtAt: LogPosition,
  ) {
    this.position = builtAt;
    this.#room = Math.max(MIN_ADDED_BYTES, list.bytes * ADDED_SHARE);
    this.bytes = list.bytes + this.#room;
  }

  get size(): number {
    return this.list.size + this.#added.length;
  }

  /** The values from `from` on, those that equal it included. */
  *values(
    terms: TermTable,
    { from, descending = false }: { from?: Term; descending?: boolean } = {},
  ): Generator<TermId> {
    const { list } = this;
    const added = this.#added;
    const bound = from === undefined ? undefined : valueOfTerm(from);
    const startAmong = (size: number, termAt: (place: number) => Term): number => {
      if (!bound) return descending ? size - 1 : 0;
      const orderAt = (place: number): number => compareValues(valueOfTerm(termAt(place)), bound);
      return descending ? firstWhere(size, (at) => orderAt(at) > 0) - 1 : firstWhere(size, (at) => orderAt(at) >= 0);
    };
    const step = descending ? -1 : 1;
    let listed = startAmong(list.size, (number) => list.termAt(number, terms));
    for (let other = startAmong(added.length, (place) => added[place].term); ; other += step) {
      const next: Added | undefined = added[other];
      const end = descending ? (next?.before ?? 0) - 1 : (next?.before ?? list.size);
      for (; (end - listed) * step > 0; listed += step) yield list.idAt(listed, terms);
      if (!next) return;
      yield terms.idOf(next.term);
    }
  }

  async absorb(
    changes: readonly WrittenStatement[],
    _to: LogPosition,
    { terms }: Source,
    budget: Budget,
  ): Promise<boolean> {
    const { list } = this;
    const own = terms.idOf(this.predicate);
    for (const { predicate, object } of changes) {
      if (predicate !== own || list.numberOf(object, terms) >= 0) continue;
      if (budget.shouldPause()) await budget.pause();
      const term = terms.termOf(object);
      const added = this.#added;
      const place = firstWhere(added.length, (at) => compareTerms(added[at].term, term, true) >= 0);
      if (added[place]?.term === term) continue;
      this.#room -= bytesOfTerm(term);
      if (this.#room < 0) return false;
      const before = firstWhere(list.size, (number) => compareTerms(list.termAt(number, terms), term, true) > 0);
      this.#added = added.toSpliced(place, 0, { term, before });
    }
    return true;
  }
}

async function sortedObjects(predicate: Term, source: Source, budget: Budget): Promise<TermList> {
  const { terms } = source;
  const objects = new RowTable(1, budget);
  const given = { predicate: terms.idOf(predicate) };
  for await (const matches of source.match({
    size: 1,
    given,
    wanted: ['object'],
    graphs: ALL_GRAPHS,
    distinct: false,
  })) {
    if (budget.shouldPause()) await budget.pause();
    objects.addAll([matches.columns.object as Column], matches.size);
  }
  const ids = objects.column(0);
  const order = await sortRowsInTurns(rowRange(0, ids.length), await rankTerms(ids, true, terms, budget), budget);
  return termListOf(gather(ids, order), terms, budget);
}
