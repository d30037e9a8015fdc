import { newRowNumbers } from '../../../../core/columns/allocate.js';
import { RowTable } from '../../../../core/columns/row-table.js';
import { type Column, type TermId, tagOf } from '../../../../core/terms/term-id.js';

/** Consecutive ids with the same tag are this far apart. */
const ID_STEP = 8;
/** Ids index an array directly if that array is at most this many times as long as the column. */
const MAX_SPARSENESS = 8;

export interface Ranges {
  readonly firsts: Uint32Array;
  readonly lasts: Uint32Array;
}

/** Finds the run of each id in a sorted column: by direct indexing where the ids are dense, or else by hashing. */
export class Runs {
  /** The run in place `n` goes from `#starts[n]` up to `#starts[n + 1]`. */
  readonly #starts: Uint32Array;
  readonly #least: TermId;
  readonly #places: RowTable | undefined;

  /** The column is not empty. */
  constructor(sorted: Column) {
    const least = sorted[0];
    const span = (sorted[sorted.length - 1] - least) / ID_STEP + 1;
    const isDense = span <= sorted.length * MAX_SPARSENESS && sorted.every((id) => tagOf(id) === tagOf(least));
    const places = isDense ? undefined : new RowTable(1);
    const starts = new Uint32Array((isDense ? span : sorted.length) + 1);
    const key = [sorted];
    let filled = 0;
    for (let row = 0; row < sorted.length; row++) {
      if (row > 0 && sorted[row] === sorted[row - 1]) continue;
      const place = places ? places.add(key, row) : (sorted[row] - least) / ID_STEP;
      while (filled <= place) starts[filled++] = row;
    }
    starts[filled] = sorted.length;
    this.#starts = starts.subarray(0, filled + 1);
    this.#least = least;
    this.#places = places;
  }

  /** For each id, where its run starts and ends. An absent id has an empty one. */
  find(ids: Column, size: number): Ranges {
    const starts = this.#starts;
    const found = this.#places?.findAll([ids], size);
    const firsts = newRowNumbers(size);
    const lasts = newRowNumbers(size);
    for (let row = 0; row < size; row++) {
      const exact = found ? found[row] - 1 : (ids[row] - this.#least) / ID_STEP;
      const place = exact | 0;
      if (place !== exact || place < 0 || place + 1 >= starts.length) continue;
      firsts[row] = starts[place];
      lasts[row] = starts[place + 1];
    }
    return { firsts, lasts };
  }
}
