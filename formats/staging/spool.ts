import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { scaledToMemory } from '../../core/runtime/memory.js';

const MEMORY_ALLOWANCE = scaledToMemory(32 * 2 ** 20);

/**
 * Values to be read again later, in order: in memory at first, then in a temporary file. They are serialised at once,
 * since a string cut from the input would keep the whole piece of input alive.
 */
export class Spool<Value> {
  #inMemory: Buffer[] = [];
  #sizesOnDisk: number[] = [];
  #bytes = 0;
  #file: number | undefined;

  constructor(private readonly memoryAllowance = MEMORY_ALLOWANCE) {}

  add(value: Value): void {
    const buffer = serialize(value);
    this.#bytes += buffer.length;
    if (this.#bytes <= this.memoryAllowance) this.#inMemory.push(buffer);
    else this.#append(buffer);
  }

  *[Symbol.iterator](): Iterator<Value> {
    for (const buffer of this.#inMemory) yield deserialize(buffer);
    let position = 0;
    for (const size of this.#sizesOnDisk) {
      const buffer = Buffer.allocUnsafe(size);
      position += readSync(this.#file as number, buffer, 0, size, position);
      yield deserialize(buffer);
    }
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
    this.#inMemory = [];
    this.#sizesOnDisk = [];
  }

  #append(buffer: Buffer): void {
    try {
      this.#file ??= openNamelessFile();
      writeFileSync(this.#file, buffer);
      this.#sizesOnDisk.push(buffer.length);
    } catch (error) {
      const message = `The import could not write its temporary file (${messageOf(error)}). TMPDIR names another folder.`;
      throw new KgsqlError('STORE_UNAVAILABLE', message, {}, { cause: error });
    }
  }
}

/** A file without a name leaves nothing behind, even if the process is killed. */
function openNamelessFile(): number {
  const path = join(tmpdir(), `kgsql-${randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
