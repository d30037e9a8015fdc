import { KgsqlError } from './errors.js';

/** A request that holds no more than this share of the pool is never refused, so small ones go on beside greedy ones. */
const MODEST_SHARE = 1 / 512;

const accounts = new WeakMap<AbortSignal, MemoryAccount>();

/** What one request holds of a pool. */
export interface MemoryAccount {
  /** Takes bytes, or gives them back if negative. */
  change(bytes: number): void;
  /** Gives back all that is held, and counts no more. */
  close(): void;
}

/** A request is known by its signal, which all its budgets share. */
export function accountOf(signal: AbortSignal | undefined): MemoryAccount | undefined {
  return signal && accounts.get(signal);
}

/** Bounds the memory that the requests in progress hold together. */
export class MemoryPool {
  #total = 0;

  constructor(private readonly capacity: number) {}

  open(signal: AbortSignal): void {
    let held = 0;
    let isOpen = true;
    accounts.set(signal, {
      change: (bytes) => {
        if (!isOpen) return;
        held += bytes;
        this.#total += bytes;
        if (bytes > 0 && this.#total > this.capacity && this.#isInTheWay(held)) throw shortOfMemory();
      },
      close: () => {
        this.#total -= held;
        [held, isOpen] = [0, false];
      },
    });
  }

  /** A request that is all but alone has only its own limit to keep, which may have been raised. */
  #isInTheWay(held: number): boolean {
    const modest = this.capacity * MODEST_SHARE;
    return held > modest && this.#total - held > modest;
  }
}

export function shortOfMemory(): KgsqlError {
  const message = 'The service is short of memory, and stopped this request. --max-memory limits what each may use.';
  return new KgsqlError('LIMIT_EXCEEDED', message, { limit: 'maxMemory', flag: '--max-memory' });
}
