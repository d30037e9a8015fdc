import type { Budget } from '../../../core/runtime/budget.js';
import type { Column } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';

export interface Pairs {
  readonly origins: Uint32Array;
  readonly values: Column;
}

const ROWS_BETWEEN_CLOCK_CHECKS = 64;

/** Pairs each row below `size` with each of its values, a batch at a time. */
export async function* expandRows(
  size: number,
  valuesOf: (row: number) => Iterable<number>,
  budget: Budget,
): AsyncIterable<Pairs> {
  let origins: number[] = [];
  let values: number[] = [];
  const take = (): Pairs => {
    const pairs = { origins: new Uint32Array(origins), values: new Float64Array(values) };
    origins = [];
    values = [];
    return pairs;
  };
  for (let row = 0; row < size; row++) {
    for (const value of valuesOf(row)) {
      origins.push(row);
      if (values.push(value) === BATCH_SIZE) yield take();
    }
    if (row % ROWS_BETWEEN_CLOCK_CHECKS === 0 && budget.shouldPause()) await budget.pause();
  }
  if (values.length > 0) yield take();
}
