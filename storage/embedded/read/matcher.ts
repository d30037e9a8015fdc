import { sortRows } from '../../../core/columns/column-sort.js';
import { rowRange } from '../../../core/columns/columns.js';
import { type Column, DEFAULT_GRAPH, type TermId } from '../../../core/terms/term-id.js';
import { ALL_GRAPHS, BATCH_SIZE, type Matches, type Probe } from '../../source.js';
import type { Cursor } from '../btree/cursor.js';
import { ORDERS, type OrderName, orderFor, positionOf, prefixOf } from '../btree/orders.js';
import { compareRow, KEY_WIDTH, MAX_ROWS } from '../btree/page.js';
import { keepDistinct, keepEqual, keepInGraphs, Output, picked } from './picked-rows.js';
import { type StatementTrees, treeOf } from './version.js';

/** From this many rows on, it pays to look them up in the tree's order. */
const MIN_TO_SORT = 64;
const LONG_RANGE = 16;
/** Bounds the time between pauses when little matches. */
const MAX_LEAVES_PER_BATCH = 4096;

/** Answers one probe from one tree, a batch at a time. */
export class Matcher {
  readonly #cursor: Cursor;
  readonly #rows: Uint32Array;
  /** The given values by their position in the order. The first `#prefixLength` are sought, and the rest checked. */
  readonly #key = new Float64Array(KEY_WIDTH);
  readonly #prefixLength: number;
  readonly #varying: { readonly position: number; readonly column: Column }[] = [];
  readonly #checked: number[] = [];
  readonly #wanted: readonly number[];
  readonly #graphPosition: number;
  readonly #graphs: 'all' | 'named' | ReadonlySet<TermId>;
  /** How many leading values make two rows the same match; 0 where all rows count. */
  readonly #distinctLength: number;
  readonly #previous = new Float64Array(KEY_WIDTH);

  #nextRow = 0;
  #isInRange = false;
  /** Batches start small and grow, so that a caller that wants few rows pays for few. */
  #batchSize: number;

  constructor(
    trees: StatementTrees,
    private readonly probe: Probe,
  ) {
    const { given, graphs } = withSoleGraphGiven(probe);
    const order = chooseOrder(trees, probe, given);
    this.#cursor = treeOf(trees, order).cursor();
    this.#prefixLength = prefixOf(order, given).length;
    for (let position = 0; position < KEY_WIDTH; position++) {
      const value = given[ORDERS[order][position]];
      if (value === undefined) continue;
      if (typeof value === 'number') this.#key[position] = value;
      else this.#varying.push({ position, column: value });
      if (position >= this.#prefixLength) this.#checked.push(position);
    }
    this.#wanted = probe.wanted.map((slot) => positionOf(order, slot));
    this.#graphPosition = positionOf(order, 'graph');
    this.#graphs = graphs.kind === 'listed' ? new Set(graphs.graphs) : graphs.kind;
    this.#distinctLength = !probe.distinct ? 0 : order === 'graph' || probe.wanted.includes('graph') ? 4 : 3;

    const rows = rowRange(0, probe.size);
    const leading = this.#varying[0]?.column;
    this.#rows = leading && probe.size >= MIN_TO_SORT ? sortRows(rows, leading) : rows;
    this.#batchSize = Math.min(BATCH_SIZE, Math.max(MAX_ROWS, probe.size * 2));
  }

  get isDone(): boolean {
    return !this.#isInRange && this.#nextRow === this.#rows.length;
  }

  /** The next matches, which may be none. */
  next(): Matches {
    const output = new Output(this.#wanted, this.#batchSize === MAX_ROWS ? 16 : this.#batchSize + MAX_ROWS);
    const cursor = this.#cursor;
    for (let leaves = 0; leaves < MAX_LEAVES_PER_BATCH && output.size < this.#batchSize && !this.isDone; leaves++) {
      if (!this.#isInRange) this.#seekNextRow();
      const count = this.#pickFromLeaf();
      if (count > 0) output.add(this.#rows[this.#nextRow - 1], cursor.cells, count);
      if (this.#isInRange) cursor.nextLeaf();
    }
    this.#batchSize = Math.min(BATCH_SIZE, this.#batchSize * 8);
    return output.finish(this.probe.wanted);
  }

  #seekNextRow(): void {
    const row = this.#rows[this.#nextRow++];
    for (const { position, column } of this.#varying) this.#key[position] = column[row];
    this.#cursor.seek(this.#key, this.#prefixLength);
    this.#previous[0] = Number.NaN;
  }

  /** Fills `picked`, and notes whether the range may go on in the next leaf. */
  #pickFromLeaf(): number {
    const { cells, offset: start } = this.#cursor;
    const key = this.#key;
    const length = this.#prefixLength;
    let count = 0;
    let offset = start;
    // Most ranges are short. In a long one, the leaf's last row may show that the rest needs no comparing.
    for (let allMatch = false; offset < cells.length; offset += KEY_WIDTH) {
      if (!allMatch && compareRow(cells, offset, key, length) !== 0) break;
      picked[count++] = offset;
      if (count === LONG_RANGE) allMatch = compareRow(cells, cells.length - KEY_WIDTH, key, length) === 0;
    }
    this.#isInRange = count > 0 && offset === cells.length;
    if (count === 0) return 0;

    for (const position of this.#checked) count = keepEqual(cells, count, position, key[position]);
    if (this.#graphs !== 'all') count = keepInGraphs(cells, count, this.#graphPosition, this.#graphs);
    if (count > 0 && this.probe.firstOnly) {
      this.#isInRange = false;
      return 1;
    }
    return count > 0 && this.#distinctLength > 0
      ? keepDistinct(cells, count, this.#previous, this.#distinctLength)
      : count;
  }
}

/** A scope of one graph is the same as that graph given, which is quicker to check and can be sought. */
function withSoleGraphGiven(probe: Probe): Pick<Probe, 'given' | 'graphs'> {
  const { given, graphs } = probe;
  if (graphs.kind !== 'listed' || graphs.graphs.length !== 1 || given.graph !== undefined) return probe;
  const { subject, predicate, object, id } = given;
  return { given: { subject, predicate, object, id, graph: graphs.graphs[0] }, graphs: ALL_GRAPHS };
}

function chooseOrder(trees: StatementTrees, { size, graphs, wanted }: Probe, given: Probe['given']): OrderName {
  const order = orderFor(given);
  const { graph } = given;
  // Many subjects with one predicate lie closer together when the predicate leads.
  if (order === 'spo' && size > 16 && typeof given.predicate === 'number') return 'pso';

  const prefix = prefixOf(order, given);
  if (typeof graph === 'number' && graph !== DEFAULT_GRAPH && prefix.every((value) => typeof value === 'number')) {
    return treeOf(trees, 'graph').count([graph]) <= treeOf(trees, order).count(prefix) ? 'graph' : order;
  }
  const seeksNamedGraphs = typeof graph === 'object' && !graph.includes(DEFAULT_GRAPH);
  const isByNamedGraph =
    seeksNamedGraphs || (graphs.kind === 'named' && (graph !== undefined || wanted.includes('graph')));
  return prefix.length === 0 && isByNamedGraph ? 'graph' : order;
}
