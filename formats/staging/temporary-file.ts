import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { KgsqlError, messageOf } from '../../core/runtime/errors.js';

const PIECE_SIZE = 2 ** 16;

/** A file that is made at the first write. It has no name, so it leaves nothing behind if the process is killed. */
export class TemporaryFile {
  #descriptor: number | undefined;
  #size = 0;

  get size(): number {
    return this.#size;
  }

  append(bytes: Uint8Array): void {
    try {
      this.#descriptor ??= openNamelessFile();
      writeFileSync(this.#descriptor, bytes);
      this.#size += bytes.length;
    } catch (error) {
      const message = `The import could not write its temporary file (${messageOf(error)}). TMPDIR names another folder.`;
      throw new KgsqlError('STORE_UNAVAILABLE', message, {}, { cause: error });
    }
  }

  read(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(this.#descriptor as number, buffer, 0, length, position));
  }

  async *pieces(start = 0, end = this.#size): AsyncIterable<Buffer> {
    const last = Math.min(end, this.#size);
    for (let at = start; at < last; at += PIECE_SIZE) yield this.read(at, Math.min(PIECE_SIZE, last - at));
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
    this.#size = 0;
  }
}

function openNamelessFile(): number {
  const path = join(tmpdir(), `kgsql-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}
