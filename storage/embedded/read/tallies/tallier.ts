import { newColumn, newRowNumbers } from '../../../../core/columns/allocate.js';
import { gather, rowRange } from '../../../../core/columns/columns.js';
import type { Budget } from '../../../../core/runtime/budget.js';
import type { Slot } from '../../../../core/terms/statement.js';
import type { Column } from '../../../../core/terms/term-id.js';
import { BATCH_SIZE, type Matches, type Probe, type Source, type Tallies } from '../../../source.js';
import type { StatementTrees } from '../version.js';
import { rangeFor, statementsIn, type TallyRange } from './range.js';
import { RangeReader } from './range-reader.js';
import type { Counts } from './tally.js';
import type { CachedRange, TallyCache } from './tally-cache.js';

/** A shorter range is read about as quickly as its tally would be found and validated. */
const MIN_STATEMENTS_TO_CACHE = 256;
/** Whether fewer rows have a match is found as quickly in the tree. */
const MIN_ROWS_TO_TEST = 16;
/** The rows of the matches of a probe that has one row. */
const FIRST_ROW = new Uint32Array(BATCH_SIZE);

/**
 * Answers `Source.tally`. A probe with one key is answered from the tally of a range of one tree, and one with none from
 * the range's total. Any other is matched as usual, and its equal neighbours are merged.
 */
export class Tallier {
  readonly #reader: RangeReader;

  constructor(
    private readonly trees: StatementTrees,
    private readonly source: Pick<Source, 'match'>,
    private readonly cache: TallyCache | undefined,
    private readonly budget: Budget,
  ) {
    this.#reader = new RangeReader(trees, cache?.subtotals, budget);
  }

  tally(probe: Probe): AsyncIterable<Tallies> {
    const range = probe.firstOnly && probe.size < MIN_ROWS_TO_TEST ? undefined : rangeFor(this.trees, probe);
    if (!range) return this.#merged(probe);
    if (range.key === undefined) return probe.firstOnly ? this.#merged(probe) : this.#total(range, probe.size);
    const sought = probe.given[range.key];
    if (typeof sought === 'object') return this.#lookUp(range, sought, probe);
    // A scan gives each row batches of its own, which in a product with a short range would be tiny.
    const isShortProduct = probe.size > 1 && statementsIn(this.trees, range) < BATCH_SIZE;
    return isShortProduct ? this.#merged(probe) : this.#scan(range, range.key, probe.size);
  }

  async *#total(range: TallyRange, size: number): AsyncIterable<Tallies> {
    const total = await this.#reader.total(range);
    if (total > 0) yield { size, rows: rowRange(0, size), columns: {}, counts: newColumn(size).fill(total) };
  }

  async *#scan(range: TallyRange, key: Slot, size: number): AsyncIterable<Tallies> {
    for (let row = 0; row < size; row++) {
      for await (const { ids, counts } of this.#countsOf(range)) {
        if (this.budget.shouldPause()) await this.budget.pause();
        const rows = row === 0 ? FIRST_ROW.subarray(0, ids.length) : newRowNumbers(ids.length).fill(row);
        yield { size: ids.length, rows, columns: { [key]: ids }, counts };
      }
      if (this.budget.shouldPause()) await this.budget.pause();
    }
  }

  async *#lookUp(range: TallyRange, sought: Column, probe: Probe): AsyncIterable<Tallies> {
    const cached = this.cache?.of(this.trees, range);
    cached?.noteProbes(probe.size, 0);
    if (cached?.isWorthReading) for await (const _ of cached.keeping(this.#reader.counts(range), this.budget));
    if (!cached?.tally) return yield* this.#merged(probe, cached);
    if (this.budget.shouldPause()) await this.budget.pause();
    const { rows, counts } = cached.tally.find(sought, probe.size);
    if (rows.length > 0) yield { size: rows.length, rows, columns: {}, counts };
  }

  async *#merged(probe: Probe, cached?: CachedRange): AsyncIterable<Tallies> {
    for await (const matches of this.source.match(probe)) {
      cached?.noteProbes(0, matches.size);
      yield mergeNeighbours(matches);
    }
  }

  #countsOf(range: TallyRange): Iterable<Counts> | AsyncIterable<Counts> {
    const isShort = statementsIn(this.trees, range) < MIN_STATEMENTS_TO_CACHE;
    const cached = isShort ? undefined : this.cache?.of(this.trees, range);
    if (cached?.tally) return cached.tally.inBatches();
    const counts = this.#reader.counts(range);
    return cached?.keeping(counts, this.budget) ?? counts;
  }
}

function mergeNeighbours({ size, rows, columns }: Matches): Tallies {
  const isFirst = new Uint8Array(size);
  isFirst[0] = 1;
  for (let match = 1; match < size; match++) if (rows[match] !== rows[match - 1]) isFirst[match] = 1;
  for (const column of Object.values(columns)) {
    for (let match = 1; match < size; match++) if (column[match] !== column[match - 1]) isFirst[match] = 1;
  }
  const firsts = newRowNumbers(size);
  const counts = newColumn(size);
  let merged = 0;
  for (let match = 0; match < size; match++) {
    if (isFirst[match] === 1) firsts[merged++] = match;
    counts[merged - 1]++;
  }
  if (merged === size) return { size, rows, columns };
  const kept = firsts.subarray(0, merged);
  return {
    size: merged,
    rows: kept.map((match) => rows[match]),
    columns: Object.fromEntries(Object.entries(columns).map(([slot, column]) => [slot, gather(column, kept)])),
    counts: counts.subarray(0, merged),
  };
}
