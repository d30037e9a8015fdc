import type { Algebra } from '../../algebra/algebra.js';
import type { Statistics } from './statistics.js';

/** The cost of putting a row in a hash table. The unit of all costs is reading one row along an index. */
const HASH_BUILD_COST = 3;

/** The cost of finding the matches of `rows` rows: by a probe for each, or through a hash table if that is cheaper. */
export function accessCost(input: Algebra, rows: number, probeCost: number, statistics: Statistics): number {
  const probing = rows * probeCost;
  return input.kind === 'pattern'
    ? Math.min(probing, statistics.of(input).statements * HASH_BUILD_COST + rows)
    : probing;
}

/** The number of rows at which probing for them has cost as much as hashing a pattern of this size. */
export function rowsWorthHashing(statements: number, probeCost: number): number {
  return (statements * HASH_BUILD_COST) / (probeCost - 1);
}
