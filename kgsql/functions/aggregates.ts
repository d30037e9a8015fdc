import type { Budget } from '../../core/runtime/budget.js';
import type { Aggregate } from '../algebra/algebra.js';
import { addTemporal, divideTemporal, multiplyTemporal } from './dates/arithmetic.js';
import { durationValue } from './dates/duration.js';
import { checkLength } from './guards.js';
import { add, divide, multiply } from './numbers/arithmetic.js';
import { integerValue, type NumberValue } from './numbers/number.js';
import { compareValues } from './order.js';
import { stringValue, textOfValue, type Value } from './value.js';

/** One aggregate of one group. */
export interface Accumulator {
  /** `undefined` stands for a row in which the argument was an error. SUM and AVG can take it several `times`. */
  add(value: Value | undefined, times?: number): void;
  result(): Value | undefined;
}

const ZERO = integerValue(0);
/** What joining two strings costs beyond their characters. */
const BYTES_PER_PIECE = 32;

/** DISTINCT is left to the caller. COUNT and SAMPLE pass over an error, which makes any other aggregate one too. */
export function createAccumulator(aggregate: Aggregate, budget: Budget): Accumulator {
  switch (aggregate.name) {
    case 'COUNT':
      return new Count(aggregate.argument === undefined);
    case 'SUM':
      return new Sum();
    case 'AVG':
      return new Average();
    case 'MIN':
      return new Extreme(-1);
    case 'MAX':
      return new Extreme(1);
    case 'SAMPLE':
      return new Sample();
    case 'GROUP_CONCAT':
      return new Concatenation(aggregate.separator ?? ' ', budget);
  }
}

class Count implements Accumulator {
  #count = 0;

  constructor(private readonly countsRows: boolean) {}

  add(value: Value | undefined): void {
    if (this.countsRows || value !== undefined) this.#count++;
  }

  result(): Value {
    return integerValue(this.#count);
  }
}

/** Adds up numbers, or durations. */
class Sum implements Accumulator {
  #sum: Value | undefined = ZERO;

  add(once: Value | undefined, times = 1): void {
    const sum = this.#sum;
    const value = times === 1 ? once : once && repeated(once, integerValue(times));
    if (sum === undefined || value === undefined) this.#sum = undefined;
    else if (sum.kind === 'number' && value.kind === 'number') this.#sum = add(sum, value);
    else if (value.kind !== 'duration') this.#sum = undefined;
    else this.#sum = sum === ZERO ? durationValue(value.type, value.months, value.seconds) : addTemporal(sum, value);
  }

  result(): Value | undefined {
    return this.#sum;
  }
}

function repeated(value: Value, times: NumberValue): Value | undefined {
  return value.kind === 'number' ? multiply(value, times) : multiplyTemporal(value, times);
}

class Average extends Sum {
  #count = 0;

  override add(value: Value | undefined, times = 1): void {
    super.add(value, times);
    this.#count += times;
  }

  override result(): Value | undefined {
    const sum = super.result();
    if (sum === undefined || this.#count === 0) return sum;
    const count = integerValue(this.#count);
    return sum.kind === 'number' ? divide(sum, count) : divideTemporal(sum, count);
  }
}

class Extreme implements Accumulator {
  #best: Value | undefined;
  #hasFailed = false;

  constructor(private readonly direction: 1 | -1) {}

  add(value: Value | undefined): void {
    if (value === undefined) this.#hasFailed = true;
    else if (!this.#best || compareValues(value, this.#best) * this.direction > 0) this.#best = value;
  }

  result(): Value | undefined {
    return this.#hasFailed ? undefined : this.#best;
  }
}

class Sample implements Accumulator {
  #first: Value | undefined;

  add(value: Value | undefined): void {
    this.#first ??= value;
  }

  result(): Value | undefined {
    return this.#first;
  }
}

class Concatenation implements Accumulator {
  #text: string | undefined = '';
  #isEmpty = true;

  constructor(
    private readonly separator: string,
    private readonly budget: Budget,
  ) {}

  add(value: Value | undefined): void {
    const text = value && textOfValue(value);
    if (this.#text === undefined || text === undefined) {
      this.#text = undefined;
      return;
    }
    const piece = this.#isEmpty ? text : this.separator + text;
    checkLength(this.#text.length + piece.length, this.budget);
    this.budget.reserve(BYTES_PER_PIECE + piece.length);
    this.#text += piece;
    this.#isEmpty = false;
  }

  result(): Value | undefined {
    return this.#text === undefined ? undefined : stringValue(this.#text);
  }
}
