import { newColumn, newRowNumbers } from '../../../../core/columns/allocate.js';
import type { Budget } from '../../../../core/runtime/budget.js';
import type { Column, TermId } from '../../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../source.js';
import { Runs } from './runs.js';

/** Different ids in ascending order, each with its number of matches. */
export interface Counts {
  readonly ids: Column;
  readonly counts: Column;
}

/** The rows of a probe that have matches, and how many each has. */
interface Found {
  readonly rows: Uint32Array;
  readonly counts: Column;
}

/** How many statements of a range have each term in one slot, such as the number of values of each subject of `:p`. */
export class Tally {
  /** Made for the first probe that is not in order. */
  #runs: Runs | undefined;

  private constructor(
    private readonly ids: Column,
    private readonly counts: Column,
    /** The sum of the counts. */
    readonly total: number,
  ) {}

  static async of(parts: readonly Counts[], budget: Budget): Promise<Tally> {
    const size = parts.reduce((sum, { ids }) => sum + ids.length, 0);
    const [ids, counts] = [new Float64Array(size), new Float64Array(size)];
    let [filled, total] = [0, 0];
    for (const part of parts) {
      if (budget.shouldPause()) await budget.pause();
      ids.set(part.ids, filled);
      counts.set(part.counts, filled);
      filled += part.ids.length;
      total += sumOf(part.counts);
    }
    return new Tally(ids, counts, total);
  }

  get size(): number {
    return this.ids.length;
  }

  /** All of it, without a copy. */
  *inBatches(): Generator<Counts> {
    for (let start = 0; start < this.size; start += BATCH_SIZE) {
      const end = start + BATCH_SIZE;
      yield { ids: this.ids.subarray(start, end), counts: this.counts.subarray(start, end) };
    }
  }

  /** Ids that are in order, as those of a scan or of another tally are, are found by a merge join. */
  find(sought: Column, size: number): Found {
    const rows = newRowNumbers(size);
    const counts = newColumn(size);
    const isMerged = this.size === 0 || isAscending(sought, size);
    const found = isMerged ? this.#merge(sought, { rows, counts }) : this.#lookUp(sought, { rows, counts });
    return { rows: rows.subarray(0, found), counts: counts.subarray(0, found) };
  }

  #merge(sought: Column, output: Found): number {
    const { ids, counts } = this;
    let found = 0;
    for (let row = 0, place = 0; row < output.rows.length && place < ids.length; row++) {
      if (ids[place] < sought[row]) place = gallop(ids, place, sought[row]);
      if (place === ids.length || ids[place] !== sought[row]) continue;
      output.rows[found] = row;
      output.counts[found++] = counts[place];
    }
    return found;
  }

  #lookUp(sought: Column, output: Found): number {
    this.#runs ??= new Runs(this.ids);
    const { firsts, lasts } = this.#runs.find(sought, output.rows.length);
    let found = 0;
    for (let row = 0; row < firsts.length; row++) {
      if (firsts[row] === lasts[row]) continue;
      output.rows[found] = row;
      output.counts[found++] = this.counts[firsts[row]];
    }
    return found;
  }
}

export function sumOf(counts: Column): number {
  let sum = 0;
  for (let row = 0; row < counts.length; row++) sum += counts[row];
  return sum;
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
