/** Up to this length, a loop copies text faster than a call into Node does. */
const SHORT_TEXT = 24;
const MAX_BYTES_PER_CHARACTER = 3;
/** Bytes are copied four at a time, which may run this far past their end. */
const OVERRUN = 3;

export const INTEGER_BYTES = 4;

/** A growable buffer. Text is added as UTF-8. */
export class ByteBuilder {
  size = 0;
  #bytes: Buffer;
  #view: DataView;

  constructor(capacity: number) {
    this.#bytes = Buffer.allocUnsafe(capacity);
    this.#view = viewOf(this.#bytes);
  }

  addText(text: string): void {
    this.#ensureCapacity(text.length * MAX_BYTES_PER_CHARACTER);
    const bytes = this.#bytes;
    const { size } = this;
    let copied = 0;
    if (text.length <= SHORT_TEXT) {
      for (; copied < text.length && text.charCodeAt(copied) < 0x80; copied++) {
        bytes[size + copied] = text.charCodeAt(copied);
      }
    }
    this.size += copied === text.length ? copied : bytes.write(text, size);
  }

  addFrom(source: ByteBuilder, start: number, length: number): void {
    this.#ensureCapacity(length);
    const from = source.#view;
    const to = this.#view;
    const { size } = this;
    for (let at = 0; at < length; at += 4) to.setInt32(size + at, from.getInt32(start + at, true), true);
    this.size = size + length;
  }

  addInteger(value: number): void {
    this.#ensureCapacity(INTEGER_BYTES);
    this.#view.setInt32(this.size, value, true);
    this.size += INTEGER_BYTES;
  }

  integerAt(offset: number): number {
    return this.#view.getInt32(offset, true);
  }

  /** The bytes so far, without a copy. */
  bytes(): Buffer {
    return this.#bytes.subarray(0, this.size);
  }

  #ensureCapacity(more: number): void {
    const needed = this.size + more + OVERRUN;
    if (needed <= this.#bytes.length) return;
    const bytes = Buffer.allocUnsafe(Math.max(needed, this.#bytes.length * 2));
    bytes.set(this.bytes());
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
  }
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}
