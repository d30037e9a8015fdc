// The index from terms to serial numbers is a linear hash table (Litwin, 1980), with an LMDB entry for each bucket. It
// gains a bucket for every 64 numbers issued, by splitting one, so no commit has to rebuild it. A bucket is a list of
// rows: four bytes of a term's hash, and five of its serial number.
import { newColumn } from '../../../core/columns/allocate.js';
import { sortRows } from '../../../core/columns/column-sort.js';
import { rowRange } from '../../../core/columns/columns.js';
import type { Column } from '../../../core/terms/term-id.js';

const TERMS_PER_BUCKET = 64;
const HASH_BYTES = 4;
const SERIAL_BYTES = 5;
const ROW_BYTES = HASH_BYTES + SERIAL_BYTES;
/** Above the keys of format 1's terms, which are in the same table. */
const FIRST_KEY = 2 ** 49;
const NO_ROWS = Buffer.alloc(0);

export interface IndexedTerms {
  readonly hashes: Column;
  readonly serials: Column;
}

export function bucketCountOf(nextTerm: number): number {
  return Math.ceil(nextTerm / TERMS_PER_BUCKET);
}

export function bucketKeyOf(hash: number, bucketCount: number): number {
  return FIRST_KEY + bucketOf(hash, bucketCount);
}

/** The serial numbers of the bucket's terms with this hash. */
export function serialsIn(bucket: Buffer, hash: number): number[] {
  const serials: number[] = [];
  const firstByte = hash >>> 24;
  for (let at = 0, { length } = bucket; at < length; at += ROW_BYTES) {
    if (bucket[at] === firstByte && bucket.readInt32BE(at) === hash)
      serials.push(bucket.readUIntBE(at + HASH_BYTES, SERIAL_BYTES));
  }
  return serials;
}

/** The buckets that change as the table takes new terms and grows from `before` buckets to `after`, in order of key. */
export function changedBuckets(
  added: IndexedTerms,
  { before, after }: { readonly before: number; readonly after: number },
  read: (key: number) => Buffer | undefined,
): [key: number, bucket: Buffer][] {
  const touched = new Set<number>();
  for (const hash of added.hashes) touched.add(bucketOf(hash, before));
  for (let bucket = before; bucket < after; bucket++) touched.add(bucketOf(bucket, before));

  const parts: Buffer[] = [];
  const changed = new Map<number, Buffer>();
  for (const bucket of touched) {
    const stored = read(FIRST_KEY + bucket);
    if (!stored) continue;
    parts.push(stored);
    // A split may take all its rows away.
    changed.set(FIRST_KEY + bucket, NO_ROWS);
  }
  for (const [bucket, rows] of byBucket(Buffer.concat([...parts, rowsOf(added)]), after))
    changed.set(FIRST_KEY + bucket, rows);
  return [...changed].sort(([left], [right]) => left - right);
}

/** By the hash's low bits, or by one bit fewer if that bucket has not been split off yet. */
function bucketOf(hash: number, bucketCount: number): number {
  const mask = -1 >>> Math.clz32(bucketCount);
  return (hash & mask) < bucketCount ? hash & mask : hash & (mask >>> 1);
}

function rowsOf({ hashes, serials }: IndexedTerms): Buffer {
  const rows = Buffer.allocUnsafe(hashes.length * ROW_BYTES);
  for (let index = 0; index < hashes.length; index++) {
    rows.writeInt32BE(hashes[index], index * ROW_BYTES);
    rows.writeUIntBE(serials[index], index * ROW_BYTES + HASH_BYTES, SERIAL_BYTES);
  }
  return rows;
}

function byBucket(rows: Buffer, bucketCount: number): [bucket: number, rows: Buffer][] {
  const buckets = newColumn(rows.length / ROW_BYTES);
  for (let row = 0; row < buckets.length; row++)
    buckets[row] = bucketOf(rows.readInt32BE(row * ROW_BYTES), bucketCount);
  const order = sortRows(rowRange(0, buckets.length), buckets);
  const sorted = Buffer.allocUnsafe(rows.length);
  const groups: [number, Buffer][] = [];
  for (let index = 0, first = 0; index < order.length; index++) {
    const row = order[index];
    for (let at = 0; at < ROW_BYTES; at++) sorted[index * ROW_BYTES + at] = rows[row * ROW_BYTES + at];
    if (index + 1 < order.length && buckets[order[index + 1]] === buckets[row]) continue;
    groups.push([buckets[row], sorted.subarray(first * ROW_BYTES, (index + 1) * ROW_BYTES)]);
    first = index + 1;
  }
  return groups;
}
