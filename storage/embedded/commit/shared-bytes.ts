const SLAB_BYTES = 2 ** 20;

/** Allocates many short buffers from slabs of shared memory, so that a worker can read them without a copy. */
export class SharedBytes {
  #slab: SharedArrayBuffer | undefined;
  #used = 0;

  allocate(length: number): Buffer {
    if (!this.#slab || this.#used + length > SLAB_BYTES) {
      this.#slab = new SharedArrayBuffer(SLAB_BYTES);
      this.#used = 0;
    }
    this.#used += length;
    return Buffer.from(this.#slab, this.#used - length, length);
  }
}
