import { newColumn, newRowNumbers } from '../../../../core/columns/allocate.js';
import { gather } from '../../../../core/columns/columns.js';
import type { Budget } from '../../../../core/runtime/budget.js';
import type { Slot } from '../../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId } from '../../../../core/terms/term-id.js';
import { BATCH_SIZE, isInScope, type Matches, type Probe } from '../../../source.js';
import { KEY_WIDTH, MAX_ROWS } from '../../btree/page.js';
import { type Stretch, scanLeaves } from '../../btree/scan.js';
import type { Tree } from '../../btree/tree.js';
import { type Ranges, Runs } from './runs.js';

export type End = 'subject' | 'object';

/**
 * The statements of one predicate, in flat arrays grouped by one end. A probe of a tree has about a dozen cache misses,
 * and a probe of this about two.
 */
export class Adjacency {
  /** Each node's statements, which are in the order of `others`. */
  private readonly runs: Runs;

  private constructor(
    private readonly from: End,
    private readonly ends: Column,
    private readonly others: Column,
    /** Absent if all statements are in the default graph. */
    private readonly graphs: Column | undefined,
    private readonly ids: Column,
    /** Whether all statements are in the default graph, and no triple is stated twice. */
    readonly isPlain: boolean,
  ) {
    this.runs = new Runs(ends);
  }

  /** The tree is in the order of the predicate, then the end `from`. */
  static async read(tree: Tree, predicate: TermId, from: End, budget: Budget): Promise<Adjacency> {
    const size = tree.count([predicate]);
    const [ends, others, ids] = Array.from({ length: 3 }, () => new Float64Array(size));
    let graphs: Column | undefined;
    let hasRepeats = false;
    const readLeaf = ({ cells, start, end }: Stretch, done: number): number => {
      let row = done;
      for (let offset = start; offset < end; offset += KEY_WIDTH, row++) {
        ends[row] = cells[offset + 1];
        others[row] = cells[offset + 2];
        ids[row] = cells[offset + 4];
        if (row > 0 && ends[row] === ends[row - 1] && others[row] === others[row - 1]) hasRepeats = true;
        if (cells[offset + 3] === DEFAULT_GRAPH) continue;
        graphs ??= new Float64Array(size);
        graphs[row] = cells[offset + 3];
      }
      return row;
    };

    let done = 0;
    for (const stretch of scanLeaves(tree, [predicate])) {
      done = readLeaf(stretch, done);
      if (budget.shouldPause()) await budget.pause();
    }
    return new Adjacency(from, ends, others, graphs, ids, !graphs && !hasRepeats);
  }

  /** All statements of a plain adjacency, in the tree's order. It halves the time of Sparqloscope's `filter-few-results`. */
  *scan(wanted: readonly Slot[]): Generator<Matches> {
    for (let start = 0, most = MAX_ROWS; start < this.ends.length; most = Math.min(BATCH_SIZE, most * 8)) {
      const size = Math.min(most, this.ends.length - start);
      const columnOf = (slot: Slot): Column => this.#columnOf(slot)?.slice(start, start + size) ?? newColumn(size);
      yield {
        size,
        rows: newRowNumbers(size),
        columns: Object.fromEntries(wanted.map((slot) => [slot, columnOf(slot)])),
      };
      start += size;
    }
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
      const columnOf = (slot: Slot): Column => {
        const column = this.#columnOf(slot);
        return column ? gather(column, positions) : newColumn(positions.length);
      };
      yield {
        size: rows.length,
        rows,
        columns: Object.fromEntries(probe.wanted.map((slot) => [slot, columnOf(slot)])),
      };
    }
  }

  #columnOf(slot: Slot): Column | undefined {
    if (slot === 'id' || slot === 'graph') return slot === 'id' ? this.ids : this.graphs;
    return slot === this.from ? this.ends : this.others;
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
      if (isRepeat || !isInScope(this.graphs?.[position] ?? DEFAULT_GRAPH, probe.graphs)) continue;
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
