import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../../../core/runtime/start-worker.js';
import { LinePacker, type PackedPart, type PackSettings } from './line-packer.js';

/** In characters. A shorter document is read before a thread would have started. */
const MIN_DOCUMENT_LENGTH = 2 ** 23;
const PART_LENGTH = 2 ** 21;
/** Enough to keep the thread busy. This thread packs the parts that come meanwhile, so the two share the work. */
const MAX_PARTS_IN_THREAD = 2;
const MAX_PARTS_AHEAD = 8;
/** After a part of which most was left, so much is passed on as it is. */
const LENGTH_TO_SKIP = 16 * PART_LENGTH;

/** Gives the blocks of lines in order, but two threads pack what they can of a long document. */
export async function* packInParallel(
  blocks: AsyncIterable<string>,
  settings: PackSettings | undefined,
): AsyncIterable<string | PackedPart> {
  if (!settings || availableParallelism() === 1) return yield* blocks;
  let packers: Packers | undefined;
  let toSkip = MIN_DOCUMENT_LENGTH;
  try {
    for await (const block of blocks) {
      if (toSkip > 0) {
        toSkip -= block.length;
        yield block;
        continue;
      }
      packers ??= new Packers(settings);
      packers.add(block);
      if (packers.ahead.length <= MAX_PARTS_AHEAD) continue;
      const part = await (packers.ahead.shift() as Promise<PackedPart>);
      yield part;
      if (part.rest.reduce((length, left) => length + left.length, 0) < PART_LENGTH * 0.75) continue;
      yield* packers.takeAll();
      toSkip = LENGTH_TO_SKIP;
    }
    yield* packers?.takeAll() ?? [];
  } finally {
    await packers?.thread.stop();
  }
}

/** Cuts the blocks into parts, and hands each part to this thread or to the other. */
class Packers {
  readonly ahead: (PackedPart | Promise<PackedPart>)[] = [];
  readonly thread: PackThread;
  readonly #local: LinePacker;
  #current: LinePacker | PackThread | undefined;
  #length = 0;

  constructor(settings: PackSettings) {
    this.thread = new PackThread(settings);
    this.#local = new LinePacker(settings);
  }

  add(block: string): void {
    this.#current ??= this.thread.parts < MAX_PARTS_IN_THREAD ? this.thread : this.#local;
    this.#current.add(block);
    this.#length += block.length;
    if (this.#length >= PART_LENGTH) this.#endPart();
  }

  takeAll(): (PackedPart | Promise<PackedPart>)[] {
    this.#endPart();
    return this.ahead.splice(0);
  }

  #endPart(): void {
    if (this.#current) this.ahead.push(this.#current.take());
    [this.#current, this.#length] = [undefined, 0];
  }
}

/** A `LinePacker` on another thread. */
class PackThread {
  readonly #worker: Worker;
  readonly #waiting: { resolve(part: PackedPart): void; reject(error: Error): void }[] = [];
  #failure: Error | undefined;

  constructor(workerData: PackSettings) {
    this.#worker = startWorker(new URL('pack-worker.js', import.meta.url), { workerData });
    this.#worker.on('message', (part: PackedPart) => this.#waiting.shift()?.resolve(part));
    this.#worker.on('error', (error) => {
      this.#failure = error;
      for (const { reject } of this.#waiting) reject(error);
    });
  }

  /** How many it has yet to answer. */
  get parts(): number {
    return this.#waiting.length;
  }

  add(block: string): void {
    this.#worker.postMessage(block);
  }

  take(): Promise<PackedPart> {
    if (this.#failure) throw this.#failure;
    this.#worker.postMessage(null);
    const part = new Promise<PackedPart>((resolve, reject) => this.#waiting.push({ resolve, reject }));
    // A failure is reported when the part's turn comes.
    part.catch(() => {});
    return part;
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }
}
