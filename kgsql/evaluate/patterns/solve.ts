import type { Conjunction } from '../../../storage/conjunction.js';
import type { Source } from '../../../storage/source.js';
import { type Batch, type Batches, columnOf, type Operator, pick, type Register } from '../batch.js';
import { expanding } from '../streams.js';

export interface Solve extends Omit<Conjunction, 'size' | 'given'> {
  /** The conjunction's variables are registers. These are bound in every incoming row. */
  readonly given: readonly Register[];
  /** The incoming registers to hand on. */
  readonly passed: readonly Register[];
}

/** Joins rows with several patterns in one call to the source. */
export function solve(spec: Solve, source: Source): Operator {
  return expanding((batch) => solved(batch, spec, source));
}

async function* solved(batch: Batch, { given, passed, ...conjunction }: Solve, source: Source): Batches {
  if (!source.solve) throw new Error('The source takes no conjunctions.');
  const columns = new Map(given.map((register) => [register, columnOf(batch, register)]));
  for await (const solutions of source.solve({ ...conjunction, size: batch.size, given: columns })) {
    const result = pick(batch, solutions.rows, passed);
    for (const [index, register] of conjunction.wanted.entries()) result.columns[register] = solutions.columns[index];
    yield result;
  }
}
