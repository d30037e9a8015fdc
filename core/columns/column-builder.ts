import type { Budget } from '../runtime/budget.js';
import type { Column } from '../terms/term-id.js';

/** A column that grows. With a budget, its memory counts against that until `release`. */
export class ColumnBuilder {
  size = 0;
  #values = new Float64Array(8);
  #reservedBytes = 0;

  constructor(private readonly budget?: Budget) {}

  push(value: number): void {
    if (this.size === this.#values.length) this.#grow(this.size + 1);
    this.#values[this.size++] = value;
  }

  append(values: ArrayLike<number>): void {
    const size = this.size + values.length;
    if (size > this.#values.length) this.#grow(size);
    this.#values.set(values, this.size);
    this.size = size;
  }

  at(index: number): number | undefined {
    return index < this.size ? this.#values[index] : undefined;
  }

  /** Lengthens the column with zeros, and gives it for writing in place. */
  extendTo(size: number): Column {
    if (size > this.#values.length) this.#grow(size);
    this.size = size;
    return this.column();
  }

  /** The values so far, without a copy. */
  column(): Column {
    return this.#values.subarray(0, this.size);
  }

  release(): void {
    this.budget?.release(this.#reservedBytes);
    this.#reservedBytes = 0;
  }

  #grow(needed: number): void {
    const capacity = Math.max(needed, this.#values.length * 2);
    const bytes = capacity * Float64Array.BYTES_PER_ELEMENT;
    this.budget?.reserve(bytes - this.#reservedBytes);
    this.#reservedBytes = bytes;
    const values = new Float64Array(capacity);
    values.set(this.#values);
    this.#values = values;
  }
}
