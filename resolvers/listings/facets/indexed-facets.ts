import { groupBy } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { Reader } from '../../../kgsql/api.js';
import { compareTerms } from '../../../kgsql/derived/sort-terms.js';
import { valueOrderOf } from '../../../kgsql/derived/value-order.js';
import { sortedTerms } from '../../nodes/term-order.js';
import type { Indexed } from '../indexed/extent.js';
import { matchesOf, withIndex } from '../indexed/matches.js';
import { columnOf, type MemberColumn, predicatesOf } from '../indexed/member-column.js';
import type { Members } from '../members.js';
import { countBy, type Tally } from './tallies.js';

// Facets as passes over the columns of an extent, with the general query's tallies for its changed members.

const MAX_COLUMNS = 128;
/** More values than this that tie for the last places are picked from the predicate's order, and not sorted. */
const MAX_SORTED_TIES = 256;
const EVERY_TALLY = Number.POSITIVE_INFINITY;

/** The tally of each predicate, the highest count first, if derived indexes can give it. */
export function indexedPredicates(members: Members, only: readonly Term[] | undefined): Promise<Tally[] | undefined> {
  return withIndex(members, async (indexed, reader) => {
    const columns = await columnsOf(indexed, only ?? (await predicatesOf(indexed)));
    if (!columns) return undefined;
    const { mask, changed } = await matchesOf(members, indexed, reader);
    const [others] = changed ? await countBy('predicate', changed, only, EVERY_TALLY, members.scope) : [[]];
    const counts = new Map(others.map(({ predicate, count }) => [predicate, count]));
    for (const [predicate, column] of columns) {
      if (reader.budget.shouldPause()) await reader.budget.pause();
      counts.set(predicate, (counts.get(predicate) ?? 0) + countMembers(column, mask));
    }
    return Array.from(counts, ([predicate, count]) => ({ predicate, value: undefined, count }))
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count || compareTerms(a.predicate, b.predicate, true));
  });
}

/** The `limit` most common values of each predicate, if derived indexes can give them. */
export function indexedValues(
  members: Members,
  predicates: readonly Term[],
  limit: number,
): Promise<Map<Term, Tally[]> | undefined> {
  return withIndex(members, async (indexed, reader) => {
    const columns = await columnsOf(indexed, predicates);
    if (!columns) return undefined;
    const { mask, changed } = await matchesOf(members, indexed, reader);
    const [others] = changed ? await countBy('value', changed, predicates, EVERY_TALLY, members.scope) : [[]];
    const othersOf = groupBy(others, ({ predicate }) => predicate);
    const tallies = new Map<Term, Tally[]>();
    for (const [predicate, column] of columns) {
      const counts = new ValueCounts(predicate, column, reader);
      await counts.add(mask, othersOf.get(predicate) ?? []);
      const best = await counts.mostCommon(limit, indexed.reader);
      if (!best) return undefined;
      tallies.set(predicate, best);
    }
    return tallies;
  });
}

async function columnsOf(
  indexed: Indexed,
  predicates: readonly Term[] | undefined,
): Promise<Map<Term, MemberColumn> | undefined> {
  if (!predicates || predicates.length > MAX_COLUMNS) return undefined;
  const columns = new Map<Term, MemberColumn>();
  for (const predicate of predicates) {
    const column = await columnOf(indexed, predicate);
    if (!column) return undefined;
    columns.set(predicate, column);
  }
  return columns;
}

function countMembers({ memberOfPair }: MemberColumn, mask: Uint8Array): number {
  let count = 0;
  for (let pair = 0, last = -1; pair < memberOfPair.length; last = memberOfPair[pair++]) {
    if (memberOfPair[pair] !== last) count += mask[memberOfPair[pair]];
  }
  return count;
}

/** How many members have each value of one predicate. */
class ValueCounts {
  readonly #counts: Uint32Array;
  /** Of the values that only changed members have. */
  readonly #unlisted: Tally[] = [];

  constructor(
    private readonly predicate: Term,
    private readonly column: MemberColumn,
    private readonly reader: Reader,
  ) {
    reader.budget.reserve(column.values.size * Uint32Array.BYTES_PER_ELEMENT);
    this.#counts = new Uint32Array(column.values.size);
  }

  async add(mask: Uint8Array, others: readonly Tally[]): Promise<void> {
    const { values, memberOfPair, valueOfPair } = this.column;
    const { snapshot, budget } = this.reader;
    const counts = this.#counts;
    await budget.inChunks(memberOfPair.length, (start, end) => {
      for (let pair = start; pair < end; pair++) counts[valueOfPair[pair]] += mask[memberOfPair[pair]];
    });
    for (const tally of others) {
      if (budget.shouldPause()) await budget.pause();
      const number = values.numberOf(snapshot.terms.idOf(tally.value as Term), snapshot.terms);
      if (number < 0) this.#unlisted.push(tally);
      else counts[number] += tally.count;
    }
  }

  /** `tracked` is the request's own reader, which has the derived indexes. */
  async mostCommon(limit: number, tracked: Reader): Promise<Tally[] | undefined> {
    const counts = this.#counts;
    const cut = countAtPlace(counts, limit);
    const [above, tied]: number[][] = [[], []];
    for (let number = 0; number < counts.length; number++) {
      if (counts[number] > cut) above.push(number);
      else if (counts[number] === cut && tied.length <= MAX_SORTED_TIES) tied.push(number);
    }
    const firstTied = tied.length > MAX_SORTED_TIES ? await this.#firstWith(cut, limit - above.length, tracked) : tied;
    if (!firstTied) return undefined;

    const { terms } = this.reader.snapshot;
    const best = new Map(this.#unlisted.slice(0, limit).map(({ value, count }) => [value as Term, count]));
    for (const number of [...above, ...firstTied]) best.set(this.column.values.termAt(number, terms), counts[number]);
    return sortedTerms([...best.keys()])
      .map((value) => ({ predicate: this.predicate, value, count: best.get(value) as number }))
      .sort((a, b) => b.count - a.count)
      .slice(0, limit);
  }

  async #firstWith(count: number, wanted: number, tracked: Reader): Promise<number[] | undefined> {
    const fork = async (budget: Reader['budget']): Promise<Reader['snapshot']> => (await tracked.fork(budget)).snapshot;
    const order = await valueOrderOf(this.predicate, tracked.snapshot, tracked.budget, fork);
    if (!order) return undefined;
    const { snapshot, budget } = this.reader;
    const numbers: number[] = [];
    for (const id of order.values(snapshot.terms)) {
      if (numbers.length >= wanted) break;
      if (budget.shouldPause()) await budget.pause();
      const number = this.column.values.numberOf(id, snapshot.terms);
      if (number >= 0 && this.#counts[number] === count) numbers.push(number);
    }
    return numbers;
  }
}

/** The count of the value in that place, from the most common. It is at least 1. */
function countAtPlace(counts: Uint32Array, place: number): number {
  let highest = 0;
  for (let number = 0; number < counts.length; number++) highest = Math.max(highest, counts[number]);
  const valuesWith = new Uint32Array(highest + 1);
  for (let number = 0; number < counts.length; number++) valuesWith[counts[number]]++;
  let count = highest;
  for (let seen = valuesWith[count]; count > 1 && seen < place; seen += valuesWith[count]) count--;
  return Math.max(1, count);
}
