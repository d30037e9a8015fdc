import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Column } from '../../../core/terms/term-id.js';
import type { Batch, Register } from '../batch.js';

/** Works out how many rows each row stands for: the product of the counts that its tallied patterns gave it. */
export class Weigher {
  #weights = new Float64Array(0);
  #total = 0;

  constructor(private readonly registers: readonly Register[]) {}

  /** The next call overwrites `weights`, which is absent if each row stands for itself. */
  weigh({ size, columns }: Batch): { readonly weights: Column | undefined; readonly total: number } {
    const factors = this.registers.flatMap((register) => columns[register] ?? []);
    if (factors.length === 0) return { weights: undefined, total: this.#checked(size) };
    if (this.#weights.length < size) this.#weights = new Float64Array(size);
    const weights = this.#weights.subarray(0, size).fill(1);
    let total = 0;
    for (const counts of factors) total = multiply(weights, counts);
    return { weights, total: this.#checked(total) };
  }

  /** Products can pass the whole numbers that a double holds exactly. That gives an error, and never a rounded count. */
  #checked(rows: number): number {
    this.#total += rows;
    if (this.#total <= Number.MAX_SAFE_INTEGER) return rows;
    const message = `The limit on what an aggregate counts is ${Number.MAX_SAFE_INTEGER} rows, and was exceeded.`;
    throw new KgsqlError('LIMIT_EXCEEDED', message, { limit: 'aggregatedRows', value: Number.MAX_SAFE_INTEGER });
  }
}

/** Gives the sum of the products. A count is unbound, which is 0, in a row that did not come through its pattern. */
function multiply(weights: Column, counts: Column): number {
  let sum = 0;
  for (let row = 0; row < weights.length; row++) {
    weights[row] *= counts[row] === 0 ? 1 : counts[row];
    sum += weights[row];
  }
  return sum;
}
