import type { Column } from '../terms/term-id.js';

// Allocating an ArrayBuffer costs more than all the work done on a short array, so short arrays share a slab.
// Do not keep one for long, since it keeps its whole slab from being collected.
const SLAB_BYTES = 64 * 1024;
const MAX_SHARED_BYTES = 4096;

let slab = new ArrayBuffer(SLAB_BYTES);
let usedBytes = 0;

/** A column of zeros. */
export function newColumn(length: number): Column {
  if (length * 8 > MAX_SHARED_BYTES) return new Float64Array(length);
  const offset = claim(length * 8);
  return new Float64Array(slab, offset, length);
}

export function newRowNumbers(length: number): Uint32Array {
  if (length * 4 > MAX_SHARED_BYTES) return new Uint32Array(length);
  const offset = claim((length + (length & 1)) * 4);
  return new Uint32Array(slab, offset, length);
}

function claim(bytes: number): number {
  if (usedBytes + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    usedBytes = 0;
  }
  usedBytes += bytes;
  return usedBytes - bytes;
}
