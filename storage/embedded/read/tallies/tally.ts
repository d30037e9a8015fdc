import { allRows } from '../../../../core/columns/all-rows.js';
import { gather } from '../../../../core/columns/columns.js';
import type { Budget } from '../../../../core/runtime/budget.js';
import type { Column, TermId } from '../../../../core/terms/term-id.js';
import { BATCH_SIZE, type Tallies } from '../../../source.js';
import { Runs } from '../flat/runs.js';

/** Different ids in ascending order, each with its number of matches. */
export interface Counts {
  readonly ids: Column;
  /** May be absent if each is 1. */
  readonly counts: Column | undefined;
}

/** The rows of a probe that have matches, and how many each has. */
type Found = Pick<Tallies, 'rows' | 'counts'>;

/** For each row that is found, the row and its place in the tally. All tallies share it, so never across an await. */
let pairs = { rows: new Uint32Array(0), places: new Uint32Array(0) };

/** How many statements of a range have each term in one slot, such as the number of values of each subject of `:p`. */
export class Tally {
  /** Made for the first probe that is not in order. */
  #runs: Runs | undefined;

  private constructor(
    private readonly ids: Column,
    private readonly counts: Column | undefined,
  ) {}

  static async of(parts: readonly Counts[], budget: Budget): Promise<Tally> {
    const ids = new Float64Array(parts.reduce((sum, part) => sum + part.ids.length, 0));
    const counts = parts.some((part) => part.counts) ? new Float64Array(ids.length) : undefined;
    let filled = 0;
    for (const part of parts) {
      if (budget.shouldPause()) await budget.pause();
      ids.set(part.ids, filled);
      if (part.counts) counts?.set(part.counts, filled);
      else counts?.fill(1, filled, filled + part.ids.length);
      filled += part.ids.length;
    }
    return new Tally(ids, counts);
  }

  /** All of it, without a copy. */
  *inBatches(): Generator<Counts> {
    for (let start = 0; start < this.ids.length; start += BATCH_SIZE) {
      const end = start + BATCH_SIZE;
      yield { ids: this.ids.subarray(start, end), counts: this.counts?.subarray(start, end) };
    }
  }

  /** Ids that are in order, as those of a scan or of another tally are, are found by a merge join. */
  find(sought: Column, size: number): Found {
    if (pairs.rows.length < size) pairs = { rows: new Uint32Array(2 * size), places: new Uint32Array(2 * size) };
    const isMerged = this.ids.length === 0 || isAscending(sought, size);
    const found = isMerged ? this.#merge(sought, size) : this.#lookUp(sought, size);
    const places = pairs.places.subarray(0, found);
    return {
      rows: found === size ? allRows(size) : pairs.rows.slice(0, found),
      counts: this.counts && hasMany(this.counts, places) ? gather(this.counts, places) : undefined,
    };
  }

  #merge(sought: Column, size: number): number {
    const { ids } = this;
    const { rows, places } = pairs;
    let found = 0;
    for (let row = 0, place = 0; row < size && place < ids.length; row++) {
      if (ids[place] < sought[row]) place = gallop(ids, place, sought[row]);
      if (place === ids.length || ids[place] !== sought[row]) continue;
      rows[found] = row;
      places[found++] = place;
    }
    return found;
  }

  #lookUp(sought: Column, size: number): number {
    this.#runs ??= new Runs(this.ids);
    const { firsts, lasts } = this.#runs.find(sought, size);
    const { rows, places } = pairs;
    let found = 0;
    for (let row = 0; row < size; row++) {
      if (firsts[row] === lasts[row]) continue;
      rows[found] = row;
      places[found++] = firsts[row];
    }
    return found;
  }
}

export function totalOf({ ids, counts }: Counts): number {
  if (!counts) return ids.length;
  let sum = 0;
  for (let row = 0; row < counts.length; row++) sum += counts[row];
  return sum;
}

function hasMany(counts: Column, places: Uint32Array): boolean {
  for (let index = 0; index < places.length; index++) if (counts[places[index]] > 1) return true;
  return false;
}

function isAscending(ids: Column, size: number): boolean {
  for (let row = 1; row < size; row++) if (ids[row] < ids[row - 1]) return false;
  return true;
}

/** The first place after `from` whose id is at least `sought`. Steps double, so a near one is found in few. */
function gallop(ids: Column, from: number, sought: TermId): number {
  let low = from + 1;
  let high = low;
  for (let step = 1; high < ids.length && ids[high] < sought; step *= 2) {
    low = high + 1;
    high += step;
  }
  for (high = Math.min(high, ids.length); low < high; ) {
    const middle = (low + high) >>> 1;
    if (ids[middle] < sought) low = middle + 1;
    else high = middle;
  }
  return low;
}
