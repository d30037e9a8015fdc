import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';

/** Set in the workers of `kgsql serve --workers`. */
export const WORKER_COUNT_VARIABLE = 'KGSQL_INTERNAL_WORKER_COUNT';
export const WORKER_COUNT = Number(process.env[WORKER_COUNT_VARIABLE]) || 1;

/** In bytes. It is a container's cap, where there is one, and a worker has an equal share of it. */
export const MACHINE_MEMORY =
  Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / WORKER_COUNT;
export const HEAP_MEMORY = getHeapStatistics().heap_size_limit;

/** The default sizes of caches and buffers are for a machine with at least this much. */
const AMPLE_MEMORY = 2 ** 32;

/** Scales a default size down in proportion on a machine, or a heap, with less memory than that. */
export function scaledToMemory(size: number): number {
  return Math.ceil(size * Math.min(1, MACHINE_MEMORY / AMPLE_MEMORY, (2 * HEAP_MEMORY) / AMPLE_MEMORY));
}
