import { deserialize, serialize } from 'node:v8';
import { scaledToMemory } from '../../core/runtime/memory.js';
import { TemporaryFile } from './temporary-file.js';

const MEMORY_ALLOWANCE = scaledToMemory(32 * 2 ** 20);

/**
 * Values to be read again later: in memory at first, then in a temporary file. They are serialised at once,
 * since a string cut from the input would keep the whole piece of input alive.
 */
export class Spool<Value> {
  /** Each value's bytes, or where they are in the file. */
  #entries: (Uint8Array | readonly [position: number, length: number])[] = [];
  #bytesInMemory = 0;
  readonly #file = new TemporaryFile();

  constructor(private readonly memoryAllowance = MEMORY_ALLOWANCE) {}

  get bytesInMemory(): number {
    return this.#bytesInMemory;
  }

  /** Returns the value's index. */
  add(value: Value): number {
    return this.addSerialized(serialize(value));
  }

  addSerialized(buffer: Uint8Array): number {
    if (this.#bytesInMemory + buffer.length <= this.memoryAllowance) {
      this.#bytesInMemory += buffer.length;
      return this.#entries.push(buffer) - 1;
    }
    const position = this.#file.size;
    this.#file.append(buffer);
    return this.#entries.push([position, buffer.length]) - 1;
  }

  at(index: number): Value {
    return deserialize(this.#bytesAt(index));
  }

  serialized(): Uint8Array[] {
    return this.#entries.map((_, index) => this.#bytesAt(index));
  }

  *[Symbol.iterator](): Iterator<Value> {
    for (let index = 0; index < this.#entries.length; index++) yield this.at(index);
  }

  close(): void {
    this.#file.close();
    this.#entries = [];
    this.#bytesInMemory = 0;
  }

  #bytesAt(index: number): Uint8Array {
    const entry = this.#entries[index];
    return entry instanceof Uint8Array ? entry : this.#file.read(...entry);
  }
}
