import { deserialize, serialize } from 'node:v8';
import { scaledToMemory } from '../../core/runtime/memory.js';
import { TemporaryFile } from './temporary-file.js';

const MEMORY_ALLOWANCE = scaledToMemory(32 * 2 ** 20);

/**
 * Values to be read again later, in order: in memory at first, then in a temporary file. They are serialised at once,
 * since a string cut from the input would keep the whole piece of input alive.
 */
export class Spool<Value> {
  #inMemory: Buffer[] = [];
  #sizesOnDisk: number[] = [];
  #bytes = 0;
  readonly #file = new TemporaryFile();

  constructor(private readonly memoryAllowance = MEMORY_ALLOWANCE) {}

  add(value: Value): void {
    const buffer = serialize(value);
    this.#bytes += buffer.length;
    if (this.#bytes <= this.memoryAllowance) {
      this.#inMemory.push(buffer);
    } else {
      this.#file.append(buffer);
      this.#sizesOnDisk.push(buffer.length);
    }
  }

  *[Symbol.iterator](): Iterator<Value> {
    for (const buffer of this.#inMemory) yield deserialize(buffer);
    let position = 0;
    for (const size of this.#sizesOnDisk) {
      yield deserialize(this.#file.read(position, size));
      position += size;
    }
  }

  close(): void {
    this.#file.close();
    this.#inMemory = [];
    this.#sizesOnDisk = [];
  }
}
