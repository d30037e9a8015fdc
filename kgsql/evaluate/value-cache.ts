import { newColumn } from '../../core/columns/allocate.js';
import { scaledToMemory } from '../../core/runtime/memory.js';
import type { Column, TermId, TermTable } from '../../core/terms/term-id.js';
import { type Value, valueOfTerm } from '../functions/value.js';

/** Few enough to stay in the processor's cache, as most values are read once. */
const RECENT_VALUES = 512;
const LASTING_VALUES = 2 ** Math.floor(Math.log2(scaledToMemory(2 ** 18)));
const MAX_RECENT_LENGTH = 1024;
const MAX_LASTING_LENGTH = 96;

const newLastingValues = (): ValuesById => new ValuesById(LASTING_VALUES);

/** The values of one query's terms. Numbers and dates are slow to read, so a store's own are kept for later queries. */
export class ValueCache {
  readonly #recent = new ValuesById(RECENT_VALUES);
  #lasting: ValuesById | undefined;

  constructor(private readonly terms: TermTable) {
    this.#lasting = terms.dictionary?.peek(newLastingValues);
  }

  get(id: TermId): Value {
    return this.#lasting?.get(id) ?? this.#recent.get(id) ?? this.#read(id);
  }

  #read(id: TermId): Value {
    const { dictionary } = this.terms;
    const term = this.terms.termOf(id);
    const value = valueOfTerm(term);
    if (
      dictionary &&
      id > 0 &&
      (value.kind === 'number' || value.kind === 'moment') &&
      term.length < MAX_LASTING_LENGTH
    ) {
      this.#lasting ??= dictionary.get(newLastingValues);
      this.#lasting.set(id, value);
    } else if (term.length < MAX_RECENT_LENGTH) this.#recent.set(id, value);
    return value;
  }
}

/** Each id has one place, which it takes from any other. */
class ValuesById {
  readonly #ids: Column;
  readonly #values: Value[];

  /** The size is a power of two. */
  constructor(size: number) {
    this.#ids = newColumn(size);
    this.#values = new Array(size);
  }

  get(id: TermId): Value | undefined {
    const place = (id >> 3) & (this.#ids.length - 1);
    return this.#ids[place] === id ? this.#values[place] : undefined;
  }

  set(id: TermId, value: Value): this {
    const place = (id >> 3) & (this.#ids.length - 1);
    this.#ids[place] = id;
    this.#values[place] = value;
    return this;
  }
}
