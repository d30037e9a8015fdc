import { newRowNumbers } from '../../../../core/columns/allocate.js';
import { gather } from '../../../../core/columns/columns.js';
import type { Budget } from '../../../../core/runtime/budget.js';
import { type Column, DEFAULT_GRAPH, type TermId } from '../../../../core/terms/term-id.js';
import { BATCH_SIZE, isInScope, type Matches, type Probe } from '../../../source.js';
import { KEY_WIDTH } from '../../btree/page.js';
import { keyOf, type Tree } from '../../btree/tree.js';
import { type Ranges, Runs } from './runs.js';

export type End = 'subject' | 'object';

/**
 * The statements of one predicate, in flat arrays grouped by one end. A probe of a tree has about a dozen cache misses,
 * and a probe of this about two.
 */
export class Adjacency {
  private constructor(
    private readonly from: End,
    /** Each node's statements, which are in the order of `others`. */
    private readonly runs: Runs,
    private readonly others: Column,
    private readonly graphs: Column,
    private readonly ids: Column,
    /** Whether all statements are in the default graph, and no triple is stated twice. */
    private readonly isPlain: boolean,
  ) {}

  /** The tree is in the order of the predicate, then the end `from`. */
  static async read(tree: Tree, predicate: TermId, from: End, budget: Budget): Promise<Adjacency> {
    const size = tree.count([predicate]);
    const [ends, others, graphs, ids] = Array.from({ length: 4 }, () => new Float64Array(size));
    let isPlain = true;
    const readLeaf = (cells: Float64Array, first: number, done: number): number => {
      let row = done;
      for (let offset = first; offset < cells.length && row < size; offset += KEY_WIDTH, row++) {
        ends[row] = cells[offset + 1];
        others[row] = cells[offset + 2];
        graphs[row] = cells[offset + 3];
        ids[row] = cells[offset + 4];
        const isNewNode = row === 0 || ends[row] !== ends[row - 1];
        if (graphs[row] !== DEFAULT_GRAPH || (!isNewNode && others[row] === others[row - 1])) isPlain = false;
      }
      return row;
    };

    const cursor = tree.cursor();
    cursor.seek(keyOf([predicate]), 1);
    for (let done = 0; done < size; cursor.nextLeaf()) {
      if (budget.shouldPause()) await budget.pause();
      done = readLeaf(cursor.cells, cursor.offset, done);
    }
    return new Adjacency(from, new Runs(ends), others, graphs, ids, isPlain);
  }

  /** The probe gives a column for the end `from`, and no graph. It wants the graph only if it keeps repeats. */
  *match(probe: Probe): Generator<Matches> {
    const { firsts, lasts } = this.#rangesOf(probe);
    const isFiltered = !this.isPlain || !isInScope(DEFAULT_GRAPH, probe.graphs);
    let total = 0;
    for (let row = 0; row < probe.size; row++) {
      if (probe.firstOnly && !isFiltered) lasts[row] = Math.min(lasts[row], firsts[row] + 1);
      total += lasts[row] - firsts[row];
    }

    const previous = { row: -1, other: 0 };
    for (let row = 0; total > 0; total -= BATCH_SIZE) {
      let rows = newRowNumbers(Math.min(total, BATCH_SIZE));
      let positions = newRowNumbers(rows.length);
      row = takePairs(firsts, lasts, row, rows, positions);
      if (isFiltered) {
        const count = this.#filter(rows, positions, probe, previous);
        [rows, positions] = [rows.subarray(0, count), positions.subarray(0, count)];
      }
      const columnOf = (slot: string): Column =>
        gather(slot === 'id' ? this.ids : slot === 'graph' ? this.graphs : this.others, positions);
      yield {
        size: rows.length,
        rows,
        columns: Object.fromEntries(probe.wanted.map((slot) => [slot, columnOf(slot)])),
      };
    }
  }

  /** For each row of the probe, the statements with its ends. */
  #rangesOf({ size, given }: Probe): Ranges {
    const { others } = this;
    const other = given[this.from === 'subject' ? 'object' : 'subject'];
    const { firsts, lasts } = this.runs.find(given[this.from] as Column, size);
    for (let row = 0; other !== undefined && row < size; row++) {
      const sought = typeof other === 'number' ? other : other[row];
      let end = lowerBound(others, firsts[row], lasts[row], sought);
      firsts[row] = end;
      while (end < lasts[row] && others[end] === sought) end++;
      lasts[row] = end;
    }
    return { firsts, lasts };
  }

  /** Moves the pairs that the probe accepts to the front, and counts them. */
  #filter(rows: Uint32Array, positions: Uint32Array, probe: Probe, previous: { row: number; other: TermId }): number {
    let count = 0;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const position = positions[index];
      const isRepeat =
        row === previous.row && (probe.firstOnly || (probe.distinct && this.others[position] === previous.other));
      if (isRepeat || !isInScope(this.graphs[position], probe.graphs)) continue;
      previous.row = row;
      previous.other = this.others[position];
      rows[count] = row;
      positions[count++] = position;
    }
    return count;
  }
}

/** Fills `rows` and `positions` from the ranges, using those up, and gives the row to go on from. */
function takePairs(
  firsts: Uint32Array,
  lasts: Uint32Array,
  from: number,
  rows: Uint32Array,
  positions: Uint32Array,
): number {
  let row = from;
  for (let index = 0; index < rows.length; index++) {
    while (firsts[row] === lasts[row]) row++;
    rows[index] = row;
    positions[index] = firsts[row]++;
  }
  return row;
}

function lowerBound(values: Column, from: number, to: number, sought: number): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < sought) low = middle + 1;
    else high = middle;
  }
  return low;
}
