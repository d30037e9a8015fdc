import { newColumn } from '../../../core/columns/allocate.js';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { gather } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Column } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { RepeatOperator } from '../../plan/operators/operators.js';
import {
  type Batch,
  type Batches,
  batchOf,
  columnOf,
  columnsOf,
  inBatches,
  type Operator,
  originsOf,
  pick,
  sliceOf,
} from '../batch.js';
import { JoinTable } from '../joins/join-table.js';
import { expanding } from '../streams.js';

/** Several origins are walked in one round: few at first, then as many as should reach about this many nodes in all. */
const PAIRS_PER_ROUND = 200_000;
const FIRST_ROUND = 4;

/** The operator, with its step instantiated. */
interface Walk extends Omit<RepeatOperator, 'step'> {
  readonly step: Operator;
}

/** The nodes reached at one length, each with its origin's number from 1, and how many walks lead to it. */
interface Frontier {
  readonly origins: Column;
  readonly nodes: Column;
  readonly walks?: Column | undefined;
}

/** Joins rows with the ends of walks, found breadth first. */
export function repeat(operator: RepeatOperator, step: Operator, budget: Budget): Operator {
  const spec = { ...operator, step };
  return expanding((batch) => joinWithEnds(batch, spec, budget));
}

async function* joinWithEnds(batch: Batch, spec: Walk, budget: Budget): Batches {
  const rows = JoinTable.ofBatch(batch, spec.isEndBound ? [...spec.origin, spec.end] : spec.origin, budget);
  const distinctRows = new RowTable(spec.origin.length).addNew(columnsOf(batch, spec.origin), batch.size);
  // Where both ends are known and walks are not counted, the search can stop once every row has been reached.
  let unanswered = spec.isEndBound && !spec.counted ? batch.size : Number.POSITIVE_INFINITY;
  for await (const ends of walkInRounds(pick(batch, distinctRows, spec.origin), spec, budget)) {
    for await (const joined of rows.probe(ends, spec.merge)) {
      unanswered -= joined.size;
      yield joined;
    }
    if (unanswered === 0) return;
  }
}

async function* walkInRounds(origins: Batch, spec: Walk, budget: Budget): Batches {
  for (let start = 0, size = FIRST_ROUND; start < origins.size; ) {
    const round = sliceOf(origins, start, start + size);
    let pairs = 1;
    for await (const frontier of frontiersFrom(round, spec, budget)) {
      pairs += frontier.nodes.length;
      for (const ends of rowsOf(frontier, spec)) {
        const result = pick(round, originsOf(ends, spec.stepTag), spec.origin);
        result.columns[spec.end] = ends.columns[spec.end];
        yield result;
      }
    }
    start += size;
    size = Math.max(1, Math.min(size * 16, Math.floor((size * PAIRS_PER_ROUND) / pairs)));
  }
}

/** The frontiers of the lengths from `min` to `max`. Unless walks are counted, no node comes twice for an origin. */
async function* frontiersFrom(origins: Batch, spec: Walk, budget: Budget): AsyncGenerator<Frontier> {
  const numbers = newColumn(origins.size).map((_, row) => row + 1);
  const nodes = columnOf(origins, spec.origin[0]);
  let frontier: Frontier = {
    origins: numbers,
    nodes,
    walks: spec.counted ? newColumn(origins.size).fill(1) : undefined,
  };
  let reached = new RowTable(2, budget);
  try {
    if (spec.min === 0) reached.addAll([numbers, nodes], origins.size);
    for (let length = 0; frontier.nodes.length > 0; length++) {
      if (length >= spec.min) yield frontier;
      if (length >= spec.max) return;
      if (spec.counted || length < spec.min) {
        reached.release();
        reached = new RowTable(2, budget);
      }
      frontier = await advance(frontier, origins, reached, spec, budget);
    }
  } finally {
    reached.release();
  }
}

/** Takes one step from every node of the frontier, and gives what that adds to `reached`. */
async function advance(
  frontier: Frontier,
  origins: Batch,
  reached: RowTable,
  spec: Walk,
  budget: Budget,
): Promise<Frontier> {
  const known = reached.size;
  const walks = new ColumnBuilder();
  for await (const stepped of spec.step(stepInput(frontier, origins, spec))) {
    const from = originsOf(stepped, spec.stepTag);
    const pairs = reached.addAll([gather(frontier.origins, from), columnOf(stepped, spec.stepEnd)], stepped.size);
    if (!frontier.walks) continue;
    const sums = walks.extendTo(reached.size);
    for (let row = 0; row < stepped.size; row++) sums[pairs[row]] += frontier.walks[from[row]];
  }
  if (budget.shouldPause()) await budget.pause();
  return {
    origins: reached.column(0, known),
    nodes: reached.column(1, known),
    walks: frontier.walks && walks.column(),
  };
}

async function* stepInput({ origins: numbers, nodes }: Frontier, origins: Batch, spec: Walk): Batches {
  for (let start = 0; start < nodes.length; start += BATCH_SIZE) {
    const part = numbers.subarray(start, start + BATCH_SIZE);
    const batch = pick(origins, originsOf(batchOf(part.length, [0], [part]), 0), spec.origin.slice(1));
    const tags = newColumn(part.length);
    for (let row = 0; row < part.length; row++) tags[row] = start + row + 1;
    batch.columns[spec.stepTag] = tags;
    batch.columns[spec.stepStart] = nodes.subarray(start, start + BATCH_SIZE);
    yield batch;
  }
}

/** A row for each walk, with the origin's number as its tag. */
function* rowsOf({ origins, nodes, walks }: Frontier, spec: Walk): Generator<Batch> {
  const all = batchOf(nodes.length, [spec.stepTag, spec.end], [origins, nodes]);
  if (!walks) return yield* inBatches(all);
  let rows: number[] = [];
  for (let row = 0; row < nodes.length; row++) {
    for (let walk = 0; walk < walks[row]; walk++) {
      if (rows.push(row) < BATCH_SIZE) continue;
      yield pick(all, new Uint32Array(rows), [spec.stepTag, spec.end]);
      rows = [];
    }
  }
  if (rows.length > 0) yield pick(all, new Uint32Array(rows), [spec.stepTag, spec.end]);
}
