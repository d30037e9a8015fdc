import type { Conjunction } from '../../storage/conjunction.js';
import type { Source } from '../../storage/source.js';
import { columnOf, type Operator, pick, type Register } from './batch.js';

export interface Solve extends Omit<Conjunction, 'size' | 'given'> {
  /** The conjunction's variables are registers. These are bound in every incoming row. */
  readonly given: readonly Register[];
  /** The incoming registers to hand on. */
  readonly passed: readonly Register[];
}

/** Joins rows with several patterns in one call to the source. */
export function solve({ given, passed, ...conjunction }: Solve, source: Source): Operator {
  const solveAll = source.solve?.bind(source);
  if (!solveAll) throw new Error('The source takes no conjunctions.');
  return async function* (input) {
    for await (const batch of input) {
      const columns = new Map(given.map((register) => [register, columnOf(batch, register)]));
      for await (const solutions of solveAll({ ...conjunction, size: batch.size, given: columns })) {
        const result = pick(batch, solutions.rows, passed);
        for (const [index, register] of conjunction.wanted.entries())
          result.columns[register] = solutions.columns[index];
        yield result;
      }
    }
  };
}
