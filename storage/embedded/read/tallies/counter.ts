import type { TermId } from '../../../../core/terms/term-id.js';
import { KEY_WIDTH } from '../../btree/page.js';
import type { Stretch } from '../../btree/scan.js';
import { type Counts, totalOf } from './tally.js';

/** The orders that are counted begin with the three slots of a triple, and go on with the graph. */
export const TRIPLE_WIDTH = 3;

/** Which statements count. */
export interface CountingRule {
  /** Only those of this graph. */
  readonly graph: TermId | undefined;
  /** A triple that is stated twice counts once. */
  readonly distinct: boolean;
}

/** How many of a subtree's statements count. Its first and last triples tell whether one of them goes on outside it. */
export interface Subtotal {
  readonly count: number;
  readonly first: readonly TermId[];
  readonly last: readonly TermId[];
}

/** How many leading values of each row the rule reads. */
export function columnsFor({ graph, distinct }: CountingRule): number {
  return graph !== undefined ? TRIPLE_WIDTH + 1 : distinct ? TRIPLE_WIDTH : 0;
}

function tripleAt(cells: Float64Array, offset: number): TermId[] {
  return [cells[offset], cells[offset + 1], cells[offset + 2]];
}

/** Counts consecutive rows of a tree, all together. */
export class Totaller {
  count = 0;
  #first: readonly TermId[] | undefined;
  /** The last triple that was counted. No id is 0. */
  protected readonly previous = new Float64Array(TRIPLE_WIDTH);

  constructor(protected readonly rule: CountingRule) {}

  addRows({ cells, start, end }: Stretch): void {
    let { count } = this;
    for (let offset = start; offset < end; offset += KEY_WIDTH) {
      if (!this.accepts(cells, offset)) continue;
      if (count++ === 0) this.#first = tripleAt(cells, offset);
    }
    this.count = count;
  }

  addSubtotal({ count, first, last }: Subtotal): void {
    if (count === 0) return;
    const isRepeat = this.rule.distinct && first.every((id, position) => id === this.previous[position]);
    this.count += count - Number(isRepeat);
    this.#first ??= first;
    for (let position = 0; position < last.length; position++) this.previous[position] = last[position];
  }

  subtotal(): Subtotal {
    return { count: this.count, first: this.#first ?? [], last: tripleAt(this.previous, 0) };
  }

  /** Whether the row counts. Rows must come in order. */
  protected accepts(cells: Float64Array, offset: number): boolean {
    const { previous, rule } = this;
    if (rule.graph !== undefined && cells[offset + TRIPLE_WIDTH] !== rule.graph) return false;
    if (!rule.distinct) return true;
    if (cells[offset + 2] === previous[2] && cells[offset + 1] === previous[1] && cells[offset] === previous[0])
      return false;
    previous[0] = cells[offset];
    previous[1] = cells[offset + 1];
    previous[2] = cells[offset + 2];
    return true;
  }
}

/** Counts consecutive rows of a tree by their value at one position, in which they are in order. */
export class KeyCounter extends Totaller {
  /** How many values have been met and not taken. The last may go on in the next rows. */
  size = 0;
  readonly #ids: Float64Array;
  readonly #counts: Float64Array;

  constructor(
    rule: CountingRule,
    private readonly position: number,
    capacity: number,
  ) {
    super(rule);
    this.#ids = new Float64Array(capacity);
    this.#counts = new Float64Array(capacity);
  }

  override addRows({ cells, start, end }: Stretch): void {
    for (let offset = start; offset < end; offset += KEY_WIDTH) {
      if (this.accepts(cells, offset)) this.#add(cells[offset + this.position], 1);
    }
  }

  /** The subtree's rows share the value that `firstRow` has. */
  addSubtree(firstRow: Float64Array, subtotal: Subtotal): void {
    const before = this.count;
    this.addSubtotal(subtotal);
    if (this.count > before) this.#add(firstRow[this.position], this.count - before);
  }

  /** Removes the first entries, and gives them. */
  take(length: number): Counts {
    const ids = this.#ids.slice(0, length);
    const counts = this.#counts.subarray(0, length);
    const taken = { ids, counts: totalOf({ ids, counts }) > length ? counts.slice() : undefined };
    this.#ids.copyWithin(0, length, this.size);
    this.#counts.copyWithin(0, length, this.size);
    this.size -= length;
    return taken;
  }

  #add(id: TermId, count: number): void {
    if (this.size > 0 && this.#ids[this.size - 1] === id) this.#counts[this.size - 1] += count;
    else {
      this.#ids[this.size] = id;
      this.#counts[this.size++] = count;
    }
  }
}
