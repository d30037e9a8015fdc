import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { DEFAULT_LIMITS } from '../../storage/limits.js';

/** The share of the process's memory past which requests are stopped. The rest is the collector's room to work. */
const HIGH_WATER = 0.7;
const HEAP_BYTES = getHeapStatistics().heap_size_limit;
/** A container's cap, where there is one. */
const MACHINE_BYTES = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);

/** The memory of one request by default, which is lower under a cap that has no room for the usual amount. */
export const DEFAULT_REQUEST_MEMORY = Math.floor(Math.min(DEFAULT_LIMITS.maxMemory, HEAP_BYTES / 4, MACHINE_BYTES / 4));

export function isMemoryShort(): boolean {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap > HEAP_BYTES * HIGH_WATER || heap + buffers > MACHINE_BYTES * HIGH_WATER;
}
